//! One model in one look, with all its copies.

use std::sync::Arc;

use impasto_formats::asset::AssetError;
use impasto_formats::style::Layer;

use crate::coats::Easel;
use crate::coats::subject::{SubjectCoat, has_particles};
use crate::frame::{self, Lens};
use crate::gpu::Gpu;
use crate::gpu_data::Frame;
use crate::history::History;
use crate::palette::Palette;
use crate::passes::canvas::CanvasPass;
use crate::passes::shadow::{CasterPass, ShadowPass};
use crate::placement::{WorldFromModel, in_world};
use crate::pool::{Edits, Pool, ROWS_MAX, Room, Selection, Sight};
use crate::stage::bounding_ball;
use crate::zones::Zones;
use crate::{Look, Model, Shot, Stage, StyleMismatch, regions};

pub struct Actor {
    pub model: Model,
    pub palette: Palette,
    pub copies: Vec<WorldFromModel>,
    pub edits: Arc<Edits>,
    /// These two are made by the first frame that needs them.
    pub pool: Option<Pool>,
    pub coat: Option<SubjectCoat>,
    pub selection: Selection,
    history: History,
}

fn palette_for(base: &Gpu, model: &Model, look: &Look, others: &[&Palette]) -> Result<Palette, StyleMismatch> {
    let uses_regions = look.style.subject.abstraction > 0.0 || look.style.layers.iter().any(Layer::uses_regions);
    let regions = uses_regions.then(|| model.regions()).transpose()?;
    let mut palette = Palette::new(base, model.manifest(), look, others);
    if let Some(regions) = regions {
        palette.gpu.regions = regions::upload(base, regions, model.manifest().has_color);
    }
    Ok(palette)
}

impl Actor {
    pub fn new(base: &Gpu, model: Model, look: &Look, others: &[&Palette]) -> Result<Self, StyleMismatch> {
        Palette::check(look)?;
        let edits = Arc::new(Edits { zones: Zones::new(&model, &look.style)?, ..Edits::default() });
        Ok(Self {
            palette: palette_for(base, &model, look, others)?,
            copies: vec![WorldFromModel::identity()],
            pool: None,
            coat: None,
            selection: Selection::default(),
            history: History::default(),
            model,
            edits,
        })
    }

    /// It is left as it was if that fails. It may take the kit of the `backdrop`.
    pub fn restyle(&mut self, base: &Gpu, look: &Look, backdrop: &Palette) -> Result<(), StyleMismatch> {
        Palette::check(look)?;
        let names = |look: &Look| look.style.parts.iter().map(|part| part.name.clone()).collect::<Vec<_>>();
        let zones =
            (names(look) != names(&self.palette.look)).then(|| Zones::new(&self.model, &look.style)).transpose()?;
        if !self.palette.adjust(self.model.manifest(), look, false) {
            (self.palette, self.coat) = (palette_for(base, &self.model, look, &[&self.palette, backdrop])?, None);
        }
        zones.into_iter().for_each(|zones| self.edit(Edits { zones, touches: self.edits.touches.clone() }));
        Ok(())
    }

    pub fn edit(&mut self, edits: Edits) {
        self.edits = Arc::new(edits);
        self.pool.iter_mut().for_each(|pool| pool.edit(Arc::clone(&self.edits)));
    }

    /// The copy that noise, fixed strokes and the spacing of shadows go by.
    fn first(&self) -> WorldFromModel {
        self.copies.first().copied().unwrap_or_else(WorldFromModel::identity)
    }

    /// Just over a level's own spacing, so that its spheres stay closed and their parents open.
    fn shadow_spacing(&self, stage: &Stage) -> f64 {
        let (manifest, scale) = (self.model.manifest(), self.first().scaling());
        1.01 * scale * f64::from(manifest.spacing_at(stage.shadow_level(manifest, scale)))
    }

