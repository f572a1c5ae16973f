//! The pages on the GPU: a fixed pool of slots, filled by a loader, in which pages fade in and out.

mod link;
mod loader;
mod walk;

use std::collections::HashMap;
use std::sync::Arc;
use std::time::Duration;

use impasto_formats::asset::{AssetError, Manifest, PAGE_NODES_MAX};
use nalgebra::Vector3;

use crate::Model;
use crate::gpu::Gpu;
use crate::gpu_data;
use crate::scene::Lens;
use crate::zones::Zones;
use link::Estate;
use loader::{Arrival, Loader};
use walk::{Visit, Walk};

pub use link::birth;

/// Room for a million spheres, in 64 MiB. A single model in full view needs about half of that.
const SLOTS_MAX: u64 = 512;
/// The first frame of a stream waits for this many bytes of pages, so that it is already a painting.
const FIRST_FRAME_BYTES: u64 = 512 << 10;
const FADE: Duration = Duration::from_millis(250);
/// However slow the frames, a fade takes more than one.
const FADE_STEP_MAX: f32 = 0.5;

type PageKey = u64;

fn key(estate: &Estate) -> PageKey {
    estate.branch.page.from_end
}

struct Resident {
    slot: usize,
    origin: Vector3<f64>,
    count: usize,
    children: Vec<Arc<Estate>>,
    /// How far it has faded in over its parent.
    shown: f32,
    /// The last walk that met it.
    used: u64,
}

/// The pages of one frame, in an order that depends on the view alone.
#[derive(Default)]
pub struct Selection {
    pub pages: Vec<gpu_data::Page>,
    /// Whether a page is still to come or to fade, and whether one of those casts shadows.
    pub is_changing: bool,
    pub are_casters_changing: bool,
    /// About how far the nearest surface is.
    pub clearance: f64,
    #[cfg(test)]
    pub branches: Vec<impasto_formats::asset::Branch>,
}

impl Selection {
    pub fn spheres(&self) -> usize {
        self.pages.iter().map(|page| page.count as usize).sum()
    }
}

pub struct Pool {
    pub manifest: Manifest,
    pub nodes: wgpu::Buffer,
    pub pages: wgpu::Buffer,
    pub slots: usize,
    /// An animated model's spheres as they were baked, and their ties. `nodes` are then posed from those.
    pub unposed: Option<[wgpu::Buffer; 2]>,
    root: Arc<Estate>,
    loader: Loader,
    resident: HashMap<PageKey, Resident>,
    walks: u64,
}

impl Pool {
    pub fn new(gpu: &Gpu, model: Model, zones: Zones) -> Self {
        let slots = model.manifest().pages.clamp(1, SLOTS_MAX);
        Self::with_slots(gpu, model, zones, slots as usize)
    }

    pub fn with_slots(gpu: &Gpu, model: Model, zones: Zones, slots: usize) -> Self {
        let (Model { asset, manifest, animation }, room) = (model, slots * PAGE_NODES_MAX);
        let unposed =
            || [gpu.storage::<gpu_data::Node>("unposed", room), gpu.storage::<[gpu_data::Tie; 2]>("ties", room)];
        Self {
            manifest,
            nodes: gpu.storage::<gpu_data::Node>("nodes", room),
            pages: gpu.storage::<gpu_data::Page>("pages", slots),
            slots,
            unposed: animation.is_some().then(unposed),
            root: Arc::new(Estate::root(&asset)),
            loader: Loader::start(asset, zones, animation),
            resident: HashMap::new(),
            walks: 0,
        }
    }

    pub fn bytes_read(&self) -> u64 {
        self.loader.bytes_read()
    }

