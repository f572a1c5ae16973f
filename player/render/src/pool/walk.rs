//! Which pages a view wants, most urgent first, and how fully each should show.
//!
//! When they are more than the pool holds, the least urgent of those that fit show only in part. A page
//! has then faded out by the time it gives up its place, and this depends on the view alone.

use std::collections::{BinaryHeap, HashMap, HashSet};
use std::sync::Arc;

use impasto_formats::asset::{Manifest, PageRef};
use nalgebra::Vector3;

use super::link::Estate;
use super::{PageKey, Resident, Room, Sight, key};
use crate::placement::in_world;
use crate::stage::bounding_ball;

/// A page fades over this ratio of urgency. It is also how far ahead of need a page is wanted.
const FADE_RATIO: f64 = 1.2;

pub struct Visit {
    pub estate: Arc<Estate>,
    /// Which copy of the model it is for.
    pub copy: usize,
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
    pub sight: &'a Sight<'a>,
    pub room: Room,
}

impl Walk<'_> {
    /// Parents come before their children. It goes no deeper than a page that is not loaded.
    pub fn run(&self, root: &Arc<Estate>) -> Vec<Visit> {
        let Sight { lens, copies, finest, shadow_spacing, slack } = *self.sight;
        let (model_centre, model_radius) = bounding_ball(self.manifest);
        let urgency_of = |page: &PageRef, copy: usize| {
            let (scale, radius) = (copies[copy].scaling(), f64::from(page.radius) + slack);
            let parent_spacing = scale * f64::from(self.manifest.spacing_at(page.level + 1));
            if parent_spacing > shadow_spacing
                && (Vector3::from(page.centre) - model_centre).norm() < radius + 1.5 * model_radius
            {
                return f64::INFINITY;
            }
            let (centre, radius) = (lens.view(in_world(&copies[copy], page.centre.into())), scale * radius);
            // The margin covers the GPU's rounding.
            if lens.sees(&centre, radius) {
                1.001 * parent_spacing / lens.world_per_picture(centre.z - radius)
            } else {
                0.0
            }
        };
        let (mut visits, mut queue, mut cutoff) = (Vec::<Visit>::new(), BinaryHeap::new(), None);
        let mut roots = (0..copies.len()).map(|copy| (Arc::clone(root), copy, None, f64::INFINITY));
        let (mut next, mut slots) = (roots.next(), HashSet::new());
        while let Some((estate, copy, parent, urgency)) = next {
            let resident = self.resident.get(&key(&estate));
            if visits.len() >= self.room.rows || (slots.insert(key(&estate)) && slots.len() > self.room.slots) {
                cutoff.get_or_insert(urgency);
            }
            // A page that no longer fits stays until it has faded out.
            if cutoff.is_none() || resident.is_some_and(|resident| resident.shown[copy] > 0.0) {
                let mut unreached = 0;
                for (child, estate) in resident.iter().flat_map(|resident| &resident.children).enumerate() {
                    let page = &estate.branch.page;
                    // A child's ball can reach nearer than its parent's, but the child must fade out first.
                    let own = urgency_of(page, copy);
                    unreached |= u32::from(own <= finest) << child;
                    if own * FADE_RATIO > finest {
                        // The bits of a float that is not negative sort as it does.
                        queue.push((own.min(urgency / FADE_RATIO).to_bits(), page.level, visits.len(), child));
                    }
                }
                let is_needed = parent.is_none_or(|(row, child): (usize, usize)| Visit::reaches(&visits[row], child));
                visits.push(Visit { estate, copy, parent, urgency, is_needed, aim: 1.0, unreached });
            }
            next = roots.next().or_else(|| {
                let (urgency, _, row, child) = queue.pop()?;
                let estate = &self.resident[&key(&visits[row].estate)].children[child];
                Some((Arc::clone(estate), visits[row].copy, Some((row, child)), f64::from_bits(urgency)))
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
