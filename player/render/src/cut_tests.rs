//! The GPU's cut, in which each sphere decides alone, against a plain walk down the tree.

use std::collections::BTreeSet;
use std::f32::consts::{FRAC_PI_2, TAU};
use std::io::Cursor;

use impasto_formats::asset::*;
use impasto_formats::style::Style;
use nalgebra::Vector3;

use crate::gpu::Gpu;
use crate::passes::{Pipelines, cut::CutPass};
use crate::pool::Pool;
use crate::readback::read_buffer;
use crate::scene::{self, Lens};
use crate::{Camera, Shot};

const LEVELS: u32 = 9;
const LEAVES: u32 = 1 << (2 * (LEVELS - 1));
/// A sphere's level, and its Morton number there. The tests keep the latter in `region`.
type Id = (u8, u32);

/// A full quadtree on a tube of radius 1 that runs along Z, in pages of 256 spheres.
fn tube(two_sided: bool) -> Asset {
    let spacing = TAU / 256.0;
    let outline = vec![[-1.0, -1.0, -3.2], [1.0, 1.0, 3.2]];
    let mut writer = AssetWriter::new(Manifest {
        spacing,
        points: LEAVES.into(),
        staging: Staging { outline, ..Staging::default() },
        ..Manifest::default()
    });
    let mut below: Vec<PageRef> = Vec::new();
    for level in 0..LEVELS {
        let (count, size) = (LEAVES >> (2 * level), spacing * (1 << level) as f32);
        let fan = below.len() / count.div_ceil(256) as usize;
        let node = |number: u32| {
            let along = |axis: u32| {
                ((0..16).map(|bit| (number >> (2 * bit + axis) & 1) << bit).sum::<u32>() as f32 + 0.5) * size
            };
            let (sin, cos) = along(0).sin_cos();
            Node {
                centre: [cos, sin, along(1) - TAU / 2.0],
                size,
                radius: 0.75 * size,
                normal: [cos, sin, 0.0],
                cone: size / 2.0,
                two_sided,
                direction: [0.0, 0.0, 1.0],
                region: number,
                rank: number as u8 % 4,
                child_page: (level > 0).then_some((number % 256 * fan as u32 / 256) as u8),
                ..Node::default()
            }
        };
        let page = |first: u32| {
            let mut nodes: Vec<Node> = (first..count.min(first + 256)).map(node).collect();
            let origin = nodes.iter().map(|node| Vector3::from(node.centre)).sum::<Vector3<f32>>() / nodes.len() as f32;
            nodes.iter_mut().for_each(|node| node.centre = (Vector3::from(node.centre) - origin).into());
            let radius = nodes.iter().map(|node| Vector3::from(node.centre).norm() + 3.0 * size).fold(0.0, f32::max);
            let children = below[first as usize / 256 * fan..][..fan].to_vec();
            writer.encode(&Page { origin: origin.cast().into(), nodes, children }, level as u8, radius)
        };
        let pages = (0..count).step_by(256).map(page).collect();
        below = writer.push_level(pages);
    }
    let mut bytes = Vec::new();
    writer.finish(&[Region::default()], &mut bytes).unwrap();
    Asset::open(Cursor::new(bytes)).unwrap()
}

struct Rig {
    gpu: Gpu,
    pool: Pool,
    cut: CutPass,
}

impl Rig {
    fn new(asset: Asset, slots: usize) -> Self {
        let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
        let adapter =
            pollster::block_on(instance.request_adapter(&Default::default())).expect("a GPU driver; run ./dev test");
        let (device, queue) = pollster::block_on(adapter.request_device(&Default::default())).unwrap();
        let gpu = Gpu::new(&device, &queue);
        let pool = Pool::with_slots(&gpu, asset, slots);
        Self { cut: CutPass::new(&gpu, &Pipelines::new(&gpu, wgpu::TextureFormat::Rgba8Unorm), &pool), gpu, pool }
    }

    /// Without transitions, a sphere is culled by its own bounds alone.
    fn gpu_cut(&mut self, shot: &Shot) -> BTreeSet<Id> {
        let mut style = Style::default();
        style.transition = false;
        let (lens, manifest) = (Lens::new(shot, [4, 3]), self.pool.asset.manifest());
        let (frame, look) = (scene::frame(manifest, &style, shot, &lens, [4, 3]), scene::look(manifest, &style));
        self.gpu.queue.write_buffer(&self.gpu.frame, 0, bytemuck::bytes_of(&frame));
        self.gpu.queue.write_buffer(&self.gpu.look, 0, bytemuck::bytes_of(&look));
        let selection = self
            .pool
            .select(&self.gpu, &lens, frame.surface_spacing.into(), shot.page_budget.unwrap_or(usize::MAX))
            .unwrap();
        let mut encoder = self.gpu.device.create_command_encoder(&Default::default());
        self.cut.record(&mut encoder, selection.pages.len());
        self.gpu.queue.submit([encoder.finish()]);

        let marks: Vec<u32> = read_buffer(&self.gpu.device, &self.gpu.queue, &self.cut.marks).unwrap();
        let mut cut = BTreeSet::new();
        for (reference, marks) in selection.references.iter().zip(marks.chunks(PAGE_NODES_MAX / 32)) {
            let nodes = self.pool.asset.page(reference).unwrap().nodes.into_iter().enumerate();
            cut.extend(
                nodes
                    .filter(|(index, _)| marks[index / 32] >> (index % 32) & 1 == 1)
                    .map(|(_, node)| (reference.level, node.region)),
            );
        }
        let draw: Vec<u32> = read_buffer(&self.gpu.device, &self.gpu.queue, &self.cut.draw).unwrap();
        assert_eq!(draw[0] as usize, 3 * cut.len());
        cut
    }
}

