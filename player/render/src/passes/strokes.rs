//! Chooses, orders and shapes the strokes over one picture. See `place.wgsl` and `shape.wgsl`.

use impasto_formats::style::LAYERS_MAX;
use wgpu::Buffer;

use super::Pipelines;
use super::picture::PicturePass;
use crate::gpu::{Gpu, Kernel, Slot, Slot::*, compute_pass};
use crate::gpu_data::{self, BUCKETS, STROKES_MAX};

pub struct StrokePass {
    pub strokes: Buffer,
    pub tally: Buffer,
    counts: Buffer,
    place: Kernel,
    scan: Kernel,
    fill_buckets: Kernel,
    shape: Kernel,
}

impl StrokePass {
    /// `place` finds the strokes' places in `sources`.
    pub fn new(
        gpu: &Gpu,
        pipelines: &Pipelines,
        picture: &PicturePass,
        place: &wgpu::ComputePipeline,
        sources: &[Slot],
    ) -> Self {
        let seeds = gpu.storage::<gpu_data::Seed>("seeds", STROKES_MAX);
        let order = gpu.storage::<u32>("order", STROKES_MAX);
        let strokes = gpu.storage::<gpu_data::Stroke>("strokes", STROKES_MAX);
        let tally = gpu.storage::<gpu_data::Tally>("tally", 1);
        let counts = gpu.storage::<u32>("buckets", LAYERS_MAX * BUCKETS + 1);
        let shared = [
            Frame,
            Look,
            SmoothSampler,
            Picture(&picture.color.all),
            Edges(&picture.flow[0].all),
            Counts(&counts),
            Seeds(&seeds),
        ];
        Self {
            place: gpu.kernel(place, &[&shared, sources, &[Tally(&tally)]].concat()),
            scan: gpu.kernel(&pipelines.scan, &[Counts(&counts)]),
            fill_buckets: gpu
                .kernel(&pipelines.fill_buckets, &[Counts(&counts), Seeds(&seeds), Tally(&tally), Order(&order)]),
            shape: gpu.kernel(
                &pipelines.shape,
                &[&shared[..], &[Order(&order), Strokes(&strokes), Guide(&picture.flow[1].all)]].concat(),
            ),
            strokes,
            tally,
            counts,
        }
    }

    /// The sources come as `rows` rows of `threads` each.
    pub fn record(&self, encoder: &mut wgpu::CommandEncoder, threads: usize, rows: usize) {
        encoder.clear_buffer(&self.counts, 0, None);
        let mut pass = compute_pass(encoder, "strokes");
        self.place.run(&mut pass, threads, rows);
        self.scan.run(&mut pass, 1, 1);
        self.fill_buckets.run(&mut pass, STROKES_MAX, 1);
        self.shape.run(&mut pass, STROKES_MAX, 1);
    }
}
