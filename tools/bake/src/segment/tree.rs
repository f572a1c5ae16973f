//! The merge tree and its dissimilarities: Chi and Lee 2006, eq. 4 and 5.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::f32::consts::PI;

use impasto_formats::asset::{Dissimilarity, Region};
use impasto_formats::color::srgb_from_oklab;
use serde::{Deserialize, Serialize};

use super::graph::{Edge, Group, RegionGraph};
use crate::curvature::Curvature;
use crate::math::{Tensor, V3, unit_or};
use crate::sets::Sets;
use crate::survey::Survey;

/// The paper's α: a region under this share of the mean area is small.
const SMALL_SHARE: f32 = 0.3;
/// The paper's ε. A pair that is not small has its distance divided by it, and so waits.
const EPSILON: f32 = 0.05;
/// An edge whose cost has grown by less than this since it was queued is taken as it is.
const STALE_RATIO: f32 = 1.1;

/// The attributes of a point, a region or a merge. Lengths are in spacings of level 0.
#[derive(Clone, Copy, Serialize, Deserialize)]
pub struct Summary {
    area: f32,
    color: V3,
    lines: Tensor,
    curvature: f32,
    j: f32,
    centre: V3,
    radius: f32,
    normal: V3,
    cone: f32,
    dissimilarity: Dissimilarity,
}

impl Summary {
    pub fn of_point(survey: &Survey, point: usize, curvature: &Curvature, j: f32, spacing: f32) -> Self {
        Self {
            area: survey.areas[point],
            color: survey.colors[point],
            lines: Tensor::default(),
            curvature: curvature.major.abs() * spacing,
            j,
            centre: survey.positions[point] / spacing,
            radius: survey.radii[point] / spacing,
            normal: survey.normals[point],
            cone: 0.0,
            dissimilarity: Dissimilarity::default(),
        }
    }

    /// Gives a region the sum of its points' `lines`, and moves it from its tile's space to the model's.
    pub fn placed(self, lines: Tensor, shift: V3) -> Self {
        Self { lines, centre: self.centre + shift, ..self }
    }

    /// Eq. 5: the children's differences from their parent, plus their own dissimilarities.
    pub fn of(children: impl Iterator<Item = Self> + Clone) -> Self {
        let area: f32 = children.clone().map(|child| child.area).sum();
        let shares = children.clone().map(|child| (child.area / area, child));
        let mean = |value: fn(&Self) -> V3| shares.clone().map(|(share, child)| value(&child) * share).sum::<V3>();
        let (centre, normal) = (mean(|child| child.centre), unit_or(mean(|child| child.normal), V3::y()));
        let scalars = mean(|child| V3::new(child.curvature, child.j, 0.0));
        let mut parent = Self {
            area,
            color: mean(|child| child.color),
            lines: children.clone().map(|child| child.lines).sum(),
            curvature: scalars.x,
            j: scalars.y,
            centre,
            radius: children.clone().map(|child| (child.centre - centre).norm() + child.radius).fold(0.0, f32::max),
            normal,
            cone: children.clone().map(|child| child.normal.angle(&normal) + child.cone).fold(0.0, f32::max).min(PI),
            dissimilarity: Dissimilarity::default(),
        };
        for child in children {
            let (sum, below) = (&mut parent.dissimilarity, child.dissimilarity);
            sum.color += (parent.color - child.color).norm() + below.color;
            sum.curvature += (parent.curvature - child.curvature).abs() + below.curvature;
            sum.coverage += (parent.radius - child.radius).abs() + below.coverage;
            sum.cone += (parent.cone - child.cone).abs() + below.cone;
            sum.j += (parent.j - child.j).abs() + below.j;
        }
        parent
    }
}

/// The regions, then each merge in the order that it happened.
pub fn merge_tree(mut summaries: Vec<Summary>, graph: RegionGraph) -> Vec<Region> {
    let merges = merge_order(&graph.bridged());
    let mut parents = vec![summaries.len() + merges.len() - 1; summaries.len() + merges.len()];
    for pair in merges {
        pair.iter().for_each(|&child| parents[child] = summaries.len());
        summaries.push(Summary::of(pair.map(|child| summaries[child]).into_iter()));
    }
    let region = |(summary, parent): (Summary, usize)| Region {
        parent: parent as u32,
        color: srgb_from_oklab(summary.color.into()),
        direction: summary.lines.major_axis().into(),
        size: summary.area.sqrt(),
        dissimilarity: summary.dissimilarity,
    };
    summaries.into_iter().zip(parents).map(region).collect()
}

