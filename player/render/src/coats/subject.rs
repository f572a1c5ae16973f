//! The model: its pages, its pose, its surface and its strokes.

use impasto_formats::asset::{AssetError, PAGE_NODES_MAX};
use impasto_formats::style::{Layer, Source, Style, Support};
use wgpu::CommandEncoder;

use super::{Easel, Paint};
use crate::gpu::{Constants, Drawing, Gpu, Raster, Slot};
use crate::passes::cut::CutPass;
use crate::passes::edges::EdgePass;
use crate::passes::picture::PicturePass;
use crate::passes::pose::{PosePass, SkinMotionPass};
use crate::passes::shadow::ShadowPass;
use crate::passes::strokes::{Ground, StrokePass};
use crate::passes::surface::SurfacePass;
use crate::passes::swarm::{Currents, Swarm};
use crate::pool::{Pool, Selection};
use crate::scene::{Lens, SURFACE_ROWS};
use crate::zones::Zones;
use crate::{Model, Shot};

const ON_MODEL: Constants = &[];

pub fn has_particles(layer: &Layer) -> bool {
    layer.on == Support::Subject && layer.from == Source::Screen
}

/// What does not depend on the picture's size.
pub struct Subject {
    pub pool: Pool,
    pub shadow: ShadowPass,
    pose: Option<PosePass>,
    cut: CutPass,
}

impl Subject {
    pub fn new(gpu: &Gpu, model: Model, zones: Zones) -> Self {
        let (animation, pool) = (model.animation.clone(), Pool::new(gpu, model, zones));
        Self {
            cut: CutPass::new(gpu, &pool),
            shadow: ShadowPass::new(gpu, &pool),
            pose: PosePass::new(gpu, animation, &pool),
            pool,
        }
    }

    pub fn is_animated(&self) -> bool {
        self.pose.is_some()
    }

    /// Poses the model for `shot`, and chooses its pages for cuts as fine as `finest`.
    pub fn select(
        &mut self,
        gpu: &Gpu,
        style: &Style,
        shot: &Shot,
        lens: &mut Lens,
        finest: f64,
    ) -> Result<Selection, AssetError> {
        if let Some(pose) = &mut self.pose {
            lens.slack = pose.advance(gpu, shot.time.as_secs_f64(), style.layers.iter().any(has_particles));
        }
        let mut selection = self.pool.select(gpu, lens, finest, shot.elapsed)?;
        selection.are_casters_changing |= self.is_animated();
        Ok(selection)
    }
}

pub struct SubjectCoat {
    surface: SurfacePass,
    edges: Option<EdgePass>,
    picture: PicturePass,
    swarm: Option<Swarm>,
    skin_motion: Option<SkinMotionPass>,
    pub paint: Paint,
}

impl SubjectCoat {
    pub fn new(easel @ Easel { gpu, kit, canvas, .. }: Easel, subject: &Subject) -> Self {
        let (size, style) = (easel.guarded(SURFACE_ROWS), &kit.style);
        let surface = SurfacePass::new(gpu, kit.has_swatches(Support::Subject), &subject.cut, size);
        let picture = PicturePass::of_subject(gpu, &surface, &subject.shadow, size);
        let edges = EdgePass::of_surface(gpu, style, &subject.cut, &surface, size);
        let bands = edges.as_ref().map(|edges| &edges.bands);
        let pose = subject.pose.as_ref().filter(|_| style.layers.iter().any(has_particles));
        let skin_motion = pose.map(|pose| SkinMotionPass::new(gpu, pose, size));
        let motion = skin_motion.as_ref().map_or(&gpu.blank, |pass| &pass.motion);
        let currents = Currents { motion, depths: &surface.depths, bands: bands.unwrap_or(&gpu.blank) };
        let mut swarm = Swarm::new(
            gpu,
            &style.layers,
            |layer| has_particles(layer).then_some(1.0),
            (&picture, &currents),
            ON_MODEL,
            easel.size,
        );
        swarm.iter_mut().for_each(|swarm| swarm.prepare_to_carry(gpu, &picture, &currents, ON_MODEL));
        let ground = Ground::Subject { pool: &subject.pool, surface: &surface, shadows: &subject.shadow.maps };
        let strokes = StrokePass::new(gpu, &picture, ground, bands, swarm.as_ref());
        let coat = canvas.coat(gpu, kit, Support::Subject, &picture, &strokes, &surface.depths);
        Self { surface, edges, picture, swarm, skin_motion, paint: Paint { strokes, coat } }
    }

    /// Shows the surface buffers in place of the painting.
    pub fn inspection(&self, gpu: &Gpu, output: wgpu::TextureFormat) -> Drawing {
        let SurfacePass { colors, normals, guide, .. } = &self.surface;
        let slots = [Slot::Frame, Slot::SmoothSampler, Slot::Colors(colors), Slot::Relief(normals), Slot::Guide(guide)];
        gpu.drawing(Raster { targets: &[output], ..Raster::fill("inspect", "inspect") }, &slots)
    }

    pub fn record_surface(&self, encoder: &mut CommandEncoder, subject: &Subject, selection: &Selection) {
        subject.pose.iter().for_each(|pose| pose.record(encoder, selection.pages.len()));
        subject.cut.record(encoder, selection.pages.len());
        self.surface.record(encoder, selection.spheres());
    }

    /// The model has all the `budget` that the coat `behind` it leaves.
    pub fn record_strokes(
        &self,
        gpu: &Gpu,
        encoder: &mut CommandEncoder,
        selection: &Selection,
        budget: u32,
        behind: Option<&Paint>,
    ) {
        self.paint.strokes.prepare(gpu, budget, PAGE_NODES_MAX, selection.pages.len());
        behind.iter().for_each(|behind| self.paint.strokes.count_in(encoder, &behind.strokes));
        if let Some(edges) = &self.edges {
            edges.record_signatures(encoder, &self.surface, selection.spheres());
            edges.record(encoder);
        }
        self.picture.record(encoder);
        self.skin_motion.iter().for_each(|pass| pass.record(encoder));
        self.swarm.iter().for_each(|swarm| swarm.record(encoder));
        self.paint.strokes.record(encoder);
    }
}
