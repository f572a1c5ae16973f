//! Lays strokes on the canvas, then lights it. See `paint.wgsl` and `finish.wgsl`.

use wgpu::util::DeviceExt;
use wgpu::{TextureFormat, TextureView};

use super::Pipelines;
use super::picture::PicturePass;
use super::slices::{Slices, strokes_at_once};
use super::strokes::StrokePass;
use super::swatches::{Easel, Swatches};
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
    pub fn new(gpu: &Gpu) -> Self {
        let quads = (0..strokes_at_once(gpu) * (SEGMENTS + 1)).filter(|rung| rung % (SEGMENTS + 1) != SEGMENTS);
        let indices: Vec<[u32; 6]> =
            quads.map(|rung| [0, 1, 2, 2, 1, 3].map(|corner| 2 * rung as u32 + corner)).collect();
        let descriptor = wgpu::util::BufferInitDescriptor {
            label: Some("stroke indices"),
            contents: bytemuck::cast_slice(&indices),
            usage: wgpu::BufferUsages::INDEX,
        };
        Self { brushes: crate::brushes::upload(gpu), indices: gpu.device.create_buffer_init(&descriptor) }
    }
}

/// One picture's underpainting, which may be of swatches, and its strokes.
pub struct Coat {
    swatches: Option<Swatches>,
    underpaint: Drawing,
    /// `None` if no layer has a brush.
    lay: Option<Drawing>,
    slices: Slices,
    room: usize,
}

impl Coat {
    pub fn new(
        gpu: &Gpu,
        pipelines: &Pipelines,
        kit: Option<&Kit>,
        easel: Option<&Easel>,
        picture: &PicturePass,
        strokes: &StrokePass,
    ) -> Self {
        let shared = [Frame, SmoothSampler, Picture(&picture.color.levels[1])];
        let (swatches, resolve) = easel.and_then(|easel| easel.swatches(gpu, picture, strokes)).unzip();
        let lay = |kit: &Kit| {
            gpu.drawing(&pipelines.lay, &[&shared[..], &[Strokes(&strokes.strokes), Brushes(&kit.brushes)]].concat())
        };
        Self {
            swatches,
            underpaint: resolve.unwrap_or_else(|| gpu.drawing(&pipelines.underpaint, &shared)),
            lay: kit.map(lay),
            room: strokes.room,
            slices: Slices::new(gpu, pipelines, &strokes.tally, true),
        }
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
        let finish = gpu.drawing(&pipelines.finish, &[Frame, Look, Colors(&colors), Relief(&heights)]);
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
            if let Some(Swatches { gather, sums }) = &coat.swatches {
                draw_strips(encoder, gather, &sums.each_ref(), true);
            }
            let mut pass = render_pass(encoder, "underpaint", &canvas, number == 0, None);
            coat.underpaint.select(&mut pass);
            pass.draw(0..3, 0..1);
            drop(pass);
            coat.lay.iter().for_each(|lay| draw_strips(encoder, lay, &canvas, false));
        }
        self.finish.fill(encoder, "finish", &[output]);
    }
}