    /// Tells the GPU which pages to visit for cuts as fine as `finest` picture heights.
    ///
    /// With a time `elapsed` since the last frame, it uses what has arrived. Without, it waits for all.
    pub fn select(
        &mut self,
        gpu: &Gpu,
        lens: &Lens,
        finest: f64,
        elapsed: Option<Duration>,
    ) -> Result<Selection, AssetError> {
        let is_first = self.resident.is_empty();
        // Pages that were on their way may take any slot but those of the last frame.
        self.admit(gpu, self.loader.take())?;
        let (visits, step) = match elapsed {
            None => (self.wait(gpu, lens, finest, u64::MAX)?, 1.0),
            Some(_) if is_first => (self.wait(gpu, lens, finest, FIRST_FRAME_BYTES)?, 1.0),
            Some(elapsed) => (self.walk(lens, finest), elapsed.div_duration_f32(FADE).min(FADE_STEP_MAX)),
        };
        // Asking for nothing during the first frame keeps it to its bytes. The next follows at once.
        if elapsed.is_some() && !is_first {
            let room = self.slots - (visits.len() - self.missing(&visits).count());
            self.loader
                .want(&self.missing(&visits).take(room).map(|visit| Arc::clone(&visit.estate)).collect::<Vec<_>>());
        }
        self.fade(&visits, step);
        let selection = self.describe(&visits, lens);
        gpu.queue.write_buffer(&self.pages, 0, bytemuck::cast_slice(&selection.pages));
        Ok(selection)
    }

    fn walk(&mut self, lens: &Lens, finest: f64) -> Vec<Visit> {
        let visits = Walk { manifest: &self.manifest, resident: &self.resident, lens, finest, slots: self.slots }
            .run(&self.root);
        self.walks += 1;
        for visit in &visits {
            self.resident.entry(key(&visit.estate)).and_modify(|resident| resident.used = self.walks);
        }
        visits
    }

