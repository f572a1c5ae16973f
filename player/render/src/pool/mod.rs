//! The pages on the GPU: a fixed pool of slots, filled by a loader, in which pages fade in and out.

mod describe;
mod link;
#[cfg_attr(target_family = "wasm", path = "poller.rs")]
mod loader;
mod walk;

use std::collections::{HashMap, HashSet};
use std::sync::Arc;
use std::time::Duration;

use impasto_formats::asset::{AssetError, PAGE_NODES_MAX};
use nalgebra::Vector3;

use crate::frame::Lens;
use crate::gpu::Gpu;
use crate::placement::WorldFromModel;
use crate::touches::Ball;
use crate::{Model, gpu_data};
use link::{Estate, Linked};
use loader::Loader;
use walk::{Visit, Walk};

pub use describe::Selection;
pub use link::{Edits, birth, snorm};

/// Room for a million spheres, in 64 MiB, for all models together. One model in full view needs about half of that.
pub const SLOTS_MAX: usize = 512;
/// The most pages that a frame draws of one model, with each counted once for every copy.
pub const ROWS_MAX: usize = 4096;
/// The first frame of a stream waits for this many bytes of pages, so that it is already a painting.
const FIRST_FRAME_BYTES: u64 = 512 << 10;
const FADE: Duration = Duration::from_millis(250);
/// However slow the frames, a fade takes more than one.
const FADE_STEP_MAX: f32 = 0.5;

type PageKey = u64;
type Arrival = (PageKey, Result<Linked, AssetError>);

fn key(estate: &Estate) -> PageKey {
    estate.branch.page.from_end
}

struct Resident {
    slot: usize,
    origin: Vector3<f64>,
    count: usize,
    bytes: u64,
    children: Vec<Arc<Estate>>,
    ball: Ball,
    /// Whether an edit has changed it, so that it must be loaded again. It is painted as it is until then.
    is_stale: bool,
    /// How far it has faded in over its parent, in each copy.
    shown: Vec<f32>,
    /// The last walk that met it.
    used: u64,
}

/// What a pool can hold.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Room {
    pub slots: usize,
    pub copies: usize,
    pub rows: usize,
    /// How many models share the bytes of the first frame.
    pub models: usize,
}

/// What decides the pages of a frame.
#[derive(Clone, Copy)]
pub struct Sight<'a> {
    pub lens: &'a Lens,
    pub copies: &'a [WorldFromModel],
    /// The finest spacing of any cut, in picture heights.
    pub finest: f64,
    /// That of the shadows' cut, in the world.
    pub shadow_spacing: f64,
    /// The farthest that any of an animated model is from where it was baked.
    pub slack: f64,
}

pub struct Pool {
    pub model: Model,
    pub room: Room,
    pub nodes: wgpu::Buffer,
    pub pages: wgpu::Buffer,
    /// An animated model's spheres as they were baked, and their ties. `nodes` are then posed from those.
    pub unposed: Option<[wgpu::Buffer; 2]>,
    edits: Arc<Edits>,
    root: Arc<Estate>,
    loader: Loader,
    resident: HashMap<PageKey, Resident>,
    /// A stream reports a page that cannot be read once, and goes on without it.
    failed: HashSet<PageKey>,
    trouble: Option<AssetError>,
    has_begun: bool,
    walks: u64,
}

impl Pool {
    pub fn new(gpu: &Gpu, model: Model, edits: Arc<Edits>, room: Room) -> Self {
        let nodes = room.slots * PAGE_NODES_MAX;
        let unposed =
            || [gpu.storage::<gpu_data::Node>("unposed", nodes), gpu.storage::<[gpu_data::Tie; 2]>("ties", nodes)];
        Self {
            nodes: gpu.storage::<gpu_data::Node>("nodes", nodes),
            pages: gpu.storage::<gpu_data::Page>("pages", room.rows),
            unposed: model.animation.is_some().then(unposed),
            root: Arc::new(Estate::root(&model)),
            loader: Loader::start(model.clone()),
            resident: HashMap::new(),
            failed: HashSet::new(),
            trouble: None,
            has_begun: false,
            walks: 0,
            model,
            room,
            edits,
        }
    }

