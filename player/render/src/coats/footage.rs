//! A photo or a video, alone or behind a model: Lu et al. 2010, "Interactive Painterly Stylization of Images, Videos
//! and 3D Animations".

use impasto_formats::style::{Layer, Support};
use wgpu::TextureView;

use super::{Easel, Paint, backdrop};
use crate::footage::Footage;
use crate::frame::{SURFACE_ROWS, buffer_size};
use crate::gpu::{Drawing, Encoder, FOOTAGE, Gpu, HALF_FLOATS, Raster, Slot::*};
use crate::gpu_data;
use crate::passes::develop::DevelopPass;
use crate::passes::edges::EdgePass;
use crate::passes::optical_flow::FlowPass;
use crate::passes::picture::PicturePass;
use crate::passes::shadow::ShadowPass;
use crate::passes::strokes::{Ground, StrokePass};
use crate::passes::swarm::{Currents, Swarm};

/// The most texels in the flow, which is about 270 rows of a wide picture.
const FLOW_TEXELS: f64 = 130_000.0;
/// Footage with fewer rows gets broader strokes. Those of a few pixels would read as blur, and not as paint.
const BOLD_ROWS: f64 = 540.0;

pub struct FootageCoat {
    pub motion: TextureView,
    pub flow: FlowPass,
    develop: DevelopPass,
    /// The shadow of a model that stands before it.
    shadow: Option<(Drawing, TextureView)>,
    picture: PicturePass,
    edges: Option<EdgePass>,
    swarm: Option<Swarm>,
    pub paint: Paint,
}

fn currents<'a>(gpu: &'a Gpu, motion: &'a TextureView, edges: &'a Option<EdgePass>) -> Currents<'a> {
    Currents { motion, depths: &gpu.blank_depths, bands: edges.as_ref().map_or(&gpu.blank, |edges| &edges.bands) }
}

impl FootageCoat {
    pub fn new(easel @ Easel { palette, canvas, .. }: Easel, footage: &Footage, shadow: Option<&ShadowPass>) -> Self {
        let gpu = &palette.gpu;
        let (style, rows) = (&palette.look.style, f64::from(footage.size()[1]));
        // Small footage has no more to show in a large buffer.
        let size = easel.guarded((2.0 * rows).clamp(SURFACE_ROWS / 2.0, SURFACE_ROWS));
        let flow_rows = (FLOW_TEXELS * f64::from(easel.size[1]) / f64::from(easel.size[0])).sqrt().min(rows);
        let motion = FlowPass::motion(gpu, buffer_size(gpu, easel.size, flow_rows, 0.0));
        let develop = DevelopPass::new(gpu, style, &footage.source, &motion, size);
        let shadow = shadow.map(|shadow| {
            let slots = [Frame, Look, ShadowMap(&shadow.maps), DepthSampler];
            let target = gpu.target("shadow", easel.guarded(backdrop::ROWS), HALF_FLOATS);
            (gpu.drawing(Raster::fill("backdrop", "shadow_alone"), &slots), target)
        });
        let shadows = shadow.as_ref().map_or(&gpu.blank, |(_, target)| target);
        let picture =
            PicturePass::of_footage(gpu, palette.has_swatches(Support::Footage), &develop.developed, shadows, size);
        let edges = EdgePass::of_footage(gpu, style, &picture, size);
        let boldness = (BOLD_ROWS / rows).sqrt().clamp(1.0, 2.0) as f32;
        let broadening = |layer: &Layer| (layer.on != Support::Backdrop && !layer.from.is_line()).then_some(boldness);
        let seen = (&picture, &currents(gpu, &motion, &edges));
        let swarm = Swarm::new(gpu, &style.layers, broadening, seen, FOOTAGE, easel.size);
        let strokes = StrokePass::new(
            palette,
            &picture,
            Ground::Footage,
            edges.as_ref().map(|edges| &edges.bands),
            swarm.as_ref(),
        );
        let coat = canvas.coat(palette, Support::Footage, &picture, &strokes, &gpu.blank_depths);
        let flow = FlowPass::new(gpu, &footage.source, &motion);
        Self { motion, flow, develop, shadow, picture, edges, swarm, paint: Paint { strokes, coat } }
    }

    pub fn record(&mut self, gpu: &Gpu, encoder: &mut Encoder, frame: &gpu_data::Frame, budget: u32) {
        if frame.generation == 0 {
            self.flow.record_first(encoder);
        } else if let Some(swarm) = &mut self.swarm {
            swarm.prepare_to_carry(gpu, &self.picture, &currents(gpu, &self.motion, &self.edges), FOOTAGE);
        }
        if frame.has_moved != 0 {
            self.flow.record_next(gpu, encoder, &self.motion);
        } else {
            self.flow.record_rest(gpu, encoder);
        }
        self.develop.record(encoder, frame.generation > 0);
        self.shadow.iter().for_each(|(drawing, target)| drawing.fill(encoder, "shadow", &[target]));
        self.picture.record(encoder);
        self.edges.iter().for_each(|edges| edges.record(encoder));
        self.swarm.iter().for_each(|swarm| swarm.record(encoder));
        self.paint.strokes.prepare(gpu, budget, 0, 0);
        StrokePass::record(encoder, &[&self.paint.strokes]);
    }
}
