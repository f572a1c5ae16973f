//! Lays strokes on the canvas, then lights it. See `wash.wgsl`, `paint.wgsl` and `finish.wgsl`.

use wgpu::util::DeviceExt;
use wgpu::{TextureFormat, TextureView};

use super::Pipelines;
use super::picture::PicturePass;
use super::slices::{Slices, strokes_at_once};
use super::strokes::StrokePass;
use crate::gpu::{Drawing, Gpu, Slot::*, render_pass};
use crate::gpu_data::SEGMENTS;

/// The paint's colour and its height.
pub const FORMATS: [TextureFormat; 2] = [TextureFormat::Rgba8Unorm, TextureFormat::R16Float];

/// What strokes are drawn with, whatever the picture's size.
pub struct Kit {
    brushes: TextureView,
    /// A strip for each stroke. One indexed draw is far faster in browsers than instancing.
    indices: wgpu::Buffer,
}

impl Kit {
    pub fn new(gpu: &Gpu, look: &crate::Look) -> Self {
        let quads = (0..strokes_at_once(gpu) * (SEGMENTS + 1)).filter(|rung| rung % (SEGMENTS + 1) != SEGMENTS);
        let indices: Vec<[u32; 6]> =
            quads.map(|rung| [0, 1, 2, 2, 1, 3].map(|corner| 2 * rung as u32 + corner)).collect();
        let descriptor = wgpu::util::BufferInitDescriptor {
            label: Some("stroke indices"),
            contents: bytemuck::cast_slice(&indices),
            usage: wgpu::BufferUsages::INDEX,
        };
        Self { brushes: crate::media::brushes::upload(gpu, look), indices: gpu.device.create_buffer_init(&descriptor) }
    }
}

/// Paint that is laid on every pixel at once: a wash, or swatches that were first gathered into sums.
pub struct Fill {
    /// Each draws all strokes into its targets.
    pub gathers: Vec<(Drawing, Vec<TextureView>)>,
    pub resolve: Drawing,
}

impl Fill {
    pub fn wash(gpu: &Gpu, pipeline: &wgpu::RenderPipeline, picture: &PicturePass) -> Self {
        let slots = [Frame, Look, SmoothSampler, TilingSampler, Paper, Picture(&picture.color.all)];
        Self { gathers: Vec::new(), resolve: gpu.drawing(pipeline, &slots) }
    }
}

/// One picture's fills, and its strokes over them.
pub struct Coat {
    fills: Vec<Fill>,
    /// `None` if all its layers are swatches.
    lay: Option<Drawing>,
    slices: Slices,
    room: usize,
}

impl Coat {
    pub fn new(
        gpu: &Gpu,
        pipelines: &Pipelines,
        kit: Option<&Kit>,
        fills: Vec<Fill>,
        picture: &PicturePass,
        strokes: &StrokePass,
    ) -> Self {
        let shared = [Frame, Look, SmoothSampler, TilingSampler, Paper, Picture(&picture.color.levels[1])];
        let lay = |kit: &Kit| {
            gpu.drawing(&pipelines.lay, &[&shared[..], &[Strokes(&strokes.strokes), Brushes(&kit.brushes)]].concat())
        };
        Self { fills, lay: kit.map(lay), room: strokes.room, slices: Slices::new(gpu, pipelines, &strokes.tally, true) }
    }
}

pub struct CanvasPass {
    colors: TextureView,
    heights: TextureView,
    indices: wgpu::Buffer,
    finish: Drawing,
}

impl CanvasPass {
    pub fn new(gpu: &Gpu, pipelines: &Pipelines, kit: &Kit, size: [u32; 2]) -> Self {
        let (colors, heights) = (gpu.target("paint", size, FORMATS[0]), gpu.target("heights", size, FORMATS[1]));
        let finish =
            gpu.drawing(&pipelines.finish, &[Frame, Look, TilingSampler, Paper, Colors(&colors), Relief(&heights)]);
        Self { colors, heights, indices: kit.indices.clone(), finish }
    }

    pub fn record(&self, encoder: &mut wgpu::CommandEncoder, coats: &[Coat], output: &TextureView) {
        let canvas = [&self.colors, &self.heights];
        for (number, coat) in coats.iter().enumerate() {
            let draw_strips =
                |encoder: &mut wgpu::CommandEncoder, drawing: &Drawing, targets: &[&TextureView], clears: bool| {
                    coat.slices.record(encoder, 6 * SEGMENTS * coat.room, |encoder, arguments, is_first| {
                        let mut pass = render_pass(encoder, "paint", targets, is_first && clears, None);
                        drawing.select(&mut pass);
                        pass.set_index_buffer(self.indices.slice(..), wgpu::IndexFormat::Uint32);
                        pass.draw_indexed_indirect(arguments, 0);
                    })
                };
            for (order, fill) in coat.fills.iter().enumerate() {
                for (gather, sums) in &fill.gathers {
                    draw_strips(encoder, gather, &sums.iter().collect::<Vec<_>>(), true);
                }
                let mut pass = render_pass(encoder, "fill", &canvas, number + order == 0, None);
                fill.resolve.select(&mut pass);
                pass.draw(0..3, 0..1);
            }
            coat.lay.iter().for_each(|lay| draw_strips(encoder, lay, &canvas, false));
        }
        self.finish.fill(encoder, "finish", &[output]);
    }
}
