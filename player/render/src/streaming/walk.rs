//! Which pages a view wants, most urgent first, and how fully each should show.
//!
//! When the view wants more pages than the pool holds, the least urgent of those that fit show only in part. So a page
//! has faded out by the time it gives up its slot, and that fade depends on the view alone.

use std::collections::{BinaryHeap, HashSet};
use std::sync::Arc;

use impasto_formats::asset::{Manifest, PageRef};
use nalgebra::Vector3;

use super::capacity::Capacity;
use super::query::LodQuery;
use super::request::PageRequest;
use super::resident::ResidentPages;
use crate::placement::in_world;
use crate::stage::bounding_ball;

/// A page fades over this ratio of urgency. It is also how far ahead of need a page is loaded.
const FADE_RATIO: f64 = 1.2;
/// Pages farther than this many of the model's radii from its centre hold only strays, and cast no shadow.
const CASTER_RADII: f64 = 1.5;
/// A margin on urgency for the GPU's rounding, so that the cut never reaches a page which the walk left out.
const ROUNDING_MARGIN: f64 = 1.001;

/// Where a page hangs in the walk.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Parent {
    /// The index of the parent's visit.
    pub visit: usize,
    /// Which of the parent's children the page is.
    pub child: usize,
}

/// One page, for one copy of the model.
pub struct Visit {
    pub request: Arc<PageRequest>,
    pub copy: usize,
    /// `None` for the root.
    pub parent: Option<Parent>,
    /// How coarse the picture would be without the page, in picture heights. It is infinite for shadow casters.
    pub urgency: f64,
    /// Whether a cut reaches the page now, rather than soon.
    pub is_needed: bool,
    /// How fully the page should show, from 0 to 1.
    pub target_fade: f32,
    /// A bit for each of the page's children that no cut reaches.
    pub unreached_children: u32,
}

impl Visit {
    pub fn casts_shadows(&self) -> bool {
        self.urgency.is_infinite()
    }

    fn new(request: &Arc<PageRequest>, copy: usize, urgency: f64) -> Self {
        let request = Arc::clone(request);
        Self { request, copy, parent: None, urgency, is_needed: true, target_fade: 1.0, unreached_children: 0 }
    }
}

/// A page that waits to be visited. The derived order puts the most urgent first, and breaks ties the same way always.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Queued {
    /// The bits of a float that is not negative sort as the float does.
    urgency_bits: u64,
    level: u8,
    parent: Parent,
}

pub struct Walk<'a> {
    pub manifest: &'a Manifest,
    pub resident: &'a ResidentPages,
    pub query: &'a LodQuery<'a>,
    pub capacity: Capacity,
}

impl Walk<'_> {
    /// Parents come before their children. The walk goes no deeper than a page that is not resident.
    pub fn run(&self, root: &Arc<PageRequest>) -> Vec<Visit> {
        let model_ball = bounding_ball(self.manifest);
        let mut roots = (0..self.query.copies.len()).map(|copy| Visit::new(root, copy, f64::INFINITY));
        let mut queue = BinaryHeap::new();
        let mut visits = Vec::new();
        let mut distinct_pages = HashSet::new();
        // The urgency of the first page that did not fit.
        let mut cutoff = None;

        while let Some(mut visit) = roots.next().or_else(|| Some(self.visit_of(queue.pop()?, &visits))) {
            distinct_pages.insert(visit.request.key());
            if visits.len() >= self.capacity.drawn_pages() || distinct_pages.len() > self.capacity.slots {
                cutoff.get_or_insert(visit.urgency);
            }
            let page = self.resident.get(&visit.request.key());
            // A page that no longer fits stays until it has faded out.
            let is_showing = page.is_some_and(|page| page.fade_in[visit.copy] > 0.0);
            if cutoff.is_some() && !is_showing {
                continue;
            }
            for (child, request) in page.iter().flat_map(|page| &page.children).enumerate() {
                let urgency = self.urgency_of(&request.branch.page, visit.copy, model_ball);
                if urgency <= self.query.finest_spacing {
                    visit.unreached_children |= 1 << child;
                }
                if urgency * FADE_RATIO > self.query.finest_spacing {
                    // A child's ball can reach nearer than its parent's, but the child must fade out first.
                    let urgency_bits = urgency.min(visit.urgency / FADE_RATIO).to_bits();
                    let parent = Parent { visit: visits.len(), child };
                    queue.push(Queued { urgency_bits, level: request.branch.page.level, parent });
                }
            }
            visits.push(visit);
        }

        if let Some(cutoff) = cutoff {
            for visit in visits.iter_mut().filter(|visit| !visit.casts_shadows()) {
                let margin = (visit.urgency / cutoff - 1.0) / (FADE_RATIO - 1.0);
                visit.target_fade = margin.clamp(0.0, 1.0) as f32;
            }
        }
        visits
    }

    fn visit_of(&self, queued: Queued, visits: &[Visit]) -> Visit {
        let parent_visit = &visits[queued.parent.visit];
        let request = &self.resident[&parent_visit.request.key()].children[queued.parent.child];
        Visit {
            parent: Some(queued.parent),
            is_needed: parent_visit.unreached_children & (1 << queued.parent.child) == 0,
            ..Visit::new(request, parent_visit.copy, f64::from_bits(queued.urgency_bits))
        }
    }

    fn urgency_of(&self, page: &PageRef, copy: usize, (model_centre, model_radius): (Vector3<f64>, f64)) -> f64 {
        let LodQuery { frustum, copies, shadow_spacing, pose_offset_max, .. } = *self.query;
        let scale = copies[copy].scaling();
        let radius_in_model = f64::from(page.radius) + pose_offset_max;
        let parent_spacing = scale * f64::from(self.manifest.spacing_at(page.level + 1));

        let distance_from_model = (Vector3::from(page.centre) - model_centre).norm();
        if parent_spacing > shadow_spacing && distance_from_model < radius_in_model + CASTER_RADII * model_radius {
            return f64::INFINITY;
        }
        let centre = frustum.in_view(in_world(&copies[copy], page.centre.into()));
        let radius = scale * radius_in_model;
        if !frustum.sees(&centre, radius) {
            return 0.0;
        }
        ROUNDING_MARGIN * parent_spacing / frustum.world_per_picture(centre.z - radius)
    }
}
