//! A frame's strokes as bare textured quads, which no painting of them can beat. See `bare.wgsl`.

use super::canvas::stroke_indices;
use super::strokes::StrokePass;
use crate::gpu::{Drawing, Encoder, Gpu, OVER, Raster, Slot::*};
use crate::gpu_data::Tally;
use crate::media::upload;
use crate::readback::read_buffer;

pub struct BarePass {
    /// Each coat, with the number of its strokes.
    coats: Vec<(Drawing, u32)>,
    indices: wgpu::Buffer,
}

impl BarePass {
    /// Counts the strokes of `coats`, and so leaves the GPU idle. Returns `None` if that was lost.
    pub fn new<'a>(gpu: &Gpu, coats: impl Iterator<Item = &'a StrokePass>, target: &wgpu::Texture) -> Option<Self> {
        let brush = upload::levels(gpu, "bare brush", [32, 32, 1], 1, wgpu::TextureFormat::Rgba8Unorm, &[128; 4096]);
        let (brush, mut counted) = (brush.create_view(&Default::default()), Vec::new());
        let raster = Raster {
            vertex: Some("corner"),
            targets: &[target.format()],
            blend: Some(OVER),
            constants: &[("TALLNESS", f64::from(target.height()) / f64::from(target.width()))],
            ..Raster::fill("bare", "lay")
        };
        let indices = stroke_indices(gpu, super::strokes::STROKES_MAX);
        for coat in coats {
            let drawing = gpu.drawing(raster, &[SmoothSampler, Strokes(&coat.strokes), Brushes(&brush)]);
            let tally: Tally = read_buffer(&gpu.device, &gpu.queue, &coat.tally)?[0];
            counted.push((drawing, tally.by_layer.iter().sum()));
        }
        Some(Self { coats: counted, indices })
    }

    pub fn record(&self, encoder: &mut Encoder, target: &wgpu::Texture) {
        let mut pass = encoder.render_pass("bare", &[&target.create_view(&Default::default())], true, None);
        pass.set_index_buffer(self.indices.slice(..), wgpu::IndexFormat::Uint32);
        for (drawing, strokes) in &self.coats {
            drawing.select(&mut pass);
            pass.draw_indexed(0..6 * strokes, 0, 0..1);
        }
    }
}
