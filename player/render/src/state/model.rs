//! One model in one look, with all its copies.

use std::sync::Arc;

use impasto_formats::asset::{AssetError, PAGE_NODES_MAX};
use impasto_formats::style::{Layer, Style};
use wgpu::TextureView;

use super::drawable::{DrawableLayout, DrawableState};
use super::history::Pose;
use super::setup::FrameSetup;
use crate::drawable_kind::DrawableKind;
use crate::error::StyleMismatch;
use crate::frame_inputs::{Anchors, ModelInputs};
use crate::gpu::{Cached, Gpu, data};
use crate::look::Look;
use crate::model::Model;
use crate::placement::{WorldFromModel, in_world};
use crate::resources::sizes::{MODEL_ROWS, with_guard_band};
use crate::resources::{Candidates, Casters, LodCut, ParticleLayout, SkinBuffers, SkinMotion};
use crate::shot::{Shot, View};
use crate::stage::{Stage, bounding_ball};
use crate::streaming::{Capacity, DrawnPages, Edits, LodQuery, PagePool, SPLAT_SPACING, Touches, Zones};
use crate::style::{GpuStyle, has_particles_on_model, regions};

/// The shadows' spacing is just over a level's own, so that the nodes of that level are drawn and not their children.
const SHADOW_SPACING_MARGIN: f64 = 1.01;

pub struct ModelState {
    pub model: Model,
    pub style: GpuStyle,
    pub copies: Vec<WorldFromModel>,
    pub pool: PagePool,
    /// The pages of the latest frame.
    pub drawn: DrawnPages,
    pub drawable: DrawableState,
    pub cut: Cached<Capacity, LodCut>,
    skin: Option<SkinBuffers>,
    /// The keys of these three are their sizes.
    skin_motion: Cached<Option<[u32; 2]>, Option<SkinMotion>>,
    casters: Cached<usize, Casters>,
    candidates: Cached<[usize; 2], Candidates>,
}

fn uses_regions(style: &Style) -> bool {
    style.subject.abstraction > 0.0 || style.layers.iter().any(Layer::uses_regions)
}

/// The model's regions as a texture, or a blank one if `style` has no use for them.
fn regions_for(gpu: &Gpu, model: &Model, style: &Style) -> Result<TextureView, AssetError> {
    if !uses_regions(style) {
        return Ok(gpu.blanks.integer.clone());
    }
    Ok(regions::upload(gpu, model.regions()?, model.manifest().has_color))
}

impl ModelState {
    /// It shares the textures of any of `others` that has the right ones.
    pub fn new(gpu: &Gpu, model: Model, look: &Look, others: &[&GpuStyle]) -> Result<Self, StyleMismatch> {
        look.check()?;
        let edits = Edits { zones: Zones::new(&model, &look.style)?, touches: Touches::default() };
        let regions = regions_for(gpu, &model, &look.style)?;
        let mut style = GpuStyle::new(gpu, model.manifest(), look, others);
        style.bindings.regions = regions;
        Ok(Self {
            style,
            copies: vec![WorldFromModel::identity()],
            pool: PagePool::new(gpu, model.clone(), Arc::new(edits)),
            drawn: DrawnPages::default(),
            drawable: DrawableState::default(),
            cut: Cached::default(),
            skin: model.animation.as_ref().map(|animation| SkinBuffers::new(gpu, animation)),
            skin_motion: Cached::default(),
            casters: Cached::default(),
            candidates: Cached::default(),
            model,
        })
    }

    /// The model is left as it was if this fails.
    pub fn restyle(&mut self, gpu: &Gpu, look: &Look, background: &GpuStyle) -> Result<(), StyleMismatch> {
        look.check()?;
        let old = &self.style.look.style;
        let has_same_parts = look.style.parts.iter().map(|part| &part.name).eq(old.parts.iter().map(|part| &part.name));
        let zones = if has_same_parts { None } else { Some(Zones::new(&self.model, &look.style)?) };
        if uses_regions(&look.style) != uses_regions(old) {
            self.style.bindings.regions = regions_for(gpu, &self.model, &look.style)?;
        }
        self.style.update(gpu, self.model.manifest(), look, &[background]);
        if let Some(zones) = zones {
            self.pool.edit(Edits { zones, touches: self.pool.edits().touches.clone() });
        }
        Ok(())
    }

