//! The pages that a frame draws, as the GPU is told of them.

use impasto_formats::asset::{Manifest, PAGE_NODES_MAX};
use impasto_formats::hash::derive;

use super::capacity::Capacity;
use super::query::LodQuery;
use super::request::PageKey;
use super::resident::{ResidentPage, ResidentPages};
use super::walk::Visit;
use crate::gpu::data;
use crate::placement::in_world;
use crate::stage::bounding_ball;

/// A page's surface is taken to lie this share of its radius nearer than its centre, but never nearer than the second.
const SURFACE_OFFSET: f64 = 0.5;
const CLEARANCE_MIN: f64 = 0.2;

/// The pages of one frame, in an order that depends on the view alone.
#[derive(Default)]
pub struct DrawnPages {
    pub pages: Vec<data::Page>,
    /// The copy of the model that each page is drawn for.
    pub copies: Vec<usize>,
    /// How many more pages the view needs, of those that are known so far.
    pub missing: usize,
    /// Whether a page is still to come or to fade.
    pub is_changing: bool,
    /// Whether any such page casts shadows.
    pub are_casters_changing: bool,
    /// About how far the nearest surface is from the camera.
    pub clearance: f64,
    #[cfg(test)]
    pub branches: Vec<impasto_formats::asset::Branch>,
}

impl DrawnPages {
    pub(super) fn new(
        manifest: &Manifest,
        query: &LodQuery,
        capacity: &Capacity,
        resident: &ResidentPages,
        visits: &[Visit],
        is_missing: impl Fn(PageKey) -> bool,
    ) -> Self {
        let mut drawn = Self::default();
        let (_, model_radius) = bounding_ball(manifest);
        let mut page_from_visit = vec![0; visits.len()];
        // For each drawn page, how far its surface is. A page with drawn children leaves that to them.
        let mut distances = Vec::new();

        for (index, visit) in visits.iter().enumerate().filter(|(_, visit)| visit.is_needed) {
            let page = resident.get(&visit.request.key());
            let is_awaited = is_missing(visit.request.key()) && visit.target_fade > 0.0;
            let is_fading = page.is_some_and(|page| page.fade_in[visit.copy] != visit.target_fade);
            let is_changing = is_awaited || is_fading;
            drawn.missing += usize::from(is_awaited);
            drawn.is_changing |= is_changing;
            drawn.are_casters_changing |= is_changing && visit.casts_shadows();

            let has_room = drawn.pages.len() < capacity.drawn_pages();
            let Some(page) = page.filter(|page| page.fade_in[visit.copy] > 0.0 && has_room) else { continue };
            // The root stands in for its own parent.
            let mut parent_page = page;
            if let Some(parent) = visit.parent {
                let drawn_parent = page_from_visit[parent.visit];
                drawn.pages[drawn_parent].children_ready |= 1 << parent.child;
                distances[drawn_parent] = f64::INFINITY;
                parent_page = &resident[&visits[parent.visit].request.key()];
            }
            page_from_visit[index] = drawn.pages.len();
            distances.push(surface_distance(query, visit));
            drawn.copies.push(visit.copy);
            drawn.pages.push(describe(manifest, model_radius, query, visit, page, parent_page));
            #[cfg(test)]
            drawn.branches.push(visit.request.branch.clone());
        }
        drawn.clearance = distances.into_iter().fold(f64::INFINITY, f64::min);
        drawn
    }

    pub fn node_count(&self) -> usize {
        self.pages.iter().map(|page| page.node_count as usize).sum()
    }
}

fn surface_distance(query: &LodQuery, visit: &Visit) -> f64 {
    let copy = &query.copies[visit.copy];
    let bounds = &visit.request.branch.page;
    let radius = copy.scaling() * f64::from(bounds.radius);
    let centre_distance = query.frustum.in_view(in_world(copy, bounds.centre.into())).norm();
    (centre_distance - SURFACE_OFFSET * radius).max(CLEARANCE_MIN * radius)
}

fn describe(
    manifest: &Manifest,
    model_radius: f64,
    query: &LodQuery,
    visit: &Visit,
    page: &ResidentPage,
    parent: &ResidentPage,
) -> data::Page {
    let copy = &query.copies[visit.copy];
    let scale = copy.scaling();
    let level = visit.request.branch.page.level;
    let in_view = |point| query.frustum.in_view(in_world(copy, point)).cast().into();
    let view_from_model = query.frustum.view_from_world * copy.isometry.rotation.to_rotation_matrix();
    data::Page {
        view_from_model: data::padded_columns(&view_from_model),
        origin: in_view(page.origin),
        parent_origin: in_view(parent.origin),
        model_origin: page.origin.cast().into(),
        spacing: manifest.spacing_at(level) * scale as f32,
        node_count: page.node_count as u32,
        first_node: (page.slot * PAGE_NODES_MAX) as u32,
        first_parent: (parent.slot * PAGE_NODES_MAX) as u32,
        // A child that no cut reaches need not be waited for. Drawn children add their bits later.
        children_ready: visit.unreached_children,
        level: level.into(),
        fade_in: page.fade_in[visit.copy],
        scale: scale as f32,
        model_radius: (model_radius * scale) as f32,
        finest_spacing: manifest.spacing * scale as f32,
        // The first copy is painted exactly as the model alone is.
        instance_seed: if visit.copy == 0 { 0 } else { derive(visit.copy as u32, 0) },
    }
}
