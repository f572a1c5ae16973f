//! Chooses, orders and shapes the strokes over one picture. See `place.wgsl`, `trace.wgsl` and `shape.wgsl`.

use std::mem::offset_of;

use impasto_formats::asset::PAGE_NODES_MAX;
use impasto_formats::style::LAYERS_MAX;
use wgpu::Buffer;

use super::Pipelines;
use super::picture::PicturePass;
use super::shadow::ShadowPass;
use super::surface::SurfacePass;
use crate::gpu::{Gpu, Kernel, Slot::*, WORKGROUP_SIZE, compute_pass};
use crate::gpu_data::{self, BUCKETS, STROKES_MAX};
use crate::pool::Pool;

/// How often strokes may be chosen again, more widely spaced, to fit the budget.
const REVIEWS: usize = 3;

/// What strokes lie on.
pub enum Ground<'a> {
    Backdrop {
        anchors: &'a Buffer,
    },
    /// With the bands of its edges and what traces them, if any layer uses those.
    Subject {
        pool: &'a Pool,
        edges: Option<(&'a wgpu::TextureView, &'a wgpu::ComputePipeline)>,
    },
}

pub struct StrokePass {
    pub strokes: Buffer,
    pub tally: Buffer,
    counts: Buffer,
    /// The workgroups over all anchors or spheres, which are none once the strokes fit.
    sources: Buffer,
    /// The workgroups over the spheres that `sift` has listed.
    work: Buffer,
    /// The most strokes that it holds.
    pub room: usize,
    sift: Option<Kernel>,
    place: Kernel,
    trace: Option<Kernel>,
    review: Kernel,
    scan: Kernel,
    fill_buckets: Kernel,
    shape: Kernel,
}

impl StrokePass {
    pub fn new(
        gpu: &Gpu,
        pipelines: &Pipelines,
        picture: &PicturePass,
        surface: &SurfacePass,
        shadow: &ShadowPass,
        ground: Ground,
    ) -> Self {
        // The backdrop has a third of the budget.
        let room = if matches!(ground, Ground::Backdrop { .. }) { STROKES_MAX / 3 } else { STROKES_MAX };
        let seeds = gpu.storage::<gpu_data::Seed>("seeds", room);
        let order = gpu.storage::<u32>("order", room);
        let strokes = gpu.storage::<gpu_data::Stroke>("strokes", room);
        let tally = gpu.storage::<gpu_data::Tally>("tally", 1);
        let counts = gpu.storage::<u32>("buckets", LAYERS_MAX * BUCKETS + 1);
        let [sources, work] = ["stroke sources", "sifted work"].map(|label| gpu.storage::<[u32; 3]>(label, 1));
        let shared = [
            Frame,
            Look,
            SmoothSampler,
            Picture(&picture.color.all),
            Edges(&picture.flow[0].all),
            Counts(&counts),
            Seeds(&seeds),
        ];
        let (sift, place, trace) = match ground {
            Ground::Backdrop { anchors } => {
                let own = [Tally(&tally), Anchors(anchors), Guide(&picture.guide), Importance];
                (None, gpu.kernel(&pipelines.place_on_backdrop, &[&shared[..], &own].concat()), None)
            }
            Ground::Subject { pool, edges } => {
                let sifted = gpu.storage::<u32>("sifted", pool.slots * PAGE_NODES_MAX);
                let spheres = [Tally(&tally), Nodes(&pool.nodes), Pages(&pool.pages), Marks(&sifted)];
                let sift = gpu.kernel(&pipelines.sift, &[&spheres[..], &[Frame, Look, Draw(&work)]].concat());
                // With no edges, any texture will do.
                let found =
                    [Depths(&surface.depths), Importance, Bands(edges.map_or(&picture.guide, |(bands, _)| bands))];
                let slots = [&shared[..], &spheres, &found, &[DepthSampler, Regions]].concat();
                let lines =
                    [&[Frame, Look, SmoothSampler, Counts(&counts), Seeds(&seeds), Tally(&tally)][..], &found].concat();
                (
                    Some(sift),
                    gpu.kernel(&pipelines.place_on_subject, &slots),
                    edges.map(|(_, trace)| gpu.kernel(trace, &lines)),
                )
            }
        };
        let lights = [Colors(&surface.colors), Relief(&surface.normals), ShadowMap(&shadow.maps), DepthSampler];
        Self {
            sift,
            place,
            trace,
            review: gpu.kernel(&pipelines.review, &[Counts(&counts), Draw(&work), Tally(&tally), Order(&sources)]),
            scan: gpu.kernel(&pipelines.scan, &[Counts(&counts)]),
            fill_buckets: gpu
                .kernel(&pipelines.fill_buckets, &[Counts(&counts), Seeds(&seeds), Tally(&tally), Order(&order)]),
            shape: gpu.kernel(
                &pipelines.shape,
                &[&shared[..], &lights, &[Order(&order), Strokes(&strokes), Guide(&picture.flow[1].all)]].concat(),
            ),
            strokes,
            tally,
            counts,
            sources,
            work,
            room,
        }
    }

    /// Starts a frame of at most `room` strokes, whose sources come as `rows` rows of `threads` each.
    pub fn prepare(&self, gpu: &Gpu, room: u32, threads: usize, rows: usize) {
        let tally = gpu_data::Tally { room: room.min(self.room as u32), widening: 1.0, ..Default::default() };
        gpu.queue.write_buffer(&self.tally, 0, bytemuck::bytes_of(&tally));
        let workgroups = [threads.div_ceil(WORKGROUP_SIZE) as u32, rows as u32, 1];
        gpu.queue.write_buffer(&self.sources, 0, bytemuck::bytes_of(&workgroups));
        gpu.queue.write_buffer(&self.work, 0, bytemuck::bytes_of(&[0u32, 1, 1]));
    }

    /// Takes the strokes of an `earlier` pass out of this one's room.
    pub fn count_in(&self, encoder: &mut wgpu::CommandEncoder, earlier: &Self) {
        let (from, to) = (offset_of!(gpu_data::Tally, seeds), offset_of!(gpu_data::Tally, spent));
        encoder.copy_buffer_to_buffer(&earlier.tally, from as u64, &self.tally, to as u64, size_of::<u32>() as u64);
    }

    pub fn record(&self, encoder: &mut wgpu::CommandEncoder) {
        encoder.clear_buffer(&self.counts, 0, None);
        let mut pass = compute_pass(encoder, "strokes");
        for round in 0..=REVIEWS {
            if round > 0 {
                self.review.run(&mut pass, 1, 1);
            }
            self.sift.iter().chain(&self.trace).for_each(|kernel| kernel.run_indirect(&mut pass, &self.sources));
            self.place.run_indirect(&mut pass, if self.sift.is_some() { &self.work } else { &self.sources });
        }
        self.scan.run(&mut pass, 1, 1);
        self.fill_buckets.run(&mut pass, self.room, 1);
        self.shape.run(&mut pass, self.room, 1);
    }
}