    pub fn place(&mut self, copies: Vec<WorldFromModel>) {
        // Particles follow a model only while it is alone, so their space changes with this.
        if (copies.len() == 1) != (self.copies.len() == 1) {
            self.drawable.forget_history();
        }
        self.copies = copies;
    }

    pub fn retouch(&mut self, touches: &Touches) {
        let edits = self.pool.edits();
        if edits.touches != *touches {
            self.pool.edit(Edits { zones: edits.zones.clone(), touches: touches.clone() });
        }
    }

    /// The radius of the first copy in the world, or 0 if the model is hidden.
    pub fn radius(&self) -> f64 {
        let (_, radius) = bounding_ball(self.model.manifest());
        radius * self.copies.first().map_or(0.0, |copy| copy.scaling())
    }

    /// Whether the same shot would be painted the same again.
    pub fn has_settled(&self) -> bool {
        let have_particles_settled =
            !self.has_particles() || self.drawable.have_particles_settled(&self.style.look.style);
        !self.drawn.is_changing && have_particles_settled
    }

    /// Poses the model, and chooses its pages within `slots` slots. The first frame of a stream waits for
    /// `first_frame_bytes` of them. Returns whether there are enough pages to paint.
    pub fn select_pages(
        &mut self,
        gpu: &Gpu,
        frame: FrameSetup,
        slots: usize,
        first_frame_bytes: u64,
    ) -> Result<bool, AssetError> {
        let pose_offset_max = self.pose_skin(gpu, frame.shot);
        let query = LodQuery {
            frustum: frame.frustum,
            copies: &self.copies,
            finest_spacing: self.style.finest_stroke_spacing().min(SPLAT_SPACING),
            shadow_spacing: self.shadow_spacing(frame.stage),
            pose_offset_max,
        };
        self.pool.resize(gpu, slots, &query);
        let Some(drawn) = self.pool.select(gpu, &query, frame.shot.elapsed, first_frame_bytes)? else {
            return Ok(false);
        };
        self.drawn = drawn;
        self.drawn.are_casters_changing |= self.skin.is_some();
        Ok(true)
    }

    /// Writes the model's uniforms for a frame that has `footage` behind it.
    pub fn begin_frame(&mut self, gpu: &Gpu, frame: FrameSetup, footage: data::Footage) {
        self.style.bindings.model.write(&gpu.queue, &self.uniform(frame));
        if frame.shot.view != View::Painting {
            self.drawable.forget_history();
        }
        // Particles cannot tell copies apart, so they follow a model only while it is alone.
        let followed = if self.copies.len() == 1 { self.first_copy() } else { WorldFromModel::identity() };
        let view_from_model = frame.frustum.view_matrix() * followed.to_homogeneous();
        let pose = Pose { shot: *frame.shot, view_from_model, footage };
        let layout = self.layout(gpu, frame.picture_size);
        self.drawable.advance_history(gpu, &self.style, &layout, pose, false);
    }

    /// Makes whatever is missing or out of date, and lends all of it to a frame of at most `budget` strokes.
    pub fn prepare<'a>(&'a mut self, gpu: &'a Gpu, frame: FrameSetup, budget: u32) -> ModelInputs<'a> {
        let layout = self.layout(gpu, frame.picture_size);
        let capacity = self.pool.capacity();
        let pages = self.pool.buffers();
        let page_count = self.drawn.pages.len();

        let leaf_count = self.model.manifest().points;
        let cut = self.cut.get_or_create(gpu, capacity, |capacity| LodCut::new(gpu, capacity, leaf_count));

        // The buffer only grows, so that a copy whose scale changes does not make a new one every frame.
        let casters_needed = casters_needed(&self.model, &self.copies, &capacity, frame.stage);
        let caster_capacity = casters_needed.max(self.casters.key().copied().unwrap_or(0));
        let casters = self.casters.get_or_create(gpu, caster_capacity, |&capacity| Casters::new(gpu, capacity));

        let key = [capacity.drawn_nodes(), layout.stroke_capacity];
        let candidates =
            self.candidates.get_or_create(gpu, key, |&[nodes, strokes]| Candidates::new(gpu, nodes, strokes));

        let follows_skin = self.skin.is_some() && layout.particles.is_some();
        let key = follows_skin.then_some(layout.reference_size);
        let skin_motion = self.skin_motion.get_or_create_if(gpu, key, |&size| SkinMotion::new(gpu, size));
        let motion_vectors = skin_motion.map_or(&gpu.blanks.color, |motion| &motion.motion_vectors);

        let anchors = Anchors::Nodes(pages, candidates);
        let drawable = self.drawable.prepare(gpu, &self.style, &layout, anchors, motion_vectors);
        drawable.strokes.reset(gpu, budget, PAGE_NODES_MAX, page_count);
        let node_count = self.drawn.node_count();
        ModelInputs { drawable, pages, page_count, node_count, skin: self.skin.as_ref(), skin_motion, cut, casters }
    }

