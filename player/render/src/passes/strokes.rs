//! Chooses, orders and shapes the strokes over one picture. See `sift.wgsl`, `bear.wgsl`, `place.wgsl`, `offer.wgsl`,
//! `trace.wgsl` and `shape.wgsl`.

use std::mem::offset_of;

use impasto_formats::style::Style;
use wgpu::{Buffer, TextureView};

use super::cut::SPLATS_MAX;
use super::picture::PicturePass;
use super::surface::SurfacePass;
use super::swarm::{self, Swarm};
use crate::MODELS_MAX;
use crate::gpu::{Constants, Encoder, FOOTAGE, Gpu, Kernel, Slot, Slot::*, WORKGROUP_SIZE};
use crate::gpu_data::{self, BUCKETS};
use crate::palette::Palette;
use crate::pool::Pool;

/// How often strokes may be chosen again, more widely spaced, to fit the budget.
const REVIEWS: usize = 3;

/// `bear` may list so many times the strokes that a coat holds, since a layer's tone may leave few of them.
const BORN_FOR_EACH: usize = 6;

/// The most strokes that any coat holds.
pub const STROKES_MAX: usize = 1 << 19;

/// How many strokes the coats of a `style` hold. Any usual budget can be changed with no new buffers.
pub fn room_for(style: &Style) -> usize {
    (style.budget as usize).next_power_of_two().clamp(1 << 17, STROKES_MAX)
}

