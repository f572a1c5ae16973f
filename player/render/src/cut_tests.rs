//! The GPU's cut, in which each sphere decides alone, against a plain walk down the tree.

use std::collections::{BTreeSet, HashMap};
use std::f32::consts::FRAC_PI_2;
use std::sync::atomic::Ordering;
use std::time::Duration;

use impasto_formats::asset::{Asset, PAGE_NODES_MAX};
use impasto_formats::style::Style;
use nalgebra::Vector3;

use crate::frame::{self, Lens};
use crate::gpu::Gpu;
use crate::passes::cut::CutPass;
use crate::pool::{Pool, Room, Selection, Sight};
use crate::readback::read_buffer;
use crate::tube::{LEAVES, LEVELS, Tube};
use crate::{Camera, Shot};

/// A sphere's level, and its Morton number there.
type Id = (u8, u32);

struct Rig {
    gpu: Gpu,
    pool: Pool,
    cut: CutPass,
    /// The same asset, for the test's own reading.
    asset: Asset,
    source: Tube,
    last: Selection,
}

pub fn device() -> (wgpu::Device, wgpu::Queue) {
    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    let adapter = pollster::block_on(instance.request_adapter(&Default::default()));
    pollster::block_on(adapter.expect("a GPU driver; run ./dev test").request_device(&Default::default())).unwrap()
}

impl Rig {
    fn new(source: Tube, slots: usize) -> Self {
        let (device, queue) = device();
        let features = crate::uniforms::features(source.apart().manifest(), &Style::default());
        let gpu = Gpu::new(&device, &queue).with_features(&features);
        let room = Room { slots, copies: 1, rows: slots, models: 1 };
        let pool = Pool::new(&gpu, Asset::open(source.clone()).unwrap().into(), Default::default(), room);
        let cut = CutPass::new(&gpu, &pool);
        Self { cut, gpu, pool, asset: source.apart(), source, last: Selection::default() }
    }

    /// Without transitions, a sphere is culled by its own bounds alone.
    fn gpu_cut(&mut self, shot: &Shot) -> BTreeSet<Id> {
        let mut style = Style::default();
        style.transition = false;
        let (lens, manifest) = (Lens::new(shot, [4, 3]), self.asset.manifest());
        let stage = crate::Stage::from(manifest);
        let (frame, look) =
            (frame::of_stage(&stage, &[], &style, shot, &lens), crate::uniforms::resolve(manifest, &style, &[]));
        self.gpu.queue.write_buffer(&self.gpu.frame, 0, bytemuck::bytes_of(&frame));
        self.gpu.queue.write_buffer(&self.gpu.look, 0, bytemuck::bytes_of(&look));
        let shadow_spacing = 1.01 * f64::from(manifest.spacing_at(stage.shadow_level(manifest, 1.0)));
        let (copies, finest) = (&[nalgebra::Similarity3::identity()], frame::SURFACE_SPACING);
        let sight = Sight { lens: &lens, copies, finest, shadow_spacing, slack: 0.0 };
        let selection = self.pool.select(&self.gpu, &sight, shot.elapsed).unwrap().unwrap();
        let mut encoder = self.gpu.encoder();
        self.cut.record(&mut encoder, selection.pages.len());
        self.gpu.submit(encoder);

        let marks: Vec<u32> = read_buffer(&self.gpu.device, &self.gpu.queue, &self.cut.marks).unwrap();
        let mut cut = BTreeSet::new();
        for (branch, marks) in selection.branches.iter().zip(marks.chunks(PAGE_NODES_MAX / 32)) {
            let nodes = self.asset.page(branch).unwrap().nodes.into_iter().enumerate();
            cut.extend(
                nodes
                    .filter(|(index, _)| marks[index / 32] >> (index % 32) & 1 == 1)
                    .map(|(_, node)| (branch.page.level, node.region)),
            );
        }
        let draw: Vec<u32> = read_buffer(&self.gpu.device, &self.gpu.queue, &self.cut.draw).unwrap();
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
            .map(|(branch, page)| (branch.page.from_end, page.arrival))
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
    let lens = Lens::new(shot, [4, 3]);
    let (mut cut, mut opened) = (BTreeSet::new(), BTreeSet::from([(LEVELS as u8, 0)]));
    let mut pending = vec![asset.root()];
    while let Some(branch) = pending.pop() {
        let (page, level) = (asset.page(&branch).unwrap(), branch.page.level);
        for node in page.nodes.iter() {
            if !opened.contains(&(level + 1, node.region / 4)) {
                continue;
            }
            let centre = lens.view(node.centre.into());
            let away = (lens.view_from_world * Vector3::from(node.normal).cast()).dot(&centre.normalize()).asin();
            let faces_away =
                !node.two_sided && node.cone + 0.12 < FRAC_PI_2 && away > f64::from(node.cone) + 0.12 + slack;
            if level > 0
                && frame::SURFACE_SPACING * lens.world_per_picture(centre.z) < asset.manifest().spacing_at(level).into()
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
        let bytes_read = |rig: &Rig| crate::Model::bytes_read([&rig.pool.model].into_iter());
        let read = bytes_read(&rig);
        while rig.step_to(&streamed(shot)) < 0.201 && rig.last.is_changing {}
        assert!(!rig.last.is_changing && bytes_read(&rig) > read);
    }
    // Frames that wait have no memory, so there the fade must follow from the view.
    assert_eq!(rig.gpu_cut(&first), cut);
    assert!((1..60).all(|step| rig.step_to(&shot(20.0, 30.0 + f64::from(step), 1.2)) < 0.1));
}