    fn has_particles(&self) -> bool {
        self.style.layers().iter().any(has_particles_on_model)
    }

    fn first_copy(&self) -> WorldFromModel {
        first_of(&self.copies)
    }

    fn shadow_spacing(&self, stage: &Stage) -> f64 {
        shadow_spacing(&self.model, &self.copies, stage)
    }

    /// Uploads the mesh at the shot's time, and returns the farthest that any of it is from where it was baked.
    fn pose_skin(&mut self, gpu: &Gpu, shot: &Shot) -> f64 {
        let keeps_previous = self.has_particles();
        let (Some(animation), Some(skin)) = (&self.model.animation, &mut self.skin) else { return 0.0 };
        let (posed, offset_max) = animation.vertices_at(shot.time.as_secs_f64());
        skin.upload(gpu, posed, keeps_previous);
        offset_max
    }

    fn uniform(&self, frame: FrameSetup) -> data::Model {
        let manifest = self.model.manifest();
        let first = self.first_copy();
        let (centre, radius) = bounding_ball(manifest);
        data::Model {
            centre: (in_world(&first, centre) - frame.frustum.eye).cast().into(),
            radius: (radius * first.scaling()) as f32,
            shadow_spacing: self.shadow_spacing(frame.stage) as f32,
            finest_spacing: manifest.spacing * first.scaling() as f32,
            has_oriented_normals: (!manifest.is_scan).into(),
            padding: 0,
        }
    }

    fn layout(&self, gpu: &Gpu, picture_size: [u32; 2]) -> DrawableLayout {
        let spacing_factor = |layer: &Layer| has_particles_on_model(layer).then_some(1.0);
        DrawableLayout {
            kind: DrawableKind::Model,
            picture_size,
            reference_size: with_guard_band(gpu, picture_size, MODEL_ROWS),
            footage_size: None,
            particles: ParticleLayout::new(self.style.layers(), picture_size, spacing_factor),
            stroke_capacity: self.style.stroke_capacity(),
        }
    }
}

/// The copy that noise, fixed strokes and the spacing of shadow casters go by.
fn first_of(copies: &[WorldFromModel]) -> WorldFromModel {
    copies.first().copied().unwrap_or_else(WorldFromModel::identity)
}

/// The distance between a model's shadow casters, in the world.
fn shadow_spacing(model: &Model, copies: &[WorldFromModel], stage: &Stage) -> f64 {
    let manifest = model.manifest();
    let scale = first_of(copies).scaling();
    SHADOW_SPACING_MARGIN * scale * f64::from(manifest.spacing_at(stage.shadow_level(manifest, scale)))
}

/// The most shadow casters that the copies can have: every node from the level that the largest copy uses, upwards.
fn casters_needed(model: &Model, copies: &[WorldFromModel], capacity: &Capacity, stage: &Stage) -> usize {
    let manifest = model.manifest();
    let largest_scale = copies.iter().map(|copy| copy.scaling()).fold(0.0, f64::max);
    let leaf_spacing = largest_scale * f64::from(manifest.spacing);
    let finest_level = ((shadow_spacing(model, copies, stage) / leaf_spacing).log2() as u8).min(manifest.root.level);
    let nodes_per_copy =
        manifest.levels[finest_level.into()..].iter().fold(0, |sum: u64, &nodes| sum.saturating_add(nodes));
    LodCut::bound(capacity, nodes_per_copy)
}
