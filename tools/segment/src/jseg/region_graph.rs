//! The region adjacency graph, and the merging of its small or similar regions.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use crate::disjoint_sets::DisjointSets;
use crate::jseg::surface::{Feature, Surface};

/// Added to the distance across a bridge, so that regions which touch always merge first.
const BRIDGE_PENALTY: f32 = 100.0;
/// A region of fewer points than this is noise.
const REGION_POINTS_MIN: f32 = 10.0;

/// The size and the mean feature of a region, or of several regions merged.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct RegionStats {
    pub area: f32,
    pub point_count: f32,
    /// Weighted by area.
    pub mean_feature: Feature,
}

impl RegionStats {
    #[inline]
    pub fn merged(self, other: Self) -> Self {
        let area = self.area + other.area;
        Self {
            area,
            point_count: self.point_count + other.point_count,
            mean_feature: self.mean_feature.lerp(&other.mean_feature, other.area / area),
        }
    }
}

/// Two regions that may merge.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct RegionEdge {
    pub ends: [u32; 2],
    /// Whether the edge joins pieces of the model that do not touch, so that everything can merge in the end.
    pub is_bridge: bool,
}

impl RegionEdge {
    /// How unlike `a` and `b` are, which are the regions now at the edge's ends. Merges go in this order.
    #[inline]
    pub fn distance(&self, a: &RegionStats, b: &RegionStats) -> f32 {
        let penalty = if self.is_bridge { BRIDGE_PENALTY } else { 0.0 };
        (a.mean_feature - b.mean_feature).norm() + penalty
    }
}

/// Regions, with an edge between each pair that touch.
#[derive(Clone, Serialize, Deserialize)]
pub struct RegionGraph {
    pub regions: Vec<RegionStats>,
    pub edges: Vec<RegionEdge>,
}

impl RegionGraph {
    /// `touching` lists pairs of regions in any order, and may repeat them.
    pub fn new(regions: Vec<RegionStats>, touching: impl IntoIterator<Item = [u32; 2]>) -> Self {
        let edges = touching.into_iter().map(|ends| RegionEdge { ends, is_bridge: false }).collect();
        Self { regions, edges: deduplicated(edges) }
    }

    /// The graph of those points to which `region_of` gives a region. Regions must first appear in rising order.
    pub fn from_surface(surface: &Surface, region_of: impl Fn(usize) -> Option<u32> + Sync) -> Self {
        let mut regions = Vec::new();
        for point in 0..surface.point_count() {
            if let Some(region) = region_of(point) {
                let area = surface.areas[point];
                let stats = RegionStats { area, point_count: 1.0, mean_feature: surface.features[point] };
                accumulate(&mut regions, region, stats);
            }
        }

        let region_of = &region_of;
        let borders_at = |point: usize| {
            let pair_with = move |neighbour: usize| Some([region_of(point)?, region_of(neighbour)?]);
            surface.graph.adjacent(point).filter_map(pair_with).filter(|[a, b]| a != b)
        };
        let touching: Vec<[u32; 2]> = (0..surface.point_count()).into_par_iter().flat_map_iter(borders_at).collect();
        Self::new(regions, touching)
    }

    /// Adds bridges until the graph is connected. Regions are numbered in Morton order, so a bridge from the
    /// first region of a component to the region before it is usually short.
    pub fn bridged(mut self) -> Self {
        let mut components = DisjointSets::new(self.regions.len());
        for edge in &self.edges {
            components.union(edge.ends[0] as usize, edge.ends[1] as usize);
        }
        for region in 1..self.regions.len() as u32 {
            let starts_a_component = components.find(region as usize) == region as usize;
            if starts_a_component {
                self.edges.push(RegionEdge { ends: [region - 1, region], is_bridge: true });
            }
        }
        self
    }

    /// Merges touching regions that are closer than `threshold`, or of which one has too few points.
    /// Returns the new number of each old region.
    pub fn merge_similar(&mut self, threshold: f32) -> Vec<u32> {
        self.merge_where(|edge, a, b| {
            edge.distance(a, b) < threshold || a.point_count.min(b.point_count) < REGION_POINTS_MIN
        })
    }

    /// Merges each region smaller than `area_min` into its most similar neighbour.
    /// Returns the new number of each old region.
    pub fn merge_smaller_than(&mut self, area_min: f32) -> Vec<u32> {
        self.merge_where(|_, a, b| a.area.min(b.area) < area_min)
    }

    /// Merges across each edge that passes `should_merge`, and returns the new number of each old region.
    ///
    /// The edges are taken most similar first. Each is judged by the regions' means after the merges so far,
    /// so a gradient does not chain into one region.
    pub fn merge_where(&mut self, should_merge: impl Fn(&RegionEdge, &RegionStats, &RegionStats) -> bool) -> Vec<u32> {
        // The bits of floats that are not negative sort as the floats do.
        self.edges.par_sort_by_cached_key(|edge| {
            let [a, b] = edge.ends.map(|end| &self.regions[end as usize]);
            edge.distance(a, b).to_bits()
        });

        let mut sets = DisjointSets::new(self.regions.len());
        let mut stats_of_set = self.regions.clone();
        for edge in &self.edges {
            let [a, b] = edge.ends.map(|end| sets.find(end as usize));
            if a != b && should_merge(edge, &stats_of_set[a], &stats_of_set[b]) {
                let union = sets.union(a, b);
                stats_of_set[union] = stats_of_set[a].merged(stats_of_set[b]);
            }
        }
        let new_from_old = sets.into_labels();

        let mut merged_regions = Vec::new();
        for (&stats, &region) in self.regions.iter().zip(&new_from_old) {
            accumulate(&mut merged_regions, region, stats);
        }
        self.regions = merged_regions;
        for edge in &mut self.edges {
            relabel(&mut edge.ends, &new_from_old);
        }
        self.edges = deduplicated(std::mem::take(&mut self.edges));
        self.edges.shrink_to_fit();
        new_from_old
    }
}

/// Replaces each of `labels` with the number that a merge gave its region.
#[inline]
pub fn relabel(labels: &mut [u32], new_from_old: &[u32]) {
    for label in labels {
        *label = new_from_old[*label as usize];
    }
}

/// Merges `stats` into `region`, which must be one of `regions` or the next one after them.
#[inline]
fn accumulate(regions: &mut Vec<RegionStats>, region: u32, stats: RegionStats) {
    match regions.get_mut(region as usize) {
        Some(sum) => *sum = sum.merged(stats),
        None => regions.push(stats),
    }
}

/// Sorts `edges`, and removes loops and repeats. A bridge gives way to a true edge between the same regions.
fn deduplicated(mut edges: Vec<RegionEdge>) -> Vec<RegionEdge> {
    // Repeats often come in runs, and removing those first leaves less to sort.
    edges.dedup();
    edges.retain(|edge| edge.ends[0] != edge.ends[1]);
    for edge in &mut edges {
        edge.ends.sort_unstable();
    }
    edges.sort_unstable_by_key(|edge| {
        let packed_ends = u64::from(edge.ends[0]) << 32 | u64::from(edge.ends[1]);
        (packed_ends, edge.is_bridge)
    });
    edges.dedup_by_key(|edge| edge.ends);
    edges
}
