//! Grows regions from the valleys of the J map.
//!
//! JSEG hands every remaining point to some region, which swallows any feature narrower than its window.
//! We let a region grow only over the classes that it already has, and what is left forms regions by class.

use crate::disjoint_sets::DisjointSets;
use crate::spatial::KnnGraph;

/// A window that lies on a straight border has a J near 0.6. A point below half of that is in a valley.
const VALLEY_J: f32 = 0.3;
/// Growth crosses only the band in which J is raised, so it takes few steps.
const GROWTH_STEPS: usize = 4;
/// How many nearest neighbours a point is directly connected to, as in a 4-connected image.
const CONNECTED_COUNT: usize = 4;
/// In a true mix of classes, at most this many of a point's neighbours lie amid a single class.
const UNIFORM_NEIGHBOURS_MAX: usize = 2;

/// The region of each point. Regions are numbered in the order of their first points.
pub fn grow_regions(graph: &KnnGraph, classes: &[u8], j: &[f32]) -> Vec<u32> {
    let point_count = j.len();
    let mut regions = DisjointSets::new(point_count);

    // The window around a lone thin line is symmetric, so J is low on the line, though high beside it.
    // The blur carries those high values onto the line.
    let blurred_j = graph.blur(j);
    let is_seed =
        |point: usize| j[point].max(blurred_j[point]) < VALLEY_J && is_uniform_or_mixed(graph, classes, point);
    let mut is_grown: Vec<bool> = (0..point_count).map(is_seed).collect();
    join_connected(&mut regions, graph, |a, b| is_grown[a] && is_grown[b]);

    let mut unassigned: Vec<usize> = (0..point_count).filter(|&point| !is_grown[point]).collect();
    unassigned.sort_by(|&a, &b| j[a].total_cmp(&j[b]));
    for _ in 0..GROWTH_STEPS {
        for &point in &unassigned {
            let can_join = |&neighbour: &usize| is_grown[neighbour] && classes[neighbour] == classes[point];
            if let Some(neighbour) = graph.adjacent(point).find(can_join) {
                regions.union(point, neighbour);
                is_grown[point] = true;
            }
        }
        unassigned.retain(|&point| !is_grown[point]);
    }

    join_connected(&mut regions, graph, |a, b| !is_grown[a] && !is_grown[b] && classes[a] == classes[b]);
    regions.into_labels()
}

/// Whether `point` is amid one class or a true mix of classes, rather than on a line that runs through others.
fn is_uniform_or_mixed(graph: &KnnGraph, classes: &[u8], point: usize) -> bool {
    let is_uniform =
        |point: usize| graph.nearest(point, CONNECTED_COUNT).all(|neighbour| classes[neighbour] == classes[point]);
    if is_uniform(point) {
        return true;
    }
    let uniform_neighbours = graph.all_neighbours(point).filter(|&neighbour| is_uniform(neighbour)).count();
    uniform_neighbours <= UNIFORM_NEIGHBOURS_MAX
}

/// Joins the regions of each pair of directly connected points that passes `should_join`.
fn join_connected(regions: &mut DisjointSets, graph: &KnnGraph, should_join: impl Fn(usize, usize) -> bool) {
    for point in 0..regions.member_count() {
        for neighbour in graph.nearest(point, CONNECTED_COUNT) {
            if should_join(point, neighbour) {
                regions.union(point, neighbour);
            }
        }
    }
}
