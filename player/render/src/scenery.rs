//! What lies behind all models: a painted backdrop, or footage. Its look also gives the light and the budget.

use impasto_formats::asset::Manifest;

use crate::backdrop::{self, ANCHORS_MAX};
use crate::coats::backdrop::BackdropCoat;
use crate::coats::footage::FootageCoat;
use crate::coats::{Easel, Paint};
use crate::footage::Footage;
use crate::frame::Lens;
use crate::gpu::{Encoder, Gpu};
use crate::gpu_data::{Anchor, Frame};
use crate::history::History;
use crate::palette::Palette;
use crate::passes::canvas::CanvasPass;
use crate::passes::shadow::ShadowPass;
use crate::{Background, Image, Look, Shot, View};

/// Which coat a frame has.
#[derive(Clone, Copy, PartialEq)]
enum Behind {
    Nothing,
    Backdrop,
    Footage,
}

pub struct Scenery {
    pub palette: Palette,
    /// That of the model whose colours the backdrop is to suit.
    manifest: Manifest,
    footage: Option<Footage>,
    behind: Behind,
    anchors: Vec<Anchor>,
    backdrop_coat: Option<BackdropCoat>,
    pub footage_coat: Option<FootageCoat>,
    pub history: History,
}

impl Scenery {
    pub fn new(base: &Gpu, look: &Look) -> Self {
        let manifest = Manifest { has_color: true, spacing: 0.25, ..Manifest::default() };
        Self {
            palette: Palette::new(base, &manifest, look, &[]),
            manifest,
            footage: None,
            behind: Behind::Nothing,
            anchors: Vec::new(),
            backdrop_coat: None,
            footage_coat: None,
            history: History::default(),
        }
    }

    /// Its coats are made again by the next frame.
    pub fn clear(&mut self) {
        (self.backdrop_coat, self.footage_coat) = (None, None);
    }

    /// Returns whether its passes are built anew.
    pub fn restyle(&mut self, base: &Gpu, look: &Look) -> bool {
        let is_new = !self.palette.adjust(&self.manifest, look, self.footage.is_some());
        if is_new {
            self.palette = Palette::new(base, &self.manifest, look, &[&self.palette]);
            self.clear();
        }
        is_new
    }

    pub fn suit(&mut self, base: &Gpu, manifest: Manifest) {
        self.palette = Palette::new(base, &manifest, &self.palette.look, &[&self.palette]);
        self.manifest = manifest;
        self.clear();
    }

    pub fn show(&mut self, frame: &Image) {
        let (footage, follows) = Footage::upload(&self.palette.gpu, frame, self.footage.take());
        self.footage = Some(footage);
        self.footage_coat.take_if(|_| !follows);
    }

    /// Fills in what `frame` says of the footage, and tells the GPU the result, which it returns.
    pub fn begin(&mut self, frame: &mut Frame, shot: &Shot, lens: &Lens, size: [u32; 2], has_models: bool) -> Frame {
        let is_set = shot.background == Background::Painted && shot.view == View::Painting;
        self.behind = match self.footage {
            Some(_) if is_set || !has_models => Behind::Footage,
            None if is_set => Behind::Backdrop,
            _ => Behind::Nothing,
        };
        // A coat that misses a frame has lost the thread.
        self.footage_coat.take_if(|_| self.behind != Behind::Footage);
        if self.behind == Behind::Footage && self.footage_coat.is_none() {
            self.history.forget();
        }
        let (style, mut is_new) = (&self.palette.look.style, false);
        if let Some(footage) = self.footage.as_mut().filter(|_| self.behind == Behind::Footage) {
            [frame.footage_scale, frame.footage_offset] = footage.placing(&shot.camera, !has_models, size);
            frame.footage_emphasis = if has_models { style.emphasis.background } else { 1.0 };
            (frame.ambience, is_new) = (footage.ambience, std::mem::take(&mut footage.is_new));
        }
        let has_backdrop = self.behind == Behind::Backdrop;
        self.anchors = if has_backdrop { backdrop::anchors(lens, frame, &self.palette.uniforms) } else { Vec::new() };
        let mut own = Frame { backdrop_anchors: self.anchors.len() as u32, ..*frame };
        self.history.link(&mut own, style, shot, lens.matrix(), is_new);
        self.palette.gpu.queue.write_buffer(&self.palette.gpu.frame, 0, bytemuck::bytes_of(&own));
        own
    }

    /// Chooses its strokes, with the `shadow` of any models on it.
    pub fn record(
        &mut self,
        encoder: &mut Encoder,
        frame: &Frame,
        (canvas, size): (&CanvasPass, [u32; 2]),
        (shadow, has_models): (&ShadowPass, bool),
    ) {
        let (easel, gpu) = (Easel { palette: &self.palette, canvas, size }, &self.palette.gpu);
        let budget = self.palette.look.style.budget as u32;
        match (self.behind, &self.footage) {
            (Behind::Footage, Some(footage)) => {
                let coat = self
                    .footage_coat
                    .get_or_insert_with(|| FootageCoat::new(easel, footage, has_models.then_some(shadow)));
                coat.record(gpu, encoder, frame, if has_models { budget / 2 } else { budget });
            }
            (Behind::Backdrop, _) => {
                let coat = self.backdrop_coat.get_or_insert_with(|| BackdropCoat::new(easel, shadow));
                coat.record(gpu, encoder, &self.anchors, budget / 3);
            }
            _ => {}
        }
    }

    /// That of the last frame.
    pub fn paint(&self) -> Option<&Paint> {
        match self.behind {
            Behind::Nothing => None,
            Behind::Backdrop => self.backdrop_coat.as_ref().map(|coat| &coat.paint),
            Behind::Footage => self.footage_coat.as_ref().map(|coat| &coat.paint),
        }
    }

    pub fn is_crowded(&self) -> bool {
        self.anchors.len() == ANCHORS_MAX
    }

    pub fn has_settled(&self) -> bool {
        self.behind != Behind::Footage || self.history.has_settled(&self.palette.look.style)
    }
}
