//! The merge tree: the order in which regions merge as a painting becomes more abstract (Chi and Lee 2006, eq. 4).

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use impasto_formats::asset::Region;
use impasto_segment::disjoint_sets::DisjointSets;
use impasto_segment::jseg::{RegionEdge, RegionGraph, RegionStats};

use crate::regions::summary::RegionSummary;

/// The paper's α: a region under this share of the mean area is small.
const SMALL_AREA_SHARE: f32 = 0.3;
/// The paper's ε. Unless both regions of a pair are small, their distance is divided by ε, and so they merge later.
const EPSILON: f32 = 0.05;
/// An edge whose cost has grown by less than this ratio since it was queued is not queued again.
const STALE_COST_RATIO: f32 = 1.1;

/// The nodes of the tree: the regions, and then each merge in the order in which it happened.
/// The last node is the root, and is its own parent.
pub fn build_merge_tree(mut summaries: Vec<RegionSummary>, graph: RegionGraph) -> Vec<Region> {
    let merges = merge_order(&graph.bridged());
    let node_count = summaries.len() + merges.len();
    let root = node_count as u32 - 1;
    let mut parents = vec![root; node_count];
    for [a, b] in merges {
        let merged = summaries.len() as u32;
        parents[a] = merged;
        parents[b] = merged;
        summaries.push(RegionSummary::merge([summaries[a], summaries[b]].into_iter()));
    }
    summaries.into_iter().zip(parents).map(|(summary, parent)| summary.to_region(parent)).collect()
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct QueuedEdge {
    /// The bits of floats that are not negative sort as the floats do.
    cost_bits: u32,
    edge: RegionEdge,
}

/// The pairs of tree nodes that merge, cheapest first by eq. 4.
///
/// A cost is renewed only when its edge reaches the head of the queue. Renewing every edge of a merged region
/// would be quadratic when a large region has thousands of small neighbours.
fn merge_order(graph: &RegionGraph) -> Vec<[usize; 2]> {
    let region_count = graph.regions.len();
    let total_area: f32 = graph.regions.iter().map(|region| region.area).sum();
    let small_area = SMALL_AREA_SHARE * total_area / region_count as f32;
    let cost_of = |edge: &RegionEdge, a: &RegionStats, b: &RegionStats| {
        let are_both_small = a.area.max(b.area) < small_area;
        if are_both_small { edge.distance(a, b) } else { edge.distance(a, b) / EPSILON }
    };
    let first_entry = |&edge: &RegionEdge| {
        let [a, b] = edge.ends.map(|end| &graph.regions[end as usize]);
        Reverse(QueuedEdge { cost_bits: cost_of(&edge, a, b).to_bits(), edge })
    };
    let mut queue: BinaryHeap<_> = graph.edges.iter().map(first_entry).collect();

    let mut sets = DisjointSets::new(region_count);
    let mut stats_of_set = graph.regions.clone();
    let mut node_from_set: Vec<usize> = (0..region_count).collect();
    let mut merges = Vec::with_capacity(region_count - 1);
    while let Some(Reverse(QueuedEdge { cost_bits, edge })) = queue.pop() {
        let [a, b] = edge.ends.map(|end| sets.find(end as usize));
        if a == b {
            continue;
        }
        let cost = cost_of(&edge, &stats_of_set[a], &stats_of_set[b]);
        if cost > f32::from_bits(cost_bits) * STALE_COST_RATIO {
            queue.push(Reverse(QueuedEdge { cost_bits: cost.to_bits(), edge }));
            continue;
        }
        let merged_node = region_count + merges.len();
        merges.push([node_from_set[a], node_from_set[b]]);
        let union = sets.union(a, b);
        stats_of_set[union] = stats_of_set[a].merged(stats_of_set[b]);
        node_from_set[union] = merged_node;
    }
    merges
}

#[cfg(test)]
mod tests {
    use impasto_segment::Segmentation;
    use impasto_segment::jseg::Feature;

    use super::*;
    use crate::math::{Tensor, Vec3};
    use crate::regions::palette::segment_whole;
    use crate::{curvature, test_shapes};

    #[test]
    fn a_small_pair_merges_before_a_large_pair_that_is_more_alike() {
        let grey = |area, lightness| RegionStats { area, point_count: area, mean_feature: Feature::x() * lightness };
        let regions = vec![grey(100.0, 0.50), grey(100.0, 0.53), grey(1.0, 0.8), grey(1.0, 1.0)];
        let in_a_row = RegionGraph::new(regions, [[0, 1], [1, 2], [2, 3]]);
        assert_eq!(merge_order(&in_a_row), [[2, 3], [0, 1], [5, 4]]);
    }

    #[test]
    fn dissimilarity_accumulates_up_the_tree() {
        let survey = test_shapes::plane(|x, _| {
            if x < -20.0 {
                [0; 3]
            } else if x < 20.0 {
                [200; 3]
            } else {
                [255; 3]
            }
        });
        let curvatures = curvature::estimate(&survey);
        let (segmented, graph) = segment_whole(&survey, &Segmentation::default());
        let summary_of_point =
            |point: usize| RegionSummary::of_point(&survey, point, &curvatures[point], segmented.j[point], 1.0);
        let summary_of_region = |region: u32| {
            let points = (0..survey.point_count()).filter(|&point| segmented.region_from_point[point] == region);
            RegionSummary::merge(points.map(summary_of_point)).with_directions(Tensor::outer(Vec3::z(), 1.0))
        };
        let tree = build_merge_tree((0..3).map(summary_of_region).collect(), graph);
        let parents: Vec<u32> = tree.iter().map(|region| region.parent).collect();
        assert_eq!(parents, [4, 3, 3, 4, 4]);

        // The lightnesses are 0, 0.833 and 1. The differences of two children from their mean add up to their gap.
        let gap_of_grey_and_white = 1.0 - 0.833;
        let gap_of_those_and_black = (1.0 + 0.833) / 2.0;
        let within_regions: f32 = tree[..3].iter().map(|region| region.dissimilarity.color).sum();
        let expected = within_regions + gap_of_grey_and_white + gap_of_those_and_black;
        let root = &tree[4];
        assert!((root.dissimilarity.color - expected).abs() < 0.01, "{root:?}");
        assert!(root.dissimilarity.coverage > tree[3].dissimilarity.coverage);
        assert!(root.dissimilarity.j > 0.0);
        assert!(root.direction[2].abs() > 0.999);
        assert!((root.size - 120.0).abs() < 0.1);
    }
}