/// Pairs of tree nodes, cheapest first by eq. 4.
///
/// A cost is renewed when its edge reaches the head of the queue. Renewing every edge of a merged
/// region instead is quadratic when a large region has thousands of small neighbours.
fn merge_order(graph: &RegionGraph) -> Vec<[usize; 2]> {
    let mut groups = graph.groups.clone();
    let small = SMALL_SHARE * groups.iter().map(|group| group.area).sum::<f32>() / groups.len() as f32;
    let cost = |edge: &Edge, a: &Group, b: &Group| {
        edge.distance(a, b) / if a.area.max(b.area) < small { 1.0 } else { EPSILON }
    };
    let first_cost = |edge: &Edge| cost(edge, &groups[edge.ends[0] as usize], &groups[edge.ends[1] as usize]);
    // The bits of floats that are not negative sort as the floats do.
    let mut queue: BinaryHeap<_> =
        graph.edges.iter().map(|edge| Reverse((first_cost(edge).to_bits(), *edge))).collect();

    let mut sets = Sets::new(groups.len());
    let mut node_from_set: Vec<usize> = (0..groups.len()).collect();
    let mut merges = Vec::with_capacity(groups.len() - 1);
    while let Some(Reverse((queued, edge))) = queue.pop() {
        let [a, b] = edge.ends.map(|end| sets.find(end as usize));
        if a == b {
            continue;
        }
        let now = cost(&edge, &groups[a], &groups[b]);
        if now > f32::from_bits(queued) * STALE_RATIO {
            queue.push(Reverse((now.to_bits(), edge)));
            continue;
        }
        merges.push([node_from_set[a], node_from_set[b]]);
        let union = sets.join(a, b);
        (groups[union], node_from_set[union]) = (groups[a].merged(groups[b]), groups.len() + merges.len() - 1);
    }
    merges
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::segment::{Feature, Segmentation, tests::regions};
    use crate::{curvature, shapes};

    #[test]
    fn a_small_pair_merges_before_a_large_pair_that_is_more_alike() {
        let group = |area, lightness| Group { area, points: area, feature: Feature::x() * lightness };
        let groups = vec![group(100.0, 0.50), group(100.0, 0.53), group(1.0, 0.8), group(1.0, 1.0)];
        let edges = (0..3).map(|left| Edge { ends: [left, left + 1], is_bridge: false }).collect();
        assert_eq!(merge_order(&RegionGraph { groups, edges }), [[2, 3], [0, 1], [5, 4]]);
    }

    #[test]
    fn dissimilarity_accumulates_up_the_tree() {
        let survey = shapes::plane(|x, _| {
            if x < -20.0 {
                [0; 3]
            } else if x < 20.0 {
                [200; 3]
            } else {
                [255; 3]
            }
        });
        let curvatures = curvature::estimate(&survey);
        let (found, graph) = regions(&survey, &Segmentation::default());
        let summary = |region: u32| {
            let members = (0..survey.len()).filter(|&point| found.region_from_point[point] == region);
            Summary::of(members.map(|point| Summary::of_point(&survey, point, &curvatures[point], found.j[point], 1.0)))
                .placed(Tensor::line(V3::z(), 1.0), V3::zeros())
        };
        let tree = merge_tree((0..3).map(summary).collect(), graph);
        assert_eq!(tree.iter().map(|region| region.parent).collect::<Vec<_>>(), [4, 3, 3, 4, 4]);
        // The lightnesses are 0, 0.833 and 1. Two equal halves differ from their mean by their gap.
        let (greys, all) = (1.0 - 0.833, (1.0 + 0.833) / 2.0);
        let below: f32 = tree[..3].iter().map(|region| region.dissimilarity.color).sum();
        assert!((tree[4].dissimilarity.color - below - greys - all).abs() < 0.01, "{:?}", tree[4]);
        assert!(tree[4].dissimilarity.coverage > tree[3].dissimilarity.coverage && tree[4].dissimilarity.j > 0.0);
        assert!(tree[4].direction[2].abs() > 0.999 && (tree[4].size - 120.0).abs() < 0.1);
    }
}