    fn missing<'a>(&self, visits: &'a [Visit]) -> impl Iterator<Item = &'a Visit> {
        visits.iter().filter(|visit| !self.resident.contains_key(&key(&visit.estate)))
    }

    /// Loads what the view needs, or the most urgent `bytes` of it.
    fn wait(&mut self, gpu: &Gpu, lens: &Lens, finest: f64, mut bytes: u64) -> Result<Vec<Visit>, AssetError> {
        // What earlier frames showed must have no say in this one.
        self.resident.values_mut().for_each(|resident| resident.shown = 0.0);
        loop {
            let visits = self.walk(lens, finest);
            let fits = |visit: &&Visit| {
                bytes = bytes.saturating_sub(visit.estate.branch.page.len.into());
                bytes > 0 || visit.parent.is_none()
            };
            let batch = self.missing(&visits).filter(|visit| visit.is_needed).take_while(fits);
            let batch: Vec<_> = batch.map(|visit| Arc::clone(&visit.estate)).collect();
            if batch.is_empty() {
                return Ok(visits);
            }
            self.loader.want(&batch);
            while let Some(arrivals) = Some(self.loader.wait_and_take()).filter(|arrivals| !arrivals.is_empty()) {
                self.admit(gpu, arrivals)?;
                // Uploads would else pile up in staging buffers until the frame is submitted.
                gpu.queue.submit([]);
                _ = gpu.device.poll(wgpu::PollType::Poll);
            }
        }
    }

    fn admit(&mut self, gpu: &Gpu, arrivals: Vec<Arrival>) -> Result<(), AssetError> {
        for (key, page) in arrivals {
            let page = page?;
            let Some(slot) = (!self.resident.contains_key(&key)).then(|| self.free_slot()).flatten() else { continue };
            let first = slot * PAGE_NODES_MAX;
            let nodes = self.unposed.as_ref().map_or(&self.nodes, |[nodes, _]| nodes);
            gpu.queue.write_buffer(
                nodes,
                (first * size_of::<gpu_data::Node>()) as u64,
                bytemuck::cast_slice(&page.nodes),
            );
            if let Some([_, ties]) = &self.unposed {
                let offset = first * size_of::<[gpu_data::Tie; 2]>();
                gpu.queue.write_buffer(ties, offset as u64, bytemuck::cast_slice(&page.ties));
            }
            let (origin, count, children) = (page.origin, page.nodes.len(), page.children);
            self.resident.insert(key, Resident { slot, origin, count, children, shown: 0.0, used: self.walks });
        }
        Ok(())
    }

    /// Evicts the page that has gone unused longest, but none that is in use. Of equals, a child goes
    /// before its parent, since it lies nearer the end of the file.
    fn free_slot(&mut self) -> Option<usize> {
        if self.resident.len() < self.slots {
            return Some(self.resident.len());
        }
        let (used, key) = self.resident.iter().map(|(key, resident)| (resident.used, *key)).min()?;
        Some((used < self.walks).then(|| self.resident.remove(&key))??.slot)
    }

    /// Moves each page towards its aim. Spheres morph from their parents, so a page shows only while its
    /// parent shows fully, and a parent waits for its children to leave.
    fn fade(&mut self, visits: &[Visit], step: f32) {
        let shown = |visit: &Visit| self.resident.get(&key(&visit.estate)).map(|resident| resident.shown);
        let mut floors = vec![0.0; visits.len()];
        for (row, _) in visits.iter().filter(|visit| shown(visit) > Some(0.0)).filter_map(|visit| visit.parent) {
            floors[row] = shown(&visits[row]).unwrap_or(0.0);
        }
        let mut now = vec![0.0; visits.len()];
        for (row, visit) in visits.iter().enumerate() {
            let Some(resident) = self.resident.get_mut(&key(&visit.estate)) else { continue };
            now[row] = match visit.parent {
                None => 1.0,
                Some((parent, _)) if now[parent] < 1.0 => 0.0,
                // No cut reaches it yet, so it can change at once unseen.
                Some(_) if !visit.is_needed => visit.aim,
                Some(_) => visit.aim.clamp(resident.shown - step, resident.shown + step).max(floors[row]),
            };
            resident.shown = now[row];
        }
    }

    /// The pages that show, relative to the camera.
    fn describe(&self, visits: &[Visit], lens: &Lens) -> Selection {
        let mut selection = Selection { clearance: f64::INFINITY, ..Selection::default() };
        let (mut rows, mut ends) = (vec![0; visits.len()], Vec::new());
        for (number, visit) in visits.iter().enumerate().filter(|(_, visit)| visit.is_needed) {
            let own = self.resident.get(&key(&visit.estate));
            let is_changing = own.map_or(0.0, |own| own.shown) != visit.aim;
            selection.is_changing |= is_changing;
            selection.are_casters_changing |= is_changing && visit.urgency.is_infinite();
            let Some(own) = own.filter(|own| own.shown > 0.0) else { continue };
            let (page, mut parent) = (&visit.estate.branch.page, own);
            if let Some((above, child)) = visit.parent {
                selection.pages[rows[above]].children_ready |= 1 << child;
                (parent, ends[rows[above]]) = (&self.resident[&key(&visits[above].estate)], f64::INFINITY);
            }
            let radius = f64::from(page.radius);
            ends.push(((Vector3::from(page.centre) - lens.eye).norm() - 0.5 * radius).max(0.2 * radius));
            rows[number] = selection.pages.len();
            selection.pages.push(gpu_data::Page {
                origin: (own.origin - lens.eye).cast().into(),
                spacing: self.manifest.spacing_at(page.level),
                parent_origin: (parent.origin - lens.eye).cast().into(),
                count: own.count as u32,
                first_node: (own.slot * PAGE_NODES_MAX) as u32,
                first_parent: (parent.slot * PAGE_NODES_MAX) as u32,
                children_ready: visit.unreached,
                level: page.level.into(),
                arrival: own.shown,
                place: own.origin.cast().into(),
            });
            #[cfg(test)]
            selection.branches.push(visit.estate.branch.clone());
        }
        selection.clearance = ends.into_iter().fold(f64::INFINITY, f64::min);
        selection
    }
}
