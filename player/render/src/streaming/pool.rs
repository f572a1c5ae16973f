//! One model's pages on the GPU: a pool of slots, filled by a loader, in which pages fade in and out.

use std::cmp::Reverse;
use std::collections::{HashMap, HashSet};
use std::sync::Arc;
use std::time::Duration;

use impasto_formats::asset::AssetError;

use super::buffers::PageBuffers;
use super::capacity::Capacity;
use super::decode::{DecodedPage, Edits, LoadResult};
use super::drawn_pages::DrawnPages;
use super::fade::fade_pages;
use super::loader::Loader;
use super::query::LodQuery;
use super::request::{PageKey, PageRequest};
use super::resident::{ResidentPage, ResidentPages};
use super::walk::{Visit, Walk};
use crate::gpu::{Encoder, Gpu};
use crate::model::Model;

/// The first frame of a stream waits for this many bytes of all models' pages, so that it is already a painting.
pub const FIRST_FRAME_BYTES: u64 = 512 << 10;
const FADE_TIME: Duration = Duration::from_millis(250);
/// However slow the frames, a fade takes more than one.
const FADE_STEP_MAX: f32 = 0.5;

pub struct PagePool {
    model: Model,
    capacity: Capacity,
    buffers: PageBuffers,
    /// The resident pages always have the slots from 0 up, with no gaps.
    resident: ResidentPages,
    root: Arc<PageRequest>,
    edits: Arc<Edits>,
    loader: Loader,
    /// The pages that could not be read. A stream reports such a page once, and goes on without it.
    failed: HashSet<PageKey>,
    unreported_error: Option<AssetError>,
    has_painted: bool,
    walk_count: u64,
}

impl PagePool {
    /// A pool of one slot. The first frame gives it its size, once all models are known.
    pub fn new(gpu: &Gpu, model: Model, edits: Arc<Edits>) -> Self {
        let capacity = Capacity { slots: 1, copies: 1 };
        Self {
            capacity,
            buffers: PageBuffers::new(gpu, &capacity, model.animation.is_some()),
            resident: ResidentPages::new(),
            root: Arc::new(PageRequest::root(model.root())),
            edits,
            loader: Loader::start(model.clone()),
            failed: HashSet::new(),
            unreported_error: None,
            has_painted: false,
            walk_count: 0,
            model,
        }
    }

    pub fn capacity(&self) -> Capacity {
        self.capacity
    }

    pub fn buffers(&self) -> &PageBuffers {
        &self.buffers
    }

    pub fn edits(&self) -> &Edits {
        &self.edits
    }

    /// Has the pages that `edits` change loaded again.
    pub fn edit(&mut self, edits: Edits) {
        let has_other_zones = edits.zones != self.edits.zones;
        for page in self.resident.values_mut() {
            page.is_stale |= has_other_zones || edits.touches.differ_in(&self.edits.touches, page.ball);
        }
        self.edits = Arc::new(edits);
    }

    /// Gives the pool `slots` slots, and room for the copies of `query`. Resident pages stay, as far as they fit.
    pub fn resize(&mut self, gpu: &Gpu, slots: usize, query: &LodQuery) {
        // The room for copies doubles and never shrinks, so that a count which changes every frame allocates little.
        let copies = query.copies.len().next_power_of_two().max(self.capacity.copies);
        let old = std::mem::replace(&mut self.capacity, Capacity { slots, copies });
        if copies != old.copies {
            for page in self.resident.values_mut() {
                page.fade_in.resize(copies, 0.0);
            }
        }
        if slots != old.slots {
            self.move_pages_to_new_buffers(gpu, query);
        } else if self.capacity.drawn_pages() != old.drawn_pages() {
            self.buffers.pages = PageBuffers::page_list(gpu, &self.capacity);
        }
    }

