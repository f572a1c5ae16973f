//! Draws a frame's strokes as plain textured quads. It is not part of a frame: it is the baseline of `impasto bench`,
//! since no painting of the same strokes can be cheaper.

use wgpu::{Buffer, TextureFormat, TextureView};

use crate::gpu::readback::read_buffer;
use crate::gpu::textures::size_of_view;
use crate::gpu::{Attachments, Draw, Encoder, Gpu, OVER, Pass, RenderState, STROKES_MAX, data, quad_indices, upload};
use crate::resources::StrokeBuffers;

const DRAWING: RenderState = RenderState::new("stroke_vertex", "bare_strokes").blended(OVER);
const BRUSH_SIDE: usize = 32;

/// All that the draw needs, made beforehand so that only the draw itself is timed.
pub struct BareStrokes {
    /// Each drawable's pipeline, with the number of its strokes.
    draws: Vec<(Draw, u32)>,
    indices: Buffer,
    target: TextureView,
}

impl BareStrokes {
    /// Reads back the number of strokes, and so leaves the GPU idle. Returns `None` if the GPU was lost.
    pub fn new(gpu: &Gpu, drawables: &[&StrokeBuffers], target: TextureView) -> Option<Self> {
        let grey = [128; 4 * BRUSH_SIDE * BRUSH_SIDE];
        let brush = upload::levels(gpu, "brush", [BRUSH_SIDE, BRUSH_SIDE, 1], 1, TextureFormat::Rgba8Unorm, &grey);
        let brush = brush.create_view(&Default::default());
        let [width, height] = size_of_view(&target);
        let mut draws = Vec::new();
        for strokes in drawables {
            let draw = Pass::without_drawable("bare_strokes")
                .switch("INVERSE_ASPECT", f64::from(height) / f64::from(width))
                .input("strokes", &strokes.strokes)
                .input("brush", &brush)
                .prepare_draw(gpu, DRAWING, Attachments::cleared(&[&target]));
            let counters: data::StrokeCounters = read_buffer(&gpu.device, &gpu.queue, &strokes.counters)?[0];
            draws.push((draw, counters.count_by_layer.iter().sum()));
        }
        Some(Self { draws, indices: quad_indices(&gpu.device, STROKES_MAX), target })
    }

    pub fn record(&self, encoder: &mut Encoder) {
        let mut render_pass = encoder.render_pass("bare_strokes", Attachments::cleared(&[&self.target]));
        render_pass.set_index_buffer(self.indices.slice(..), wgpu::IndexFormat::Uint32);
        for (draw, stroke_count) in &self.draws {
            draw.set(&mut render_pass);
            render_pass.draw_indexed(0..6 * stroke_count, 0, 0..1);
        }
    }
}
