//! The pages that a frame shows, as the GPU is told of them.

use impasto_formats::asset::PAGE_NODES_MAX;
use impasto_formats::hash::derive;

use super::walk::Visit;
use super::{Pool, Sight, key};
use crate::frame::columns;
use crate::gpu_data;
use crate::placement::in_world;
use crate::stage::bounding_ball;

/// The pages of one frame, in an order that depends on the view alone.
#[derive(Default)]
pub struct Selection {
    pub pages: Vec<gpu_data::Page>,
    /// The copy that each is of.
    pub copies: Vec<usize>,
    /// How many more the view needs, of those that are known so far.
    pub missing: usize,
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

impl Pool {
    pub(super) fn describe(&self, visits: &[Visit], Sight { lens, copies, .. }: &Sight) -> Selection {
        let (manifest, mut selection) = (self.model.manifest(), Selection::default());
        let (mut rows, mut ends, model_radius) = (vec![0; visits.len()], Vec::new(), bounding_ball(manifest).1);
        for (number, visit) in visits.iter().enumerate().filter(|(_, visit)| visit.is_needed) {
            let (own, is_missing) = (self.resident.get(&key(&visit.estate)), self.is_missing(key(&visit.estate)));
            let is_changing =
                is_missing && visit.aim > 0.0 || own.is_some_and(|own| own.shown[visit.copy] != visit.aim);
            selection.missing += usize::from(is_missing && visit.aim > 0.0);
            selection.is_changing |= is_changing;
            selection.are_casters_changing |= is_changing && visit.urgency.is_infinite();
            let has_room = selection.pages.len() < self.room.rows;
            let Some(own) = own.filter(|own| own.shown[visit.copy] > 0.0 && has_room) else { continue };
            let (page, placed, mut parent) = (&visit.estate.branch.page, &copies[visit.copy], own);
            if let Some((above, child)) = visit.parent {
                selection.pages[rows[above]].children_ready |= 1 << child;
                (parent, ends[rows[above]]) = (&self.resident[&key(&visits[above].estate)], f64::INFINITY);
            }
            let (scale, in_view) = (placed.scaling(), |point| lens.view(in_world(placed, point)));
            let radius = scale * f64::from(page.radius);
            ends.push((in_view(page.centre.into()).norm() - 0.5 * radius).max(0.2 * radius));
            rows[number] = selection.pages.len();
            selection.copies.push(visit.copy);
            selection.pages.push(gpu_data::Page {
                view_from_model: columns(&(lens.view_from_world * placed.isometry.rotation.to_rotation_matrix())),
                origin: in_view(own.origin).cast().into(),
                spacing: manifest.spacing_at(page.level) * scale as f32,
                parent_origin: in_view(parent.origin).cast().into(),
                count: own.count as u32,
                first_node: (own.slot * PAGE_NODES_MAX) as u32,
                first_parent: (parent.slot * PAGE_NODES_MAX) as u32,
                children_ready: visit.unreached,
                level: page.level.into(),
                arrival: own.shown[visit.copy],
                place: own.origin.cast().into(),
                scale: scale as f32,
                model_radius: (model_radius * scale) as f32,
                finest_spacing: manifest.spacing * scale as f32,
                salt: if visit.copy == 0 { 0 } else { derive(visit.copy as u32, 0) },
            });
            #[cfg(test)]
            selection.branches.push(visit.estate.branch.clone());
        }
        selection.clearance = ends.into_iter().fold(f64::INFINITY, f64::min);
        selection
    }
}