    /// Gives it a pool of so many `slots`, as one of so many `models`.
    pub fn make_room(&mut self, slots: usize, models: usize) {
        let held = self.pool.as_ref().map_or(1, |pool| pool.room.copies);
        let copies = self.copies.len().next_power_of_two().max(held);
        let room = Room { slots, copies, rows: (slots * copies).min(ROWS_MAX), models };
        if self.pool.as_ref().is_none_or(|pool| Room { models, ..pool.room } != room) {
            (self.coat, self.pool) = (None, None);
            self.pool = Some(Pool::new(&self.palette.gpu, self.model.clone(), Arc::clone(&self.edits), room));
        }
    }

    /// Builds its passes if it must, and returns whether it did.
    pub fn prepare(&mut self, stage: &Stage, canvas: &CanvasPass, shadow: &ShadowPass, size: [u32; 2]) -> bool {
        let Some(pool) = &self.pool else { return false };
        let (manifest, largest) =
            (self.model.manifest(), self.copies.iter().map(|copy| copy.scaling()).fold(0.0, f64::max));
        let finest = (self.shadow_spacing(stage) / (largest * f64::from(manifest.spacing))).log2() as u8;
        let casters = CasterPass::room_for(pool, finest.min(manifest.root.level));
        self.coat.take_if(|coat| coat.casters.room < casters);
        let is_new = self.coat.is_none();
        if is_new {
            self.coat = Some(SubjectCoat::new(Easel { palette: &self.palette, canvas, size }, pool, shadow, casters));
            self.history.forget();
        }
        is_new
    }

    /// Poses it for `shot`, and chooses its pages. Returns whether it has enough of them to be painted.
    pub fn select(&mut self, stage: &Stage, shot: &Shot, lens: &Lens) -> Result<bool, AssetError> {
        let (shadow_spacing, has_particles, gpu) =
            (self.shadow_spacing(stage), self.has_particles(), &self.palette.gpu);
        let (Some(pool), Some(coat)) = (&mut self.pool, &mut self.coat) else { return Ok(false) };
        let slack = coat.pose.as_mut().map_or(0.0, |pose| pose.advance(gpu, shot.time.as_secs_f64(), has_particles));
        let finest = frame::finest_cut(&self.palette.uniforms);
        let sight = Sight { lens, copies: &self.copies, finest, shadow_spacing, slack };
        let Some(selection) = pool.select(gpu, &sight, shot.elapsed)? else { return Ok(false) };
        self.selection = selection;
        self.selection.are_casters_changing |= coat.pose.is_some();
        Ok(true)
    }

    /// Tells the GPU the stage's `frame`, as it is for this model.
    pub fn begin(&mut self, stage: &Stage, frame: &Frame, shot: &Shot, lens: &Lens) {
        let (manifest, first) = (self.model.manifest(), self.first());
        let (centre, radius) = bounding_ball(manifest);
        let mut frame = Frame {
            model_centre: (in_world(&first, centre) - lens.eye).cast().into(),
            model_radius: (radius * first.scaling()) as f32,
            shadow_spacing: self.shadow_spacing(stage) as f32,
            finest_spacing: manifest.spacing * first.scaling() as f32,
            is_oriented: (!manifest.is_scan).into(),
            ..*frame
        };
        if shot.view != crate::View::Painting {
            self.history.forget();
        }
        // Particles cannot tell copies apart, so they follow a model only while it is alone.
        let followed = if self.copies.len() == 1 { first } else { WorldFromModel::identity() };
        self.history.link(&mut frame, &self.palette.look.style, shot, lens.matrix() * followed.to_homogeneous(), false);
        self.palette.gpu.queue.write_buffer(&self.palette.gpu.frame, 0, bytemuck::bytes_of(&frame));
    }

    fn has_particles(&self) -> bool {
        self.palette.look.style.layers.iter().any(has_particles)
    }

    /// Whether the same shot would be painted the same again.
    pub fn has_settled(&self) -> bool {
        !self.selection.is_changing && (!self.has_particles() || self.history.has_settled(&self.palette.look.style))
    }
}
