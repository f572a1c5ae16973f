//! The GPU's cut, in which each sphere decides alone, against a plain walk down the tree.

use std::collections::{BTreeSet, HashMap};
use std::f32::consts::FRAC_PI_2;
use std::sync::atomic::Ordering;
use std::time::Duration;

use impasto_formats::asset::{Asset, PAGE_NODES_MAX};
use impasto_formats::style::Style;
use nalgebra::Vector3;

use super::support::device;
use super::test_asset::{LEAVES, LEVELS, Tube};
use crate::frustum::Frustum;
use crate::gpu::readback::read_buffer;
use crate::gpu::{Encoder, Gpu};
use crate::resources::LodCut;
use crate::state::frame_uniforms;
use crate::streaming::{FIRST_FRAME_BYTES, LodQuery, PagePool, SPLAT_SPACING, Selection};
use crate::style::GpuStyle;
use crate::surface::lod_cut;
use crate::{Camera, Model, Shot, Stage};

/// A sphere's level, and its Morton number there.
type Id = (u8, u32);

struct Rig {
    gpu: Gpu,
    style: GpuStyle,
    model: Model,
    pool: PagePool,
    slots: usize,
    /// The same asset, for the test's own reading.
    asset: Asset,
    source: Tube,
    last: Selection,
}

impl Rig {
    fn new(source: Tube, slots: usize) -> Self {
        let (device, queue) = device();
        let gpu = Gpu::new(&device, &queue, true);
        let model = Model::from(Asset::open(source.clone()).unwrap());
        // Without transitions, a node is culled by its own bounds alone.
        let mut style = Style::default();
        style.transition = false;
        let style = GpuStyle::new(&gpu, model.manifest(), &style.into(), &[]);
        let pool = PagePool::new(&gpu, model.clone(), Default::default());
        Self { gpu, style, model, pool, slots, asset: source.apart(), source, last: Selection::default() }
    }

    fn gpu_cut(&mut self, shot: &Shot) -> BTreeSet<Id> {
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
        let selection = self.pool.select(gpu, &query, shot.elapsed, FIRST_FRAME_BYTES).unwrap().unwrap();
        let buffers = LodCut::new(gpu, &self.pool.capacity(), manifest.points);
        let mut encoder = Encoder::new(gpu);
        lod_cut::record(&mut encoder, &self.style.bindings, self.pool.buffers(), selection.pages.len(), &buffers);
        encoder.submit();
        gpu.end_frame();

        let marks: Vec<u32> = read_buffer(&self.gpu.device, &self.gpu.queue, &buffers.marks).unwrap();
        let mut cut = BTreeSet::new();
        for (branch, marks) in selection.branches.iter().zip(marks.chunks(PAGE_NODES_MAX / 32)) {
            let nodes = self.asset.page(branch).unwrap().nodes.into_iter().enumerate();
            cut.extend(
                nodes
                    .filter(|(index, _)| marks[index / 32] >> (index % 32) & 1 == 1)
                    .map(|(_, node)| (branch.page.level, node.region)),
            );
        }
        let draw: Vec<u32> = read_buffer(&self.gpu.device, &self.gpu.queue, &buffers.draw_arguments).unwrap();
        assert_eq!(draw[0] as usize, 3 * cut.len());
        self.last = selection;
        cut
    }

    /// How far each page of the last frame has faded in.
    fn arrivals(&self) -> HashMap<u64, f32> {
        self.last
            .branches
            .iter()
            .zip(&self.last.pages)
            .map(|(branch, page)| (branch.page.from_end, page.fade_in))
            .collect()
    }

    /// The most that any page fades from the last frame to that of `shot`.
    fn step_to(&mut self, shot: &Shot) -> f32 {
        let before = self.arrivals();
        assert_covers_every_leaf_once(&self.gpu_cut(shot));
        let after = self.arrivals();
        let change = |page| (before.get(page).unwrap_or(&0.0) - after.get(page).unwrap_or(&0.0)).abs();
        before.keys().chain(after.keys()).map(change).fold(0.0, f32::max)
    }
}

