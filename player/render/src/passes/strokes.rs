//! Chooses, orders and shapes the strokes over one picture. See `place.wgsl` and `shape.wgsl`.

use std::mem::offset_of;

use impasto_formats::style::LAYERS_MAX;
use wgpu::Buffer;

use super::Pipelines;
use super::picture::PicturePass;
use crate::gpu::{Gpu, Kernel, Slot, Slot::*, WORKGROUP_SIZE, compute_pass};
use crate::gpu_data::{self, BUCKETS, STROKES_MAX};

/// How often strokes may be chosen again, more widely spaced, to fit the budget.
const REVIEWS: usize = 3;

pub struct StrokePass {
    pub strokes: Buffer,
    pub tally: Buffer,
    counts: Buffer,
    /// The workgroups of the next `place`, which are none once the strokes fit.
    dispatch: Buffer,
    place: Kernel,
    review: Kernel,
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
        let dispatch = gpu.storage::<[u32; 3]>("place again", 1);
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
            review: gpu.kernel(&pipelines.review, &[Counts(&counts), Draw(&dispatch), Tally(&tally)]),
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
            dispatch,
        }
    }

    /// Starts a frame of at most `room` strokes, whose sources come as `rows` rows of `threads` each.
    pub fn prepare(&self, gpu: &Gpu, room: u32, threads: usize, rows: usize) {
        let tally = gpu_data::Tally { room: room.min(STROKES_MAX as u32), widening: 1.0, ..Default::default() };
        gpu.queue.write_buffer(&self.tally, 0, bytemuck::bytes_of(&tally));
        let workgroups = [threads.div_ceil(WORKGROUP_SIZE) as u32, rows as u32, 1];
        gpu.queue.write_buffer(&self.dispatch, 0, bytemuck::bytes_of(&workgroups));
    }

    /// Takes the strokes of an `earlier` pass out of this one's room.
    pub fn count_in(&self, encoder: &mut wgpu::CommandEncoder, earlier: &Self) {
        let (from, to) = (offset_of!(gpu_data::Tally, seeds), offset_of!(gpu_data::Tally, spent));
        encoder.copy_buffer_to_buffer(&earlier.tally, from as u64, &self.tally, to as u64, size_of::<u32>() as u64);
    }

    pub fn record(&self, encoder: &mut wgpu::CommandEncoder) {
        encoder.clear_buffer(&self.counts, 0, None);
        let mut pass = compute_pass(encoder, "strokes");
        self.place.run_indirect(&mut pass, &self.dispatch);
        for _ in 0..REVIEWS {
            self.review.run(&mut pass, 1, 1);
            self.place.run_indirect(&mut pass, &self.dispatch);
        }
        self.scan.run(&mut pass, 1, 1);
        self.fill_buckets.run(&mut pass, STROKES_MAX, 1);
        self.shape.run(&mut pass, STROKES_MAX, 1);
    }
}
