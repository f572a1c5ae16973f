//! The strokes of one drawable, at each step from candidates to sorted and fitted strokes.

use impasto_shaders::constants::BUCKETS_PER_LAYER;
use wgpu::Buffer;

use super::lod_cut::SPLATS_MAX;
use crate::gpu::{Gpu, data, workgroups_for};

/// The threads of a pass over particles or lines, whose number only the GPU knows. Each thread takes several.
pub const UNCOUNTED_THREADS: usize = 8192;
/// There is room for this many candidates for each stroke, since a layer's filters may pass few of them.
const CANDIDATES_PER_STROKE: usize = 6;

/// The arguments of an indirect dispatch.
type Dispatch = [u32; 3];

/// The lists that lead from a model's nodes to its selected strokes.
pub struct Candidates {
    /// The nodes that may have a stroke in this frame.
    pub stroke_nodes: Buffer,
    /// Indirect dispatch arguments: one thread for each of `stroke_nodes`.
    pub node_dispatch: Buffer,
    pub candidates: Buffer,
    /// Indirect dispatch arguments: one thread for each of `candidates`.
    pub candidate_dispatch: Buffer,
}

impl Candidates {
    pub fn new(gpu: &Gpu, drawn_nodes_max: usize, stroke_capacity: usize) -> Self {
        let empty_dispatch = |label| {
            let buffer = gpu.storage::<Dispatch>(label, 1);
            gpu.write::<Dispatch>(&buffer, &[[0, 1, 1]]);
            buffer
        };
        Self {
            stroke_nodes: gpu.storage::<[u32; 2]>("stroke_nodes", drawn_nodes_max.min(SPLATS_MAX)),
            node_dispatch: empty_dispatch("node_dispatch"),
            candidates: gpu.storage::<[u32; 2]>("candidates", CANDIDATES_PER_STROKE * stroke_capacity),
            candidate_dispatch: empty_dispatch("candidate_dispatch"),
        }
    }
}

pub struct StrokeBuffers {
    /// The most strokes that the buffers hold.
    pub capacity: usize,
    /// One `StrokeCounters`, which starts with the arguments of the indexed indirect draw of `strokes`.
    pub counters: Buffer,
    /// Two indirect dispatches: over all nodes or anchors, and over particles and lines. `fit_budget` empties both
    /// once the strokes fit, so that later rounds of selection cost nothing.
    pub source_dispatches: Buffer,
    /// In the order in which threads happened to select them.
    pub selected_strokes: Buffer,
    /// The number of strokes in each bucket of the sort, and after the prefix sum each bucket's first stroke.
    pub buckets: Buffer,
    pub sort_keys: Buffer,
    /// Indirect dispatch arguments: one thread for each selected stroke.
    pub fit_dispatch: Buffer,
    /// In the order in which they are drawn.
    pub strokes: Buffer,
    /// What a swatch needs beside its stroke, at the same index.
    pub swatches: Buffer,
}

impl StrokeBuffers {
    /// The byte offsets of the two dispatches in `source_dispatches`.
    pub const ANCHOR_DISPATCH: usize = 0;
    pub const UNCOUNTED_DISPATCH: usize = size_of::<Dispatch>();

    pub fn new(gpu: &Gpu, capacity: usize, layer_count: usize, has_swatches: bool) -> Self {
        Self {
            capacity,
            counters: gpu.storage::<data::StrokeCounters>("counters", 1),
            source_dispatches: gpu.storage::<Dispatch>("source_dispatches", 2),
            selected_strokes: gpu.storage::<data::SelectedStroke>("selected_strokes", capacity),
            buckets: gpu.storage::<u32>("buckets", layer_count * BUCKETS_PER_LAYER as usize + 1),
            sort_keys: gpu.storage::<[u32; 2]>("sort_keys", capacity),
            fit_dispatch: gpu.storage::<[u32; 4]>("fit_dispatch", 1),
            strokes: gpu.storage::<data::Stroke>("strokes", capacity),
            swatches: gpu.storage::<data::Swatch>("swatches", if has_swatches { capacity } else { 1 }),
        }
    }

    /// Starts a frame of at most `budget` strokes. Its nodes or anchors come as `rows` rows of `anchors_per_row`.
    pub fn reset(&self, gpu: &Gpu, budget: u32, anchors_per_row: usize, rows: usize) {
        let counters = data::StrokeCounters {
            budget: budget.min(self.capacity as u32),
            spacing_scale: 1.0,
            candidate_capacity: (CANDIDATES_PER_STROKE * self.capacity) as u32,
            anchor_count: (anchors_per_row * rows) as u32,
            ..Default::default()
        };
        gpu.write(&self.counters, &[counters]);
        let dispatches = [workgroups_for(anchors_per_row, rows), workgroups_for(UNCOUNTED_THREADS, 1)];
        gpu.write::<Dispatch>(&self.source_dispatches, &dispatches);
    }
}