    /// The spheres as they were baked.
    pub fn at_rest(&self) -> &wgpu::Buffer {
        self.unposed.as_ref().map_or(&self.nodes, |[nodes, _]| nodes)
    }

    /// The most spheres that a frame can visit.
    pub fn spheres_max(&self) -> usize {
        self.room.rows * PAGE_NODES_MAX
    }

    /// Has the pages that `edits` change loaded again.
    pub fn edit(&mut self, edits: Arc<Edits>) {
        let has_other_zones = edits.zones != self.edits.zones;
        for resident in self.resident.values_mut() {
            resident.is_stale |= has_other_zones || edits.touches.differ_in(&self.edits.touches, resident.ball);
        }
        self.edits = edits;
    }

    /// Chooses the pages of a frame, and tells the GPU of them.
    ///
    /// With a time `elapsed` since the last frame, it uses what has arrived. Without, it waits for all. In a
    /// browser nothing can wait, and `None` says to ask again.
    pub fn select(
        &mut self,
        gpu: &Gpu,
        sight: &Sight,
        elapsed: Option<Duration>,
    ) -> Result<Option<Selection>, AssetError> {
        if elapsed.is_none() {
            self.failed.clear();
        }
        // Pages that were on their way may take any slot but those of the last frame.
        let arrivals = self.loader.take();
        self.admit(gpu, arrivals);
        self.report(self.has_begun)?;
        let (visits, step) = match elapsed {
            None => (self.wait(gpu, sight, u64::MAX), 1.0),
            // Asking for nothing more keeps the first frame to its bytes. The next follows at once.
            Some(_) if !self.has_begun => (self.wait(gpu, sight, FIRST_FRAME_BYTES / self.room.models as u64), 1.0),
            Some(elapsed) => {
                let visits = self.walk(sight);
                self.loader.want(&self.missing(visits.iter()), &self.edits);
                (Some(visits), elapsed.div_duration_f32(FADE).min(FADE_STEP_MAX))
            }
        };
        // A stream's first frame goes without a damaged page if it can, and the next one reports it.
        self.report(elapsed.is_none() || self.resident.is_empty())?;
        let Some(visits) = visits else { return Ok(None) };
        self.has_begun = true;
        self.fade(&visits, step);
        let mut selection = self.describe(&visits, sight);
        selection.is_changing |= self.trouble.is_some();
        gpu.queue.write_buffer(&self.pages, 0, bytemuck::cast_slice(&selection.pages));
        Ok(Some(selection))
    }

    fn report(&mut self, is_due: bool) -> Result<(), AssetError> {
        self.trouble.take_if(|_| is_due).map_or(Ok(()), Err)
    }

    fn walk(&mut self, sight: &Sight) -> Vec<Visit> {
        let walk = Walk { manifest: self.model.manifest(), resident: &self.resident, sight, room: self.room };
        let visits = walk.run(&self.root);
        self.walks += 1;
        for visit in &visits {
            self.resident.entry(key(&visit.estate)).and_modify(|resident| resident.used = self.walks);
        }
        visits
    }

    fn is_missing(&self, page: PageKey) -> bool {
        self.resident.get(&page).is_none_or(|resident| resident.is_stale) && !self.failed.contains(&page)
    }

