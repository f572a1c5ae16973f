//! The region adjacency graph, and the merging of its small or similar regions.

use rayon::prelude::*;
use serde::{Deserialize, Serialize};

use super::Feature;
use crate::sets::Sets;
use crate::survey::Survey;

/// Added to the distance across a bridge, so that regions which touch always merge first.
const BRIDGE_PENALTY: f32 = 100.0;

/// A region, or several merged.
#[derive(Clone, Copy, Debug, Default, Serialize, Deserialize)]
pub struct Group {
    pub area: f32,
    pub points: f32,
    pub feature: Feature,
}

impl Group {
    pub fn merged(self, other: Self) -> Self {
        let area = self.area + other.area;
        Self { area, points: self.points + other.points, feature: self.feature.lerp(&other.feature, other.area / area) }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub struct Edge {
    pub ends: [u32; 2],
    /// Joins pieces of the model that do not touch, so that everything can merge in the end.
    pub is_bridge: bool,
}

impl Edge {
    /// What orders merges, given the groups now at its ends.
    pub fn distance(&self, a: &Group, b: &Group) -> f32 {
        (a.feature - b.feature).norm() + if self.is_bridge { BRIDGE_PENALTY } else { 0.0 }
    }
}

#[derive(Clone, Serialize, Deserialize)]
pub struct RegionGraph {
    pub groups: Vec<Group>,
    pub edges: Vec<Edge>,
}

impl RegionGraph {
    pub fn new(groups: Vec<Group>, touching: impl IntoIterator<Item = [u32; 2]>) -> Self {
        Self { groups, edges: distinct(touching.into_iter().map(|ends| Edge { ends, is_bridge: false }).collect()) }
    }

    /// The graph of the points that have a `region`. Regions must first appear in rising order.
    pub fn of_points(survey: &Survey, features: &[Feature], region: impl Fn(usize) -> Option<u32> + Sync) -> Self {
        let member =
            |point| Some((Group { area: survey.areas[point], points: 1.0, feature: features[point] }, region(point)?));
        let region = &region;
        let borders = (0..survey.len()).into_par_iter().flat_map_iter(|point| {
            let ends = survey.graph.adjacent(point).filter_map(move |other| Some([region(point)?, region(other)?]));
            ends.filter(|[a, b]| a != b)
        });
        Self::new(pooled((0..survey.len()).filter_map(member)), borders.collect::<Vec<_>>())
    }

    /// Joins the pieces into one. Regions are numbered in Morton order, so a bridge to the one before
    /// is usually short.
    pub fn bridged(mut self) -> Self {
        let mut pieces = Sets::new(self.groups.len());
        for edge in &self.edges {
            pieces.join(edge.ends[0] as usize, edge.ends[1] as usize);
        }
        let starts = (1..self.groups.len() as u32).filter(|&region| pieces.find(region as usize) == region as usize);
        self.edges.extend(starts.map(|region| Edge { ends: [region - 1, region], is_bridge: true }));
        self
    }

    /// Merges touching regions that are closer than `threshold` or have too few points.
    /// Returns the new number of each old group.
    pub fn merge_similar(&mut self, threshold: f32, points_min: f32) -> Vec<u32> {
        self.merge_where(|edge, a, b| edge.distance(a, b) < threshold || a.points.min(b.points) < points_min)
    }

    /// Merges each group smaller than `area_min` into its most similar neighbour.
    /// Returns the new number of each old group.
    pub fn absorb_smaller(&mut self, area_min: f32) -> Vec<u32> {
        self.merge_where(|_, a, b| a.area.min(b.area) < area_min)
    }

    /// Takes the edges most similar first. Each is judged by the means as they then stand, so a
    /// gradient does not chain into one region.
    pub fn merge_where(&mut self, should_merge: impl Fn(&Edge, &Group, &Group) -> bool) -> Vec<u32> {
        let mut groups = self.groups.clone();
        let distance = |edge: &Edge| edge.distance(&groups[edge.ends[0] as usize], &groups[edge.ends[1] as usize]);
        self.edges.par_sort_by_cached_key(|edge| distance(edge).to_bits());
        let mut sets = Sets::new(groups.len());
        for edge in &self.edges {
            let [a, b] = edge.ends.map(|end| sets.find(end as usize));
            if a != b && should_merge(edge, &groups[a], &groups[b]) {
                groups[sets.join(a, b)] = groups[a].merged(groups[b]);
            }
        }
        let labels = sets.into_labels();
        self.groups = pooled(self.groups.iter().copied().zip(labels.iter().copied()));
        self.edges = distinct(
            self.edges.iter().map(|edge| Edge { ends: edge.ends.map(|end| labels[end as usize]), ..*edge }).collect(),
        );
        labels
    }
}

/// Labels must first appear in rising order.
fn pooled(members: impl Iterator<Item = (Group, u32)>) -> Vec<Group> {
    let mut groups: Vec<Group> = Vec::new();
    for (member, label) in members {
        match groups.get_mut(label as usize) {
            Some(group) => *group = group.merged(member),
            None => groups.push(member),
        }
    }
    groups
}

fn distinct(mut edges: Vec<Edge>) -> Vec<Edge> {
    edges.dedup();
    edges.retain(|edge| edge.ends[0] != edge.ends[1]);
    edges.iter_mut().for_each(|edge| edge.ends.sort_unstable());
    edges.sort_unstable_by_key(|edge| (u64::from(edge.ends[0]) << 32 | u64::from(edge.ends[1]), edge.is_bridge));
    edges.dedup_by_key(|edge| edge.ends);
    edges
}
