//! The GPU's cut, in which each node decides alone, against a plain walk down the tree.

use std::collections::{BTreeSet, HashMap};
use std::f32::consts::FRAC_PI_2;
use std::sync::atomic::Ordering;
use std::time::Duration;

use impasto_formats::asset::{Asset, Node, PAGE_NODES_MAX};
use impasto_formats::style::Style;
use nalgebra::Vector3;

use super::support::device;
use super::test_asset::{LEAVES, LEVELS, Tube};
use crate::frustum::Frustum;
use crate::gpu::readback::read_buffer;
use crate::gpu::{Encoder, Gpu};
use crate::resources::LodCut;
use crate::state::frame_uniforms;
use crate::streaming::{DrawnPages, FIRST_FRAME_BYTES, LodQuery, PagePool, SPLAT_SPACING};
use crate::style::GpuStyle;
use crate::surface::lod_cut;
use crate::{Camera, Model, Shot, Stage};

/// A node's level, and its Morton number there.
type NodeId = (u8, u32);

/// Runs the page pool and the pass `lod_cut`, and nothing else.
struct CutRunner {
    gpu: Gpu,
    style: GpuStyle,
    model: Model,
    pool: PagePool,
    slots: usize,
    /// The same asset, for the test's own reading.
    asset: Asset,
    source: Tube,
    last: DrawnPages,
}

impl CutRunner {
    fn new(source: Tube, slots: usize) -> Self {
        let (device, queue) = device();
        let gpu = Gpu::new(&device, &queue, true);
        let model = Model::from(Asset::open(source.clone()).unwrap());
        // Without transitions, a node is culled by its own bounds alone.
        let mut style = Style::default();
        style.transition = false;
        let style = GpuStyle::new(&gpu, model.manifest(), &style.into(), &[]);
        let pool = PagePool::new(&gpu, model.clone(), Default::default());
        Self { gpu, style, model, pool, slots, asset: source.open(), source, last: DrawnPages::default() }
    }

    fn gpu_cut(&mut self, shot: &Shot) -> BTreeSet<NodeId> {
        let gpu = &self.gpu;
        let manifest = self.model.manifest();
        let frustum = Frustum::new(&shot.camera, [4, 3]);
        gpu.bindings.camera.write(&gpu.queue, &frame_uniforms::camera(shot, &frustum));
        let query = LodQuery {
            frustum: &frustum,
            copies: &[nalgebra::Similarity3::identity()],
            finest_spacing: SPLAT_SPACING,
            shadow_spacing: 1.01 * f64::from(manifest.spacing_at(Stage::from(manifest).shadow_level(manifest, 1.0))),
            pose_offset_max: 0.0,
        };
        self.pool.resize(gpu, self.slots, &query);
        let drawn = self.pool.select(gpu, &query, shot.elapsed, FIRST_FRAME_BYTES).unwrap().unwrap();
        let buffers = LodCut::new(gpu, &self.pool.capacity(), manifest.points);
        let mut encoder = Encoder::new(gpu);
        lod_cut::record(&mut encoder, &self.style.bindings, self.pool.buffers(), drawn.pages.len(), &buffers);
        encoder.submit();
        gpu.end_frame();

        let cut_bits: Vec<u32> = read_buffer(&gpu.device, &gpu.queue, &buffers.cut_bits).unwrap();
        let mut cut = BTreeSet::new();
        for (branch, cut_bits) in drawn.branches.iter().zip(cut_bits.chunks(PAGE_NODES_MAX / 32)) {
            for (index, node) in self.asset.page(branch).unwrap().nodes.iter().enumerate() {
                if (cut_bits[index / 32] >> (index % 32)) & 1 == 1 {
                    cut.insert((branch.page.level, node.region));
                }
            }
        }
        let draw_arguments: Vec<u32> = read_buffer(&gpu.device, &gpu.queue, &buffers.draw_arguments).unwrap();
        assert_eq!(draw_arguments[0] as usize, 3 * cut.len());
        self.last = drawn;
        cut
    }

    /// How far each page of the last frame has faded in.
    fn fades(&self) -> HashMap<u64, f32> {
        let pages = self.last.branches.iter().zip(&self.last.pages);
        pages.map(|(branch, page)| (branch.page.from_end, page.fade_in)).collect()
    }

    /// Runs the frame of `shot`, and returns the most that any page has faded since the last one.
    fn step_to(&mut self, shot: &Shot) -> f32 {
        let before = self.fades();
        assert_covers_every_leaf_once(&self.gpu_cut(shot));
        let after = self.fades();
        let change = |page| (before.get(page).unwrap_or(&0.0) - after.get(page).unwrap_or(&0.0)).abs();
        before.keys().chain(after.keys()).map(change).fold(0.0, f32::max)
    }

    fn bytes_read(&self) -> u64 {
        Model::bytes_read(std::iter::once(&self.model))
    }
}

/// The margins of `lod_cut.wgsl`: on a cone of normals, in radians, and as a factor on a node's radius.
const CONE_MARGIN: f32 = 0.12;
const RADIUS_MARGIN: f64 = 1.25;
/// A streamed frame takes a fifth of the time of a fade.
const FRAME_TIME: Duration = Duration::from_millis(50);
const FADE_STEP_MAX: f32 = 0.201;