    /// Copies resident pages on the GPU into buffers of the present capacity, and drops those that do not fit.
    fn move_pages_to_new_buffers(&mut self, gpu: &Gpu, query: &LodQuery) {
        let mut urgency_ranks = HashMap::new();
        for (rank, visit) in self.walk(query).iter().enumerate() {
            urgency_ranks.entry(visit.request.key()).or_insert(rank);
        }
        // The pages that the view wants come first, and the others in the reverse of the order of eviction.
        let mut pages: Vec<_> = self.resident.drain().collect();
        pages.sort_by_key(|(key, page)| {
            (urgency_ranks.get(key).map_or(usize::MAX, |rank| *rank), Reverse((page.last_walk, *key)))
        });
        pages.truncate(self.capacity.slots);

        let buffers = PageBuffers::new(gpu, &self.capacity, self.model.animation.is_some());
        let mut encoder = Encoder::new(gpu);
        for (slot, (key, page)) in pages.into_iter().enumerate() {
            buffers.copy_page(&mut encoder, slot, &self.buffers, page.slot);
            self.resident.insert(key, ResidentPage { slot, ..page });
        }
        encoder.submit();
        self.buffers = buffers;
        gpu.drop_bind_groups();
    }

    /// Chooses the pages of a frame, and tells the GPU of them.
    ///
    /// With a time `elapsed` since the last frame, it uses the pages that have arrived, though the first such frame
    /// waits for `first_frame_bytes` of them. With `None`, it waits for all. A browser cannot wait, and there a result
    /// of `None` says to ask again.
    pub fn select(
        &mut self,
        gpu: &Gpu,
        query: &LodQuery,
        elapsed: Option<Duration>,
        first_frame_bytes: u64,
    ) -> Result<Option<DrawnPages>, AssetError> {
        if elapsed.is_none() {
            self.failed.clear();
        }
        // This comes before the walk, so arrivals may take any slot but those of the previous frame.
        let arrivals = self.loader.take();
        self.admit(gpu, arrivals);
        if self.has_painted {
            self.report_error()?;
        }

        let mut fade_step = 1.0;
        let visits = match elapsed {
            None => self.wait_for_pages(gpu, query, u64::MAX),
            Some(_) if !self.has_painted => self.wait_for_pages(gpu, query, first_frame_bytes),
            Some(elapsed) => {
                fade_step = elapsed.div_duration_f32(FADE_TIME).min(FADE_STEP_MAX);
                let visits = self.walk(query);
                self.loader.want(&self.pages_to_load(visits.iter()), &self.edits);
                Some(visits)
            }
        };
        // A stream's first frame goes without a damaged page if it can, and the next frame reports the page.
        if elapsed.is_none() || self.resident.is_empty() {
            self.report_error()?;
        }
        let Some(visits) = visits else { return Ok(None) };
        self.has_painted = true;

        fade_pages(&mut self.resident, &visits, fade_step);
        let is_missing = |key| self.is_missing(key);
        let mut drawn =
            DrawnPages::new(self.model.manifest(), query, &self.capacity, &self.resident, &visits, is_missing);
        drawn.is_changing |= self.unreported_error.is_some();
        gpu.write(&self.buffers.pages, &drawn.pages);
        Ok(Some(drawn))
    }

    fn report_error(&mut self) -> Result<(), AssetError> {
        self.unreported_error.take().map_or(Ok(()), Err)
    }

    /// The pages that the view wants, most urgent first. Those that are resident are marked as in use.
    fn walk(&mut self, query: &LodQuery) -> Vec<Visit> {
        let walk = Walk { manifest: self.model.manifest(), resident: &self.resident, query, capacity: self.capacity };
        let visits = walk.run(&self.root);
        self.walk_count += 1;
        for visit in &visits {
            if let Some(page) = self.resident.get_mut(&visit.request.key()) {
                page.last_walk = self.walk_count;
            }
        }
        visits
    }

    fn is_missing(&self, key: PageKey) -> bool {
        self.resident.get(&key).is_none_or(|page| page.is_stale) && !self.failed.contains(&key)
    }

