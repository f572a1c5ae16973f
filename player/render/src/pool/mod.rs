//! The pages on the GPU: which a frame needs, loading them, and a fixed pool of slots to hold them.

mod link;

use std::collections::{BinaryHeap, HashMap};

use impasto_formats::asset::{Asset, AssetError, PAGE_NODES_MAX, PageRef};
use nalgebra::Vector3;

use crate::camera::bounding_ball;
use crate::gpu::Gpu;
use crate::gpu_data;
use crate::scene::{Lens, shadow_level};
use link::Bequest;

pub use link::birth;

/// With this many slots the pool is 128 MiB, the largest binding that WebGPU promises.
const SLOTS_MAX: usize = 1024;

/// A page's level and offset.
type PageKey = (u8, u64);

fn key(page: &PageRef) -> PageKey {
    (page.level, page.offset)
}

struct Resident {
    slot: usize,
    origin: Vector3<f64>,
    count: usize,
    children: Vec<PageRef>,
    bequests: Vec<Vec<Bequest>>,
    /// The last frame that used it.
    used: u64,
}

/// A page that a frame wants. The one whose absence would look coarsest comes first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Request {
    /// The bits of a float that is not negative, which sort as it does.
    urgency: u64,
    /// Its parent's row in the frame's list, and which child of that it is.
    row: usize,
    child: usize,
}

/// The pages of one frame, in an order that depends on the view alone.
#[derive(Default)]
pub struct Selection {
    pub pages: Vec<gpu_data::Page>,
    pub references: Vec<PageRef>,
    /// Whether a page was left for a later frame to load.
    pub is_partial: bool,
}

pub struct Pool {
    pub asset: Asset,
    pub nodes: wgpu::Buffer,
    pub pages: wgpu::Buffer,
    pub slots: usize,
    resident: HashMap<PageKey, Resident>,
    free_slots: Vec<usize>,
    /// The centre and radius of what is framed.
    ball: (Vector3<f64>, f64),
    frame: u64,
}

impl Pool {
    pub fn new(gpu: &Gpu, asset: Asset) -> Self {
        // Pages are over half full on average, except on the top levels and where leaves end.
        let manifest = asset.manifest();
        let slots =
            (manifest.nodes() / (PAGE_NODES_MAX as u64 / 4) + 2 * manifest.levels.len() as u64).min(SLOTS_MAX as u64);
        Self::with_slots(gpu, asset, slots as usize)
    }

    pub fn with_slots(gpu: &Gpu, asset: Asset, slots: usize) -> Self {
        Self {
            nodes: gpu.storage::<gpu_data::Node>("nodes", slots * PAGE_NODES_MAX),
            pages: gpu.storage::<gpu_data::Page>("pages", slots),
            slots,
            resident: HashMap::new(),
            free_slots: (0..slots).collect(),
            ball: bounding_ball(asset.manifest()),
            frame: 0,
            asset,
        }
    }

    /// Loads what cuts as fine as `finest` picture heights need, at most `budget` pages of it, and
    /// tells the GPU which pages to visit.
    pub fn select(&mut self, gpu: &Gpu, lens: &Lens, finest: f64, mut budget: usize) -> Result<Selection, AssetError> {
        self.frame += 1;
        let shadow_level = shadow_level(self.asset.manifest());
        let mut selection = Selection::default();
        let mut requests = BinaryHeap::new();
        let mut next = Some((self.asset.manifest().root, None::<Request>));
        while let Some((page, request)) = next.take().filter(|_| selection.pages.len() < self.slots) {
            let parent = request.as_ref().map(|request| (key(&selection.references[request.row]), request.child));
            let is_loaded = self.resident.contains_key(&key(&page));
            if is_loaded || budget > 0 || parent.is_none() {
                if !is_loaded {
                    self.load(gpu, &page, parent)?;
                    budget = budget.saturating_sub(1);
                }
                let mut entry = self.visit(&page, parent.map(|(parent, _)| parent), lens);
                for (child, reference) in self.resident[&key(&page)].children.iter().enumerate() {
                    let (centre, radius) = (lens.view(reference.centre.into()), f64::from(reference.radius));
                    let coarseness = f64::from(entry.spacing) / lens.world_per_picture(centre.z - radius);
                    let casts = reference.level >= shadow_level
                        && (Vector3::from(reference.centre) - self.ball.0).norm() < radius + 1.5 * self.ball.1;
                    // The margin covers the GPU's rounding.
                    if casts || coarseness * 1.001 > finest && lens.sees(&centre, radius) {
                        // Casters come first, so that a full pool never takes a shadow away.
                        let urgency =
                            if casts { u64::MAX - u64::from(u8::MAX - reference.level) } else { coarseness.to_bits() };
                        requests.push(Request { urgency, row: selection.pages.len(), child });
                    } else {
                        entry.children_ready |= 1 << child;
                    }
                }
                if let Some(request) = request {
                    selection.pages[request.row].children_ready |= 1 << request.child;
                }
                selection.pages.push(entry);
                selection.references.push(page);
            } else {
                selection.is_partial = true;
            }
            next = requests.pop().map(|request| {
                (self.resident[&key(&selection.references[request.row])].children[request.child], Some(request))
            });
        }
        gpu.queue.write_buffer(&self.pages, 0, bytemuck::cast_slice(&selection.pages));
        Ok(selection)
    }

    /// Keeps a loaded page for this frame, and describes it relative to the camera.
    fn visit(&mut self, page: &PageRef, parent: Option<PageKey>, lens: &Lens) -> gpu_data::Page {
        self.resident.entry(key(page)).and_modify(|resident| resident.used = self.frame);
        let (own, parent) = (&self.resident[&key(page)], &self.resident[&parent.unwrap_or(key(page))]);
        gpu_data::Page {
            origin: (own.origin - lens.eye).cast().into(),
            spacing: self.asset.manifest().spacing_at(page.level),
            parent_origin: (parent.origin - lens.eye).cast().into(),
            count: own.count as u32,
            first_node: (own.slot * PAGE_NODES_MAX) as u32,
            first_parent: (parent.slot * PAGE_NODES_MAX) as u32,
            children_ready: 0,
            level: page.level.into(),
        }
    }

    fn load(&mut self, gpu: &Gpu, reference: &PageRef, parent: Option<(PageKey, usize)>) -> Result<(), AssetError> {
        let page = self.asset.page(reference)?;
        let parents = parent.map(|(parent, child)| self.resident[&parent].bequests[child].as_slice());
        let linked = link::link(
            &page,
            reference,
            parents,
            self.asset.manifest().spacing_at(reference.level),
            self.ball.1 as f32,
        )?;
        let slot = self.free_slots.pop().unwrap_or_else(|| self.evict());
        let offset = slot * PAGE_NODES_MAX * size_of::<gpu_data::Node>();
        gpu.queue.write_buffer(&self.nodes, offset as u64, bytemuck::cast_slice(&linked.nodes));
        let (origin, count) = (page.origin.into(), page.nodes.len());
        self.resident.insert(
            key(reference),
            Resident { slot, origin, count, children: page.children, bequests: linked.bequests, used: 0 },
        );
        Ok(())
    }

    /// Frees the finest of the pages that have gone unused longest. A frame uses fewer pages than
    /// there are slots when it loads one, so that page is not in this frame.
    fn evict(&mut self) -> usize {
        let oldest = self.resident.iter().map(|(key, resident)| (resident.used, *key)).min();
        oldest.and_then(|(_, key)| self.resident.remove(&key)).expect("a full pool holds a page").slot
    }
}
