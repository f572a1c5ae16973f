//! Turns the loaded spheres into surface splats, in a fixed order. See `cut.wgsl`.

use impasto_formats::asset::PAGE_NODES_MAX;

use crate::gpu::{Encoder, Gpu, Kernel, Slot::*};
use crate::gpu_data::StoredSplat;
use crate::pool::{Pool, SLOTS_MAX};

/// Enough to cover the picture about six times.
pub const SPLATS_MAX: usize = SLOTS_MAX * PAGE_NODES_MAX;

pub struct CutPass {
    pub splats: wgpu::Buffer,
    pub draw: wgpu::Buffer,
    /// A bit for each sphere of each row of the frame's pages.
    pub marks: wgpu::Buffer,
    counts: wgpu::Buffer,
    mark: Kernel,
    scan: Kernel,
    emit: Kernel,
}

impl CutPass {
    pub fn new(gpu: &Gpu, pool: &Pool) -> Self {
        let (nodes, leaves) =
            (pool.spheres_max(), pool.model.manifest().points.saturating_mul(pool.room.copies as u64));
        let splats = gpu.storage::<StoredSplat>("splats", leaves.clamp(1, nodes.min(SPLATS_MAX) as u64) as usize);
        let draw = gpu.storage::<u32>("splat draw", 4);
        let marks = gpu.storage::<u32>("marks", nodes / 32);
        let counts = gpu.storage::<u32>("mark counts", nodes / 32 + 1);
        let shared = [Frame, Look, Nodes(&pool.nodes), Pages(&pool.pages), Counts(&counts), Marks(&marks)];
        Self {
            mark: gpu.kernel(["cut", "mark"], &[], &shared),
            scan: gpu.kernel(["scan"; 2], &[], &[Counts(&counts)]),
            emit: gpu.kernel(
                ["cut", "emit"],
                &[],
                &[&shared[..], &[Splats(&splats), Draw(&draw), SmoothSampler, Regions, Importance]].concat(),
            ),
            splats,
            draw,
            marks,
            counts,
        }
    }

    pub fn record(&self, encoder: &mut Encoder, pages: usize) {
        encoder.clear_buffer(&self.marks, 0, None);
        encoder.clear_buffer(&self.counts, 0, None);
        encoder.clear_buffer(&self.draw, 0, None);
        let mut pass = encoder.compute_pass("cut");
        self.mark.run(&mut pass, PAGE_NODES_MAX, pages);
        self.scan.run(&mut pass, 1, 1);
        self.emit.run(&mut pass, PAGE_NODES_MAX / 32, pages);
    }
}