/// Chi and Lee's traversal. `slack` widens the culling tests, or narrows them if negative, by more
/// than the GPU's rounding.
fn cpu_cut(asset: &mut Asset, shot: &Shot, slack: f64) -> BTreeSet<Id> {
    let frustum = Frustum::new(&shot.camera, [4, 3]);
    let (mut cut, mut opened) = (BTreeSet::new(), BTreeSet::from([(LEVELS as u8, 0)]));
    let mut pending = vec![asset.root()];
    while let Some(branch) = pending.pop() {
        let (page, level) = (asset.page(&branch).unwrap(), branch.page.level);
        for node in page.nodes.iter() {
            if !opened.contains(&(level + 1, node.region / 4)) {
                continue;
            }
            let centre = frustum.in_view(node.centre.into());
            let away = (frustum.view_from_world * Vector3::from(node.normal).cast()).dot(&centre.normalize()).asin();
            let faces_away =
                !node.two_sided && node.cone + 0.12 < FRAC_PI_2 && away > f64::from(node.cone) + 0.12 + slack;
            if level > 0
                && SPLAT_SPACING * frustum.world_per_picture(centre.z) < asset.manifest().spacing_at(level).into()
            {
                opened.insert((level, node.region));
            } else if frustum.sees(&centre, f64::from(node.radius) * (1.25 + slack)) && !faces_away {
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
    let mut rig = Rig::new(Tube::new(false), 500);
    for shot in [
        shot(26.0, 20.0, 1.0),
        shot(6.0, 25.0, 0.12),
        shot(40.0, 80.0, 9.0),
        shot(2.0, 5.0, 0.1),
        shot(900.0, 200.0, 1.0),
    ] {
        let gpu = rig.gpu_cut(&shot);
        let (least, most) = (cpu_cut(&mut rig.asset, &shot, -0.03), cpu_cut(&mut rig.asset, &shot, 0.03));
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
    let mut rig = Rig::new(Tube::new(true), 500);
    let mut mixes_levels = false;
    for distance in (0..24).map(|step| 5.0 * 1.4f64.powi(step)) {
        let cut = rig.gpu_cut(&shot(distance, 30.0, 0.1));
        assert_covers_every_leaf_once(&cut);
        mixes_levels |= cut.first().unwrap().0 != cut.last().unwrap().0;
    }
    assert!(mixes_levels);
}

fn streamed(shot: Shot) -> Shot {
    Shot { elapsed: Some(Duration::from_millis(50)), ..shot }
}

#[test]
fn a_stream_paints_while_its_source_is_stalled_and_then_fades_to_the_waited_frame() {
    let (mut rig, near) = (Rig::new(Tube::new(true), 500), shot(20.0, 30.0, 1.2));
    let coarse = rig.gpu_cut(&streamed(shot(900.0, 30.0, 1.0)));
    rig.source.is_stalled.store(true, Ordering::Relaxed);
    for _ in 0..3 {
        assert_eq!(rig.gpu_cut(&streamed(near)).len(), rig.gpu_cut(&streamed(near)).len());
        assert!(rig.last.is_changing && coarse.len() < LEAVES as usize / 2);
    }
    rig.source.is_stalled.store(false, Ordering::Relaxed);
    while rig.last.is_changing {
        assert!(rig.step_to(&streamed(near)) < 0.201);
    }
    assert_eq!(rig.gpu_cut(&streamed(near)), Rig::new(Tube::new(true), 500).gpu_cut(&near));
}

#[test]
fn in_a_full_pool_pages_fade_before_they_are_evicted() {
    let (mut rig, first) = (Rig::new(Tube::new(true), 200), shot(20.0, 30.0, 1.2));
    let cut = rig.gpu_cut(&first);
    assert!(rig.arrivals().values().any(|&arrival| arrival < 1.0), "the pool is not full");

    // A cut to the far side, and back.
    for shot in [shot(20.0, 210.0, 1.2), first] {
        let bytes_read = |rig: &Rig| Model::bytes_read([&rig.model].into_iter());
        let read = bytes_read(&rig);
        while rig.step_to(&streamed(shot)) < 0.201 && rig.last.is_changing {}
        assert!(!rig.last.is_changing && bytes_read(&rig) > read);
    }
    // Frames that wait have no memory, so there the fade must follow from the view.
    assert_eq!(rig.gpu_cut(&first), cut);
    assert!((1..60).all(|step| rig.step_to(&shot(20.0, 30.0 + f64::from(step), 1.2)) < 0.1));
}
