//! The nodes that a frame draws, and the splats that they become.

use impasto_formats::asset::PAGE_NODES_MAX;
use wgpu::Buffer;

use crate::gpu::{Gpu, data};
use crate::streaming::{Capacity, SLOTS_MAX};

/// Enough splats to cover the picture about six times.
pub const SPLATS_MAX: usize = SLOTS_MAX * PAGE_NODES_MAX;

pub struct LodCut {
    /// One bit for each node of each drawn page: whether the node is in the cut.
    pub cut_bits: Buffer,
    /// The number of bits set in each word of `cut_bits`, and after the prefix sum each word's first splat.
    pub cut_bit_counts: Buffer,
    pub splats: Buffer,
    /// Indirect draw arguments: one triangle for each splat.
    pub draw_arguments: Buffer,
}

impl LodCut {
    /// For a pool of `capacity`, and a model with `leaf_count` leaves.
    pub fn new(gpu: &Gpu, capacity: &Capacity, leaf_count: u64) -> Self {
        let node_count = capacity.drawn_nodes();
        let word_count = node_count / u32::BITS as usize;
        let splat_count = Self::bound(capacity, leaf_count);
        Self {
            cut_bits: gpu.storage::<u32>("cut_bits", word_count),
            cut_bit_counts: gpu.storage::<u32>("cut_bit_counts", word_count + 1),
            splats: gpu.storage::<data::PackedSplat>("splats", splat_count),
            draw_arguments: gpu.storage::<[u32; 4]>("splat_draw_arguments", 1),
        }
    }

    /// The most nodes in any cut that takes at most `nodes_per_copy` from each copy of a model.
    pub fn bound(capacity: &Capacity, nodes_per_copy: u64) -> usize {
        let in_all_copies = nodes_per_copy.saturating_mul(capacity.copies as u64);
        in_all_copies.clamp(1, capacity.drawn_nodes().min(SPLATS_MAX) as u64) as usize
    }
}