/// What strokes lie on.
pub enum Ground<'a> {
    Backdrop { anchors: &'a Buffer },
    Subject { pool: &'a Pool, surface: &'a SurfacePass, shadows: &'a TextureView },
    Footage,
}

pub struct StrokePass {
    pub strokes: Buffer,
    pub tally: Buffer,
    counts: Buffer,
    /// How many strokes were chosen by each pass that shares its budget.
    chosen: Buffer,
    /// The workgroups over all anchors or spheres, then those over particles and lines. There are none once the
    /// strokes fit.
    sources: Buffer,
    /// Those over the strokes that were chosen.
    shapes: Buffer,
    /// The most strokes that it holds.
    pub room: usize,
    /// Each of these lists work for the next, and counts its workgroups. The last lists it for `place`.
    listers: Vec<(Kernel, Buffer)>,
    place: Option<Kernel>,
    /// Those that make seeds of particles and of lines.
    in_picture: Vec<Kernel>,
    review: Kernel,
    scan: Kernel,
    fill_buckets: Kernel,
    shape: Kernel,
}

impl StrokePass {
    /// With the `bands` of the picture's edges and its `swarm`, if any layer uses those.
    pub fn new(
        Palette { gpu, look, .. }: &Palette,
        picture: &PicturePass,
        ground: Ground,
        bands: Option<&TextureView>,
        swarm: Option<&Swarm>,
    ) -> Self {
        // The backdrop has a third of the budget.
        let room = room_for(&look.style) / if matches!(ground, Ground::Backdrop { .. }) { 3 } else { 1 };
        let seeds = gpu.storage::<gpu_data::Seed>("seeds", room);
        let order = gpu.storage::<[u32; 2]>("identities", room);
        let strokes = gpu.storage::<gpu_data::Stroke>("strokes", room);
        let tally = gpu.storage::<gpu_data::Tally>("tally", 1);
        let counts = gpu.storage::<u32>("buckets", look.style.layers.len() * BUCKETS + 1);
        let chosen = gpu.storage::<u32>("chosen", MODELS_MAX);
        let sources = gpu.storage::<[u32; 3]>("stroke sources", 2);
        let shapes = gpu.storage::<[u32; 4]>("stroke shapes", 1);
        let [colors, normals, depths, shadows] = match ground {
            Ground::Subject { surface, shadows, .. } => [&surface.colors, &surface.normals, &surface.depths, shadows],
            _ => [&gpu.blank, &gpu.blank, &gpu.blank_depths, &gpu.blank_shadows],
        };
        let constants: Constants = match ground {
            Ground::Footage => FOOTAGE,
            _ if swarm.is_some() => &[("HAS_PARTICLES", 1.0)],
            _ => &[],
        };
        let base = [Frame, Look, SmoothSampler, Counts(&counts), Seeds(&seeds)];
        let copied = [Picture(&picture.color.all), Edges(&picture.flow[0].all)];
        let copying = [&base[..], &copied].concat();
        let (admitting, found) = ([Tally(&tally), Importance], Bands(bands.unwrap_or(&gpu.blank)));
        let (listers, place) = match ground {
            Ground::Backdrop { anchors } => {
                let slots = [&copying[..], &admitting, &[Anchors(anchors), Guide(&picture.guide)]].concat();
                (Vec::new(), Some(gpu.kernel(["place", "place_on_backdrop"], &[], &slots)))
            }
            Ground::Subject { pool, .. } => {
                let sifted = gpu.storage::<[u32; 2]>("sifted", pool.spheres_max().min(SPLATS_MAX));
                let born = gpu.storage::<[u32; 2]>("born", BORN_FOR_EACH * room);
                let spheres = [Nodes(&pool.nodes), Pages(&pool.pages)];
                let lister = |name, own: &[Slot]| {
                    let work = gpu.storage::<[u32; 3]>("listed work", 1);
                    gpu.queue.write_buffer(&work, 0, bytemuck::bytes_of(&[0u32, 1, 1]));
                    let shared = [Frame, Look, Tally(&tally), Marks(&sifted), Draw(&work)];
                    let kernel = gpu.kernel([name; 2], &[], &[&spheres[..], &shared, own].concat());
                    (kernel, work)
                };
                let seen = [SmoothSampler, Depths(depths), DepthSampler, Splats(&born)];
                let listers = vec![lister("sift", &[]), lister("bear", &[&seen[..], &copied].concat())];
                let slots = [&copying[..], &admitting, &spheres, &[found, Splats(&born), Regions]].concat();
                (listers, Some(gpu.kernel(["place", "place_on_subject"], &[], &slots)))
            }
            Ground::Footage => (Vec::new(), None),
        };
        let guide = Guide(&picture.flow[1].all);
        let offer = |swarm: &Swarm| {
            let own = [Particles(&swarm.particles), Census(&swarm.census), guide, found, Relief(normals), Regions];
            gpu.kernel(["offer"; 2], constants, &[&copying[..], &admitting, &own].concat())
        };
        let trace =
            |_| gpu.kernel(["trace"; 2], constants, &[&base[..], &admitting, &[found, Depths(depths)]].concat());
        let particles =
            swarm.map_or_else(|| gpu.storage::<gpu_data::Particle>("no particles", 1), |own| own.particles.clone());
        let lights = [Colors(colors), Relief(normals), ShadowMap(shadows), DepthSampler];
        let shaping = [Order(&order), Strokes(&strokes), guide, Particles(&particles)];
        Self {
            listers,
            place,
            in_picture: swarm.map(offer).into_iter().chain(bands.map(trace)).collect(),
            review: gpu.kernel(
                ["budget", "review"],
                &[],
                &[Counts(&counts), Tally(&tally), Order(&sources), Cells(&chosen)],
            ),
            scan: gpu.kernel(["scan"; 2], &[], &[Counts(&counts)]),
            fill_buckets: gpu.kernel(
                ["shape", "fill_buckets"],
                &[],
                &[Counts(&counts), Seeds(&seeds), Tally(&tally), Order(&order), Draw(&shapes)],
            ),
            shape: gpu.kernel(["shape"; 2], constants, &[&copying[..], &lights, &shaping].concat()),
            strokes,
            tally,
            counts,
            chosen,
            sources,
            shapes,
            room,
        }
    }

    /// Starts a frame of at most `room` strokes, whose anchors or spheres come as `rows` rows of `threads` each.
    pub fn prepare(&self, gpu: &Gpu, room: u32, threads: usize, rows: usize) {
        let (room, born_max) = (room.min(self.room as u32), (BORN_FOR_EACH * self.room) as u32);
        let tally = gpu_data::Tally { room, born_max, widening: 1.0, ..Default::default() };
        gpu.queue.write_buffer(&self.tally, 0, bytemuck::bytes_of(&tally));
        let workgroups = [(threads, rows), (swarm::THREADS, 1)]
            .map(|(threads, rows)| [threads.div_ceil(WORKGROUP_SIZE) as u32, rows as u32, 1]);
        gpu.queue.write_buffer(&self.sources, 0, bytemuck::bytes_of(&workgroups));
    }

    /// Takes the strokes of an `earlier` pass out of this one's room.
    pub fn count_in(&self, encoder: &mut Encoder, earlier: &Self) {
        let (from, to) = (offset_of!(gpu_data::Tally, seeds), offset_of!(gpu_data::Tally, spent));
        encoder.copy_buffer_to_buffer(&earlier.tally, from as u64, &self.tally, to as u64, size_of::<u32>() as u64);
    }

    /// Chooses and shapes the strokes of `passes`, which share one budget.
    pub fn record(encoder: &mut Encoder, passes: &[&Self]) {
        let Some(first) = passes.first() else { return };
        encoder.clear_buffer(&first.chosen, 0, None);
        passes.iter().for_each(|own| encoder.clear_buffer(&own.counts, 0, None));
        for round in 0..=REVIEWS {
            if round > 0 {
                let (from, len) = (offset_of!(gpu_data::Tally, seeds) as u64, size_of::<u32>() as u64);
                for (at, own) in (0..).zip(passes) {
                    encoder.copy_buffer_to_buffer(&own.tally, from, &first.chosen, at * len, len);
                }
                passes[1..]
                    .iter()
                    .for_each(|own| encoder.copy_buffer_to_buffer(&first.chosen, 0, &own.chosen, 0, None));
            }
            for (_, work) in passes.iter().flat_map(|own| &own.listers) {
                encoder.clear_buffer(work, 0, Some(size_of::<u32>() as u64));
            }
            let mut pass = encoder.compute_pass("place");
            passes.iter().for_each(|own| own.choose(&mut pass, round > 0));
        }
        let mut pass = encoder.compute_pass("shape");
        for own in passes {
            own.scan.run(&mut pass, 1, 1);
            own.fill_buckets.run(&mut pass, own.room, 1);
            own.shape.run_indirect(&mut pass, &own.shapes, 0);
        }
    }

    fn choose(&self, pass: &mut wgpu::ComputePass, is_again: bool) {
        if is_again {
            self.review.run(pass, 1, 1);
        }
        let mut work = &self.sources;
        for (lister, listed) in &self.listers {
            lister.run_indirect(pass, work, 0);
            work = listed;
        }
        self.place.iter().for_each(|place| place.run_indirect(pass, work, 0));
        self.in_picture.iter().for_each(|own| own.run_indirect(pass, &self.sources, size_of::<[u32; 3]>()));
    }
}
