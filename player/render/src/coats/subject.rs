//! A model: its pose, its surface and its strokes.

use impasto_formats::asset::PAGE_NODES_MAX;
use impasto_formats::style::{Layer, Source, Support};

use super::{Easel, Paint};
use crate::frame::SURFACE_ROWS;
use crate::gpu::{Constants, Encoder, Gpu};
use crate::passes::cut::CutPass;
use crate::passes::edges::EdgePass;
use crate::passes::picture::PicturePass;
use crate::passes::pose::{PosePass, SkinMotionPass};
use crate::passes::shadow::{CasterPass, ShadowPass};
use crate::passes::strokes::{Ground, StrokePass};
use crate::passes::surface::SurfacePass;
use crate::passes::swarm::{Currents, Swarm};
use crate::pool::{Pool, Selection};

const ON_MODEL: Constants = &[];

pub fn has_particles(layer: &Layer) -> bool {
    layer.on == Support::Subject && layer.from == Source::Screen
}

pub struct SubjectCoat {
    pub pose: Option<PosePass>,
    pub cut: CutPass,
    pub casters: CasterPass,
    pub surface: SurfacePass,
    edges: Option<EdgePass>,
    picture: PicturePass,
    swarm: Option<Swarm>,
    skin_motion: Option<SkinMotionPass>,
    pub paint: Paint,
}

impl SubjectCoat {
    /// With room for so many `casters`.
    pub fn new(easel @ Easel { palette, canvas, .. }: Easel, pool: &Pool, shadow: &ShadowPass, casters: usize) -> Self {
        let (gpu, size, style) = (&palette.gpu, easel.guarded(SURFACE_ROWS), &palette.look.style);
        let (pose, cut, casters) =
            (PosePass::new(gpu, pool), CutPass::new(gpu, pool), CasterPass::new(gpu, pool, casters));
        let surface = SurfacePass::new(gpu, palette.has_swatches(Support::Subject), &cut, size);
        let picture = PicturePass::of_subject(gpu, &surface, shadow, size);
        let edges = EdgePass::of_surface(gpu, style, &cut, &surface, size);
        let bands = edges.as_ref().map(|edges| &edges.bands);
        let skin = pose.as_ref().filter(|_| style.layers.iter().any(has_particles));
        let skin_motion = skin.map(|pose| SkinMotionPass::new(gpu, pose, size));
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
        let ground = Ground::Subject { pool, surface: &surface, shadows: &shadow.maps };
        let strokes = StrokePass::new(palette, &picture, ground, bands, swarm.as_ref());
        let coat = canvas.coat(palette, Support::Subject, &picture, &strokes, &surface.depths);
        Self { pose, cut, casters, surface, edges, picture, swarm, skin_motion, paint: Paint { strokes, coat } }
    }

    pub fn record_surface(&self, encoder: &mut Encoder, selection: &Selection) {
        self.pose.iter().for_each(|pose| pose.record(encoder, selection.pages.len()));
        self.cut.record(encoder, selection.pages.len());
        self.surface.record(encoder, selection.spheres());
    }

    /// All that its strokes are chosen from. Models share what the coat `behind` them leaves of the `budget`.
    pub fn record_picture(
        &self,
        gpu: &Gpu,
        encoder: &mut Encoder,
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
    }
}
