//! Lays strokes on the canvas, then lights it. See `paint.wgsl` and `finish.wgsl`.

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

/// One picture's underpainting, and its strokes.
pub struct Coat {
    underpaint: Drawing,
    lay: Drawing,
    slices: Slices,
    room: usize,
}

impl Coat {
    pub fn new(gpu: &Gpu, pipelines: &Pipelines, kit: &Kit, picture: &PicturePass, strokes: &StrokePass) -> Self {
        let shared = [Frame, SmoothSampler, Picture(&picture.color.levels[1])];
        Self {
            underpaint: gpu.drawing(&pipelines.underpaint, &shared),
            lay: gpu
                .drawing(&pipelines.lay, &[&shared[..], &[Strokes(&strokes.strokes), Brushes(&kit.brushes)]].concat()),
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
        for (number, coat) in coats.iter().enumerate() {
            coat.slices.record(encoder, 6 * SEGMENTS * coat.room, |encoder, arguments, is_first| {
                let mut pass =
                    render_pass(encoder, "paint", &[&self.colors, &self.heights], is_first && number == 0, None);
                if is_first {
                    coat.underpaint.select(&mut pass);
                    pass.draw(0..3, 0..1);
                }
                coat.lay.select(&mut pass);
                pass.set_index_buffer(self.indices.slice(..), wgpu::IndexFormat::Uint32);
                pass.draw_indexed_indirect(arguments, 0);
            });
        }
        self.finish.fill(encoder, "finish", &[output]);
    }
}