/// Chi and Lee's traversal. `slack` widens the culling tests, or narrows them if negative, by more
/// than the GPU's rounding.
fn cpu_cut(asset: &mut Asset, shot: &Shot, slack: f64) -> BTreeSet<Id> {
    let lens = Lens::new(shot, [4, 3]);
    let (mut cut, mut opened) = (BTreeSet::new(), BTreeSet::from([(LEVELS as u8, 0)]));
    let mut pending = vec![asset.manifest().root];
    while let Some(reference) = pending.pop() {
        let (page, level) = (asset.page(&reference).unwrap(), reference.level);
        for node in page.nodes.iter() {
            if !opened.contains(&(level + 1, node.region / 4)) {
                continue;
            }
            let centre = lens.view(Vector3::from(page.origin) + Vector3::from(node.centre).cast());
            let away = (lens.view_from_world * Vector3::from(node.normal).cast()).dot(&centre.normalize()).asin();
            let faces_away =
                !node.two_sided && node.cone + 0.12 < FRAC_PI_2 && away > f64::from(node.cone) + 0.12 + slack;
            if level > 0
                && scene::SURFACE_SPACING * lens.world_per_picture(centre.z) < asset.manifest().spacing_at(level).into()
            {
                opened.insert((level, node.region));
            } else if lens.sees(&centre, f64::from(node.radius) * (1.25 + slack)) && !faces_away {
                cut.insert((level, node.region));
            }
        }
        pending.extend(page.children);
    }
    cut
}

fn shot(distance: f64, yaw: f64, zoom: f64) -> Shot {
    Shot::new(Camera { target: [0.1, 0.3, 0.5], distance, yaw, pitch: 17.0, zoom })
}

fn assert_covers_every_leaf_once(cut: &BTreeSet<Id>) {
    let mut times = vec![0; LEAVES as usize];
    for &(level, number) in cut {
        times[(number as usize) << (2 * level)..][..1 << (2 * level)].iter_mut().for_each(|count| *count += 1);
    }
    assert!(times.iter().all(|&count| count == 1));
}

#[test]
fn the_gpu_cut_equals_the_cpu_cut() {
    let mut rig = Rig::new(tube(false), 400);
    for shot in [
        shot(26.0, 20.0, 1.0),
        shot(6.0, 25.0, 0.12),
        shot(40.0, 80.0, 9.0),
        shot(2.0, 5.0, 0.1),
        shot(900.0, 200.0, 1.0),
    ] {
        let gpu = rig.gpu_cut(&shot);
        let (least, most) = (cpu_cut(&mut rig.pool.asset, &shot, -0.03), cpu_cut(&mut rig.pool.asset, &shot, 0.03));
        assert!(
            least.is_subset(&gpu) && gpu.is_subset(&most),
            "{shot:?}: {} ≤ {} ≤ {}",
            least.len(),
            gpu.len(),
            most.len()
        );
        assert!(least.len() * 4 > most.len() * 3, "the bounds say little");
    }
}

#[test]
fn any_cut_covers_every_leaf_once() {
    let mut rig = Rig::new(tube(true), 400);
    let mut mixes_levels = false;
    for distance in (0..24).map(|step| 5.0 * 1.4f64.powi(step)) {
        let cut = rig.gpu_cut(&shot(distance, 30.0, 0.1));
        assert_covers_every_leaf_once(&cut);
        mixes_levels |= cut.first().unwrap().0 != cut.last().unwrap().0;
    }
    assert!(mixes_levels);
}

#[test]
fn a_cut_is_whole_while_pages_are_missing_and_after_eviction() {
    let mut rig = Rig::new(tube(true), 60);
    let budgeted = Shot { page_budget: Some(7), ..shot(20.0, 30.0, 1.2) };
    let cuts: Vec<_> = (0..10).map(|_| rig.gpu_cut(&budgeted)).collect();
    cuts.iter().for_each(assert_covers_every_leaf_once);
    assert!(cuts[0].len() < cuts[4].len());

    let read = rig.pool.asset.bytes_read();
    rig.gpu_cut(&shot(20.0, 210.0, 1.2));
    assert!(rig.pool.asset.bytes_read() > read);
    assert_eq!(rig.gpu_cut(&shot(20.0, 30.0, 1.2)), cuts[9]);
}
