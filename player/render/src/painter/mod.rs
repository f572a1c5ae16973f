//! What a painter holds, and how a caller changes that between frames.

mod paint;
mod read;
mod time;

use impasto_formats::scene::{INSTANCES_MAX, LAMPS_MAX, Lamp};

use crate::actor::Actor;
use crate::gpu::Gpu;
use crate::media::paper;
use crate::palette::Palette;
use crate::passes::canvas::stroke_indices;
use crate::passes::shadow::ShadowPass;
use crate::passes::slices::strokes_at_once;
use crate::pool::Edits;
use crate::scenery::Scenery;
use crate::stage::bounding_ball;
use crate::{Image, Look, Model, Placement, Stage, StyleMismatch, Touches};

pub use paint::Progress;
pub use read::{Hit, Stats};
pub use time::Timing;

/// The most models in a painter. Copies of one do not count.
pub const MODELS_MAX: usize = 32;

/// Names a model to the painter that it was added to. Another painter may panic on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ModelId(usize);

/// The pages of detail in a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pages {
    /// How many it drew.
    pub drawn: usize,
    /// How many more it is known to need.
    pub missing: usize,
}

/// Paints models, each in a look of its own, before a backdrop or footage. They hide and shade each other, and share
/// the backdrop's light and budget of strokes.
pub struct Painter {
    gpu: Gpu,
    format: wgpu::TextureFormat,
    indices: wgpu::Buffer,
    scenery: Scenery,
    actors: Vec<Actor>,
    lamps: Vec<Lamp>,
    /// What the caller asked for.
    given_stage: Option<Stage>,
    /// What frames are painted on. The next one settles it, if there is none.
    staged: Option<(Stage, ShadowPass)>,
    sized: Option<paint::Sized>,
}

impl Painter {
    /// Prepares to paint into textures of `format`, with a backdrop in `look` and no models.
    pub fn new(
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        format: wgpu::TextureFormat,
        look: &Look,
    ) -> Result<Self, StyleMismatch> {
        Palette::check(look)?;
        let mut gpu = Gpu::new(device, queue);
        gpu.paper = paper::upload(&gpu);
        let (indices, scenery) = (stroke_indices(&gpu, strokes_at_once(&gpu)), Scenery::new(&gpu, look));
        let (actors, lamps) = (Vec::new(), Vec::new());
        Ok(Self { gpu, format, indices, scenery, actors, lamps, given_stage: None, staged: None, sized: None })
    }

    /// Adds one copy of a model, or of an asset that stands still, where it was baked.
    ///
    /// Each model takes its own passes over the picture, whereas more copies of one take little but their strokes.
    pub fn add(&mut self, model: impl Into<Model>, look: &Look) -> Result<ModelId, StyleMismatch> {
        if self.actors.len() == MODELS_MAX {
            return Err(StyleMismatch::TooMany);
        }
        let palettes: Vec<_> = self.actors.iter().map(|actor| &actor.palette).chain([&self.scenery.palette]).collect();
        let actor = Actor::new(&self.gpu, model.into(), look, &palettes)?;
        self.actors.push(actor);
        self.staged = None;
        Ok(ModelId(self.actors.len() - 1))
    }

    /// Says where each copy of a model is, for up to 400. A copy keeps its strokes while it keeps its number in the
    /// list, from which any that is not finite is dropped. With none the model is hidden.
    pub fn place(&mut self, ModelId(model): ModelId, copies: &[Placement]) {
        let copies: Vec<_> = copies.iter().filter_map(Placement::resolved).take(INSTANCES_MAX).collect();
        if copies != self.actors[model].copies {
            self.actors[model].copies = copies;
            self.staged.iter_mut().for_each(|(_, shadow)| shadow.forget());
        }
    }

    /// Changes a model's look, or leaves it if that fails. New numbers and colours cost next to nothing, while a new
    /// kind of layer or a new file builds the model's passes again.
    pub fn restyle(&mut self, ModelId(model): ModelId, look: &Look) -> Result<(), StyleMismatch> {
        self.actors[model].restyle(&self.gpu, look, &self.scenery.palette)
    }

    /// The same for the backdrop or the footage, and so for the light's direction and the budget.
    pub fn restyle_backdrop(&mut self, look: &Look) -> Result<(), StyleMismatch> {
        Palette::check(look)?;
        if self.scenery.restyle(&self.gpu, look) {
            self.sized.iter_mut().for_each(|sized| (sized.finish, sized.stretch) = (None, None));
        }
        Ok(())
    }

    /// Replaces what has been combed and painted on a model. Only the pages that this changes are read again.
    pub fn retouch(&mut self, ModelId(model): ModelId, touches: &Touches) {
        let actor = &mut self.actors[model];
        if actor.edits.touches != *touches {
            actor.edit(Edits { zones: actor.edits.zones.clone(), touches: touches.clone() });
        }
    }

    /// Replaces the lamps, of which it takes up to four.
    pub fn set_lamps(&mut self, lamps: &[Lamp]) {
        self.lamps = lamps.iter().take(LAMPS_MAX).cloned().collect();
    }

    /// Says where the ground and the shadows are. Until then, they fit the models as the first frame finds them.
    pub fn set_stage(&mut self, stage: Stage) {
        self.staged.take_if(|(own, _)| *own != stage);
        self.given_stage = Some(stage);
    }

    /// The stage that the next frame will have.
    pub fn stage(&self) -> Stage {
        let copies = self.actors.iter().flat_map(|own| own.copies.iter().map(|&placed| (own.model.manifest(), placed)));
        let settled = self.staged.as_ref().map(|(stage, _)| stage).or(self.given_stage.as_ref());
        settled.cloned().unwrap_or_else(|| Stage::of(copies))
    }

    /// Gives it a photo, or a video's next frame. Behind models, that takes the place of the painted backdrop.
    pub fn show(&mut self, frame: &Image) {
        self.scenery.show(frame);
    }

    /// How many bytes of its assets have been read.
    pub fn bytes_read(&self) -> u64 {
        Model::bytes_read(self.actors.iter().map(|actor| &actor.model))
    }

    /// How far its assets had loaded in the last frame.
    pub fn pages(&self) -> Pages {
        let selections = || self.actors.iter().map(|actor| &actor.selection);
        Pages {
            drawn: selections().map(|own| own.pages.len()).sum(),
            missing: selections().map(|own| own.missing).sum(),
        }
    }

    /// About how far the camera was from the nearest surface in the last frame, to set a speed of flight.
    pub fn clearance(&self) -> f64 {
        let drawn = self.actors.iter().map(|actor| &actor.selection).filter(|own| !own.pages.is_empty());
        drawn.map(|own| own.clearance).fold(f64::INFINITY, f64::min)
    }

    /// Settles the stage, and has the backdrop suit the largest model.
    fn settle(&mut self) {
        let (stage, scale) = (self.stage(), |own: &Actor| own.copies.first().map_or(0.0, |placed| placed.scaling()));
        let size = |own: &Actor| bounding_ball(own.model.manifest()).1 * scale(own);
        if let Some(largest) = self.actors.iter().max_by(|a, b| size(a).total_cmp(&size(b))) {
            let mut manifest = largest.model.manifest().clone();
            manifest.staging.stands = stage.stands;
            self.scenery.suit(&self.gpu, manifest);
        }
        let shadow = ShadowPass::new(&self.gpu, &stage);
        (self.staged, self.sized) = (Some((stage, shadow)), None);
    }
}