    /// The missing pages among `visits`, each once, as far as there are slots for them.
    fn pages_to_load<'a>(&self, visits: impl Iterator<Item = &'a Visit>) -> Vec<Arc<PageRequest>> {
        let slots_in_use = self.resident.values().filter(|page| page.last_walk == self.walk_count).count();
        let mut free_slots = self.capacity.slots - slots_in_use;
        let mut seen = HashSet::new();
        let mut requests = Vec::new();
        for Visit { request, .. } in visits {
            if !self.is_missing(request.key()) || !seen.insert(request.key()) {
                continue;
            }
            // A stale page is loaded again into the slot that it has.
            if !self.resident.contains_key(&request.key()) {
                if free_slots == 0 {
                    continue;
                }
                free_slots -= 1;
            }
            requests.push(Arc::clone(request));
        }
        requests
    }

    /// Loads the pages that the view needs, or the most urgent `bytes_max` of them. Returns `None` if they are on
    /// their way but cannot be waited for.
    fn wait_for_pages(&mut self, gpu: &Gpu, query: &LodQuery, bytes_max: u64) -> Option<Vec<Visit>> {
        // What earlier frames showed must have no effect on this one.
        for page in self.resident.values_mut() {
            page.fade_in.fill(0.0);
        }
        // Each round finds the children of the pages that the round before loaded.
        loop {
            let visits = self.walk(query);
            let needed = self.pages_to_load(visits.iter().filter(|visit| visit.is_needed));
            let batch = self.within_bytes(needed, bytes_max);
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
                // Without a submit, uploads would pile up in staging buffers until the frame is painted.
                gpu.queue.submit([]);
                _ = gpu.device.poll(wgpu::PollType::Poll);
                arrivals = self.loader.wait_and_take();
            }
        }
    }

    /// The first of `requests`, as far as the resident pages stay under `bytes_max` with them. The root always fits.
    fn within_bytes(&self, requests: Vec<Arc<PageRequest>>, bytes_max: u64) -> Vec<Arc<PageRequest>> {
        let mut total: u64 = self.resident.values().map(|page| page.bytes).sum();
        let fits = |request: &Arc<PageRequest>| {
            total += u64::from(request.branch.page.len);
            total < bytes_max || self.resident.is_empty()
        };
        requests.into_iter().take_while(fits).collect()
    }

    fn admit(&mut self, gpu: &Gpu, arrivals: Vec<LoadResult>) {
        for (key, page) in arrivals {
            match page {
                Ok(page) => self.upload(gpu, key, page),
                Err(error) => {
                    self.failed.insert(key);
                    self.unreported_error.get_or_insert(error);
                }
            }
        }
    }

    /// Puts a page into a slot on the GPU, or drops it if every slot is in use.
    fn upload(&mut self, gpu: &Gpu, key: PageKey, page: DecodedPage) {
        let (slot, fade_in) = if let Some(stale) = self.resident.remove(&key) {
            (stale.slot, stale.fade_in)
        } else if let Some(slot) = self.free_slot() {
            (slot, vec![0.0; self.capacity.copies])
        } else {
            return;
        };
        self.buffers.upload(gpu, slot, &page.nodes, &page.skin_bindings);
        let resident = ResidentPage {
            slot,
            origin: page.origin,
            node_count: page.nodes.len(),
            bytes: page.bytes,
            children: page.children,
            ball: page.ball,
            // The edits may have changed while the page was on its way.
            is_stale: !Arc::ptr_eq(&page.edits, &self.edits),
            fade_in,
            last_walk: self.walk_count,
        };
        self.resident.insert(key, resident);
    }

    /// An empty slot, or that of the page which has gone unused longest. Among equals a child is evicted before its
    /// parent, since its key is smaller. `None` if the latest walk visited every page.
    fn free_slot(&mut self) -> Option<usize> {
        if self.resident.len() < self.capacity.slots {
            return Some(self.resident.len());
        }
        let (last_walk, key) = self.resident.iter().map(|(key, page)| (page.last_walk, *key)).min()?;
        if last_walk == self.walk_count {
            return None;
        }
        self.resident.remove(&key).map(|evicted| evicted.slot)
    }
}