    /// The pages of `visits` that are to be loaded, as far as there are slots for them.
    fn missing<'a>(&self, visits: impl Iterator<Item = &'a Visit>) -> Vec<Arc<Estate>> {
        let (mut seen, in_use) = (HashSet::new(), self.resident.values().filter(|own| own.used == self.walks).count());
        let mut free = 0..self.room.slots - in_use;
        let mut fits = |page| self.resident.contains_key(&page) || free.next().is_some();
        let pages = visits.map(|visit| &visit.estate);
        pages.filter(|page| self.is_missing(key(page)) && seen.insert(key(page)) && fits(key(page))).cloned().collect()
    }

    /// Loads what the view needs, or the most urgent `bytes` of it.
    fn wait(&mut self, gpu: &Gpu, sight: &Sight, bytes: u64) -> Option<Vec<Visit>> {
        // What earlier frames showed must have no say in this one.
        self.resident.values_mut().for_each(|resident| resident.shown.fill(0.0));
        loop {
            let visits = self.walk(sight);
            let mut left = bytes.saturating_sub(self.resident.values().map(|resident| resident.bytes).sum());
            let fits = |estate: &Arc<Estate>| {
                left = left.saturating_sub(estate.branch.page.len.into());
                left > 0 || self.resident.is_empty()
            };
            let needed = self.missing(visits.iter().filter(|visit| visit.is_needed));
            let batch: Vec<_> = needed.into_iter().take_while(fits).collect();
            if batch.is_empty() {
                return Some(visits);
            }
            self.loader.want(&batch, &self.edits);
            let mut arrivals = self.loader.wait_and_take();
            if arrivals.is_empty() {
                return None;
            }
            while !arrivals.is_empty() {
                self.admit(gpu, arrivals);
                // Uploads would else pile up in staging buffers until the frame is submitted.
                gpu.queue.submit([]);
                _ = gpu.device.poll(wgpu::PollType::Poll);
                arrivals = self.loader.wait_and_take();
            }
        }
    }

    fn admit(&mut self, gpu: &Gpu, arrivals: Vec<Arrival>) {
        for (key, page) in arrivals {
            match page {
                Ok(page) => self.upload(gpu, key, page),
                Err(error) => {
                    self.failed.insert(key);
                    self.trouble.get_or_insert(error);
                }
            }
        }
    }

    fn upload(
        &mut self,
        gpu: &Gpu,
        key: PageKey,
        Linked { origin, ball, bytes, edits, nodes, ties, children }: Linked,
    ) {
        let earlier = self.resident.remove(&key).map(|earlier| (earlier.slot, earlier.shown));
        let Some((slot, shown)) = earlier.or_else(|| Some((self.free_slot()?, vec![0.0; self.room.copies]))) else {
            return;
        };
        let first = (slot * PAGE_NODES_MAX) as u64;
        gpu.queue.write_buffer(
            self.at_rest(),
            first * size_of::<gpu_data::Node>() as u64,
            bytemuck::cast_slice(&nodes),
        );
        if let Some([_, all]) = &self.unposed {
            gpu.queue.write_buffer(all, first * size_of::<[gpu_data::Tie; 2]>() as u64, bytemuck::cast_slice(&ties));
        }
        let is_stale = !Arc::ptr_eq(&edits, &self.edits);
        let (count, used) = (nodes.len(), self.walks);
        self.resident.insert(key, Resident { slot, origin, count, bytes, children, ball, is_stale, shown, used });
    }

    /// Evicts the page that has gone unused longest, but none that is in use. Of equals, a child goes
    /// before its parent, since it lies nearer the end of the file.
    fn free_slot(&mut self) -> Option<usize> {
        if self.resident.len() < self.room.slots {
            return Some(self.resident.len());
        }
        let (used, key) = self.resident.iter().map(|(key, resident)| (resident.used, *key)).min()?;
        Some((used < self.walks).then(|| self.resident.remove(&key))??.slot)
    }

    /// Moves each page towards its aim. Spheres morph from their parents, so a page shows only while its
    /// parent shows fully, and a parent waits for its children to leave.
    fn fade(&mut self, visits: &[Visit], step: f32) {
        let shown = |visit: &Visit| self.resident.get(&key(&visit.estate)).map(|resident| resident.shown[visit.copy]);
        let mut floors = vec![0.0; visits.len()];
        for (row, _) in visits.iter().filter(|visit| shown(visit) > Some(0.0)).filter_map(|visit| visit.parent) {
            floors[row] = shown(&visits[row]).unwrap_or(0.0);
        }
        let mut now = vec![0.0; visits.len()];
        for (row, visit) in visits.iter().enumerate() {
            let Some(resident) = self.resident.get_mut(&key(&visit.estate)) else { continue };
            let shown = &mut resident.shown[visit.copy];
            now[row] = match visit.parent {
                None => 1.0,
                Some((parent, _)) if now[parent] < 1.0 => 0.0,
                // No cut reaches it yet, so it can change at once unseen.
                Some(_) if !visit.is_needed => visit.aim,
                Some(_) => visit.aim.clamp(*shown - step, *shown + step).max(floors[row]),
            };
            *shown = now[row];
        }
    }
}