/// Whether a node is neither outside the frustum nor facing away. `slack` widens both tests, or narrows them if it is
/// negative, by more than the GPU's rounding.
fn is_visible(node: &Node, frustum: &Frustum, slack: f64) -> bool {
    let centre = frustum.in_view(node.centre.into());
    let normal = frustum.view_from_world * Vector3::from(node.normal).cast();
    let angle_away = normal.dot(&centre.normalize()).asin();
    let cone = node.cone + CONE_MARGIN;
    let faces_away = !node.two_sided && cone < FRAC_PI_2 && angle_away > f64::from(cone) + slack;
    !faces_away && frustum.sees(&centre, f64::from(node.radius) * (RADIUS_MARGIN + slack))
}

/// The traversal of Chi and Lee 2006, from the root down.
fn cpu_cut(asset: &mut Asset, shot: &Shot, slack: f64) -> BTreeSet<NodeId> {
    let frustum = Frustum::new(&shot.camera, [4, 3]);
    let mut cut = BTreeSet::new();
    // The nodes that are too coarse, starting with an imagined parent of the root.
    let mut refined = BTreeSet::from([(LEVELS as u8, 0)]);
    let mut pending = vec![asset.root()];
    while let Some(branch) = pending.pop() {
        let page = asset.page(&branch).unwrap();
        let level = branch.page.level;
        let spacing = f64::from(asset.manifest().spacing_at(level));
        for node in &page.nodes {
            if !refined.contains(&(level + 1, node.region / 4)) {
                continue;
            }
            let wanted_spacing = SPLAT_SPACING * frustum.world_per_picture(frustum.in_view(node.centre.into()).z);
            if level > 0 && wanted_spacing < spacing {
                refined.insert((level, node.region));
            } else if is_visible(node, &frustum, slack) {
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

fn streamed(shot: Shot) -> Shot {
    Shot { elapsed: Some(FRAME_TIME), ..shot }
}

fn assert_covers_every_leaf_once(cut: &BTreeSet<NodeId>) {
    let mut times_covered = vec![0; LEAVES as usize];
    for &(level, number) in cut {
        let leaf_count = 1 << (2 * level);
        for times in &mut times_covered[number as usize * leaf_count..][..leaf_count] {
            *times += 1;
        }
    }
    assert!(times_covered.iter().all(|&times| times == 1));
}

#[test]
fn the_gpu_cut_equals_the_cpu_cut() {
    let mut runner = CutRunner::new(Tube::new(false), 500);
    for shot in [
        shot(26.0, 20.0, 1.0),
        shot(6.0, 25.0, 0.12),
        shot(40.0, 80.0, 9.0),
        shot(2.0, 5.0, 0.1),
        shot(900.0, 200.0, 1.0),
    ] {
        let gpu = runner.gpu_cut(&shot);
        let least = cpu_cut(&mut runner.asset, &shot, -0.03);
        let most = cpu_cut(&mut runner.asset, &shot, 0.03);
        assert!(least.is_subset(&gpu), "{shot:?}: the GPU left out nodes");
        assert!(gpu.is_subset(&most), "{shot:?}: the GPU took too many nodes");
        assert!(least.len() * 4 > most.len() * 3, "the bounds say little");
    }
}

#[test]
fn any_cut_covers_every_leaf_once() {
    let mut runner = CutRunner::new(Tube::new(true), 500);
    let mut has_mixed_levels = false;
    for distance in (0..24).map(|step| 5.0 * 1.4f64.powi(step)) {
        let cut = runner.gpu_cut(&shot(distance, 30.0, 0.1));
        assert_covers_every_leaf_once(&cut);
        has_mixed_levels |= cut.first().unwrap().0 != cut.last().unwrap().0;
    }
    assert!(has_mixed_levels);
}

#[test]
fn a_stream_paints_while_its_source_is_stalled_and_then_fades_to_the_waited_frame() {
    let mut runner = CutRunner::new(Tube::new(true), 500);
    let near = shot(20.0, 30.0, 1.2);
    let coarse = runner.gpu_cut(&streamed(shot(900.0, 30.0, 1.0)));
    assert!(coarse.len() < LEAVES as usize / 2);

    runner.source.is_stalled.store(true, Ordering::Relaxed);
    for _ in 0..3 {
        assert_eq!(runner.gpu_cut(&streamed(near)).len(), runner.gpu_cut(&streamed(near)).len());
        assert!(runner.last.is_changing);
    }
    runner.source.is_stalled.store(false, Ordering::Relaxed);
    while runner.last.is_changing {
        assert!(runner.step_to(&streamed(near)) < FADE_STEP_MAX);
    }
    assert_eq!(runner.gpu_cut(&streamed(near)), CutRunner::new(Tube::new(true), 500).gpu_cut(&near));
}

#[test]
fn in_a_full_pool_pages_fade_before_they_are_evicted() {
    let mut runner = CutRunner::new(Tube::new(true), 200);
    let front = shot(20.0, 30.0, 1.2);
    let front_cut = runner.gpu_cut(&front);
    assert!(runner.fades().values().any(|&fade| fade < 1.0), "the pool is not full");

    // The camera jumps to the far side, and back.
    for shot in [shot(20.0, 210.0, 1.2), front] {
        let bytes_before = runner.bytes_read();
        loop {
            assert!(runner.step_to(&streamed(shot)) < FADE_STEP_MAX);
            if !runner.last.is_changing {
                break;
            }
        }
        assert!(runner.bytes_read() > bytes_before);
    }
    // Frames that wait for their pages have no memory, so in those the fade must follow from the view.
    assert_eq!(runner.gpu_cut(&front), front_cut);
    for step in 1..60 {
        assert!(runner.step_to(&shot(20.0, 30.0 + f64::from(step), 1.2)) < 0.1);
    }
}
