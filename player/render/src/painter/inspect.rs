//! What a painter can tell of its last frame. Each of these waits for the GPU, which a browser cannot do.

use super::state::{ModelId, Painter};
use crate::gpu::data;
use crate::gpu::readback::{read_buffer, read_half_floats};
use crate::gpu::textures::size_of_view;
use crate::resources::StrokeBuffers;
use crate::surface::pick;

/// The size of an optical flow, and how many texels each of its texels moved, rightwards and downwards.
pub type Flow = ([u32; 2], Vec<[f32; 2]>);

/// What the last frame drew.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Stats {
    /// The strokes of each layer, summed over all looks.
    pub strokes_by_layer: Vec<u32>,
    /// Whether the styles asked for more strokes than the budget, so that the strokes were made fewer and broader.
    pub is_crowded: bool,
    /// Whether the frame followed a scene cut in the footage, so that its strokes started afresh.
    pub is_cut: bool,
}

/// A point of a model that a frame shows.
#[derive(Clone, Copy, Debug, PartialEq)]
#[non_exhaustive]
pub struct Hit {
    /// The model.
    pub model: ModelId,
    /// Which copy of the model.
    pub copy: usize,
    /// In the model's own space, as it was baked.
    pub point: [f32; 3],
    /// The length, in that space, of one height of the picture at the point.
    pub picture_height: f32,
}

impl Painter {
    /// The strokes of each drawable in the last frame, from back to front.
    pub(crate) fn drawn_strokes(&self) -> Vec<&StrokeBuffers> {
        if !self.has_strokes {
            return Vec::new();
        }
        let of_models = self.models.iter().filter_map(|state| state.drawable.strokes());
        self.background.strokes().into_iter().chain(of_models).collect()
    }

    /// Counts the strokes of the last frame. Returns `None` if the GPU was lost.
    pub fn stats(&self) -> Option<Stats> {
        let device = &self.gpu.device;
        let queue = &self.gpu.queue;
        device.poll(wgpu::PollType::wait_indefinitely()).ok()?;

        let layer_count = self.styles().map(|style| style.layers().len()).max()?;
        let is_crowded = self.background.is_crowded();
        let mut stats = Stats { strokes_by_layer: vec![0; layer_count], is_crowded, is_cut: false };
        for strokes in self.drawn_strokes() {
            let counters: data::StrokeCounters = read_buffer(device, queue, &strokes.counters)?[0];
            for (sum, count) in stats.strokes_by_layer.iter_mut().zip(counters.count_by_layer) {
                *sum += count;
            }
            stats.is_crowded |= counters.spacing_scale > 1.0;
        }

        let generation = self.background.generation();
        if let Some(flow) = self.background.flow().filter(|_| generation > 0) {
            let tracking: data::Tracking = read_buffer(device, queue, &flow.tracking)?[0];
            stats.is_cut = tracking.scene_cut_generation == generation;
        }
        Some(stats)
    }

    /// What the last frame shows at a point, given as shares of the picture from its left and from its top.
    pub fn pick(&self, [x, y]: [f32; 2]) -> Option<Hit> {
        let [width, height] = self.picture_size?;
        let position = [(x - 0.5) * width as f32 / height as f32, 0.5 - y];
        let depths_and_hits = self.models.iter().enumerate().filter_map(|(index, state)| {
            let page_count = state.drawn.pages.len();
            let found =
                pick::find(&self.gpu, &self.pick, state.pool.buffers(), page_count, state.cut.get()?, position)?;
            let copy = *state.drawn.copies.get(found.page_row as usize)?;
            let hit =
                Hit { model: ModelId(index), copy, point: found.model_point, picture_height: found.picture_height };
            Some((found.depth, hit))
        });
        depths_and_hits.min_by_key(|(depth, _)| *depth).map(|(_, hit)| hit)
    }

    /// The optical flow that led to the last frame, so that it can be measured.
    #[doc(hidden)]
    pub fn flow(&self) -> Option<Flow> {
        let motion_vectors = &self.background.flow()?.motion_vectors;
        let texels = read_half_floats(&self.gpu.device, &self.gpu.queue, motion_vectors.texture())?;
        Some((size_of_view(motion_vectors), texels.into_iter().map(|[x, y, ..]| [x, y]).collect()))
    }
}
