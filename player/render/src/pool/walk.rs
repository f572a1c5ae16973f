//! Which pages a view wants, most urgent first, and how fully each should show.
//!
//! When they are more than the pool holds, the least urgent of those that fit show only in part. A page
//! has then faded out by the time it gives up its place, and this depends on the view alone.

use std::collections::{BinaryHeap, HashMap};
use std::sync::Arc;

use impasto_formats::asset::{Manifest, PageRef};
use nalgebra::Vector3;

use super::link::Estate;
use super::{PageKey, Resident, key};
use crate::camera::bounding_ball;
use crate::scene::{Lens, shadow_level};

/// A page fades over this ratio of urgency. It is also how far ahead of need a page is wanted.
const FADE_RATIO: f64 = 1.2;

pub struct Visit {
    pub estate: Arc<Estate>,
    /// Its parent's place in the walk, and which child of that it is.
    pub parent: Option<(usize, usize)>,
    /// How coarse the picture would be without it, in picture heights. Casters of shadow count as infinite.
    pub urgency: f64,
    /// Whether a cut reaches it now, rather than soon.
    pub is_needed: bool,
    /// From 0 to 1.
    pub aim: f32,
    /// A bit for each of its children that no cut reaches.
    pub unreached: u32,
}

pub struct Walk<'a> {
    pub manifest: &'a Manifest,
    pub resident: &'a HashMap<PageKey, Resident>,
    pub lens: &'a Lens,
    /// The finest spacing of any cut, in picture heights.
    pub finest: f64,
    pub slots: usize,
}

impl Walk<'_> {
    /// Parents come before their children. It goes no deeper than a page that is not loaded.
    pub fn run(&self, root: &Arc<Estate>) -> Vec<Visit> {
        let (shadow_level, (model_centre, model_radius)) = (shadow_level(self.manifest), bounding_ball(self.manifest));
        let urgency_of = |page: &PageRef| {
            let (centre, radius) = (self.lens.view(page.centre.into()), f64::from(page.radius) + self.lens.slack);
            if page.level >= shadow_level
                && (Vector3::from(page.centre) - model_centre).norm() < radius + 1.5 * model_radius
            {
                return f64::INFINITY;
            }
            let coarseness =
                f64::from(self.manifest.spacing_at(page.level + 1)) / self.lens.world_per_picture(centre.z - radius);
            // The margin covers the GPU's rounding.
            if self.lens.sees(&centre, radius) { 1.001 * coarseness } else { 0.0 }
        };
        let (mut visits, mut queue, mut cutoff) = (Vec::new(), BinaryHeap::new(), None);
        let mut next = Some((Arc::clone(root), None, f64::INFINITY));
        while let Some((estate, parent, urgency)) = next {
            let resident = self.resident.get(&key(&estate));
            if visits.len() >= self.slots {
                cutoff.get_or_insert(urgency);
            }
            // A page that no longer fits stays until it has faded out.
            if cutoff.is_none() || resident.is_some_and(|resident| resident.shown > 0.0) {
                let mut unreached = 0;
                for (child, estate) in resident.iter().flat_map(|resident| &resident.children).enumerate() {
                    let page = &estate.branch.page;
                    // A child's ball can reach nearer than its parent's, but the child must fade out first.
                    let own = urgency_of(page);
                    unreached |= u32::from(own <= self.finest) << child;
                    if own * FADE_RATIO > self.finest {
                        // The bits of a float that is not negative sort as it does.
                        queue.push((own.min(urgency / FADE_RATIO).to_bits(), page.level, visits.len(), child));
                    }
                }
                let is_needed = parent.is_none_or(|(row, child): (usize, usize)| Visit::reaches(&visits[row], child));
                visits.push(Visit { estate, parent, urgency, is_needed, aim: 1.0, unreached });
            }
            next = queue.pop().map(|(urgency, _, row, child)| {
                let estate = &self.resident[&key(&visits[row].estate)].children[child];
                (Arc::clone(estate), Some((row, child)), f64::from_bits(urgency))
            });
        }
        for visit in visits.iter_mut().filter(|visit| visit.urgency.is_finite()) {
            let margin = cutoff.map_or(1.0, |cutoff| (visit.urgency / cutoff - 1.0) / (FADE_RATIO - 1.0));
            visit.aim = margin.clamp(0.0, 1.0) as f32;
        }
        visits
    }
}

impl Visit {
    fn reaches(&self, child: usize) -> bool {
        self.unreached >> child & 1 == 0
    }
}
