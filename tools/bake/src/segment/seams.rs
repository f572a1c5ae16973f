//! Carries regions across the borders between tiles.
//!
//! Each tile segments its own points and a margin of its neighbours'. Where it finds a region to go on
//! past the border, it votes to join that region to whichever the neighbour put those points in.

use std::collections::{HashMap, HashSet};

use serde::{Deserialize, Serialize};

use super::{Group, REGION_POINTS_MIN, RegionGraph, Regions, Segmentation, Summary};
use crate::survey::Survey;

/// Two parts that are not each other's first choice still join if they share this much of the votes of
/// either, and their means are within this many times the usual threshold.
const VOTE_SHARE_MIN: f32 = 0.25;
const SEAM_TOLERANCE: f32 = 2.0;

/// The regions of one tile, cut back to its own points. Such a region is called a part.
#[derive(Serialize, Deserialize)]
pub struct Patch {
    graph: RegionGraph,
    pub summaries: Vec<Summary>,
    /// The name and the part of each own point that a neighbour may speak of.
    rim: Vec<(u64, u32)>,
    /// A part, the name of a point of the margin that it touches, and whether the two are one region.
    contacts: Vec<(u32, u64, bool)>,
}

impl Patch {
    /// Also gives the part of each own point. Every tile must give a point the same `name`.
    pub fn cut(
        survey: &Survey,
        regions: &Regions,
        is_own: &[bool],
        name: impl Fn(usize) -> u64,
    ) -> (Self, Vec<Option<u32>>) {
        let (mut part_from_region, mut count) = (vec![None; survey.len()], 0);
        let mut part = |region: u32| {
            *part_from_region[region as usize].get_or_insert_with(|| {
                count += 1;
                count - 1
            })
        };
        let parts: Vec<_> =
            regions.region_from_point.iter().zip(is_own).map(|(&region, own)| own.then(|| part(region))).collect();

        let (mut rim, mut contacts) = (Vec::new(), Vec::new());
        for (point, part) in parts.iter().enumerate().filter_map(|(point, part)| Some((point, (*part)?))) {
            if survey.graph.nearest(point, usize::MAX).any(|other| !is_own[other]) {
                rim.push((name(point), part));
                let is_joined = |other: usize| regions.region_from_point[other] == regions.region_from_point[point];
                let across = survey.graph.adjacent(point).filter(|&other| !is_own[other]);
                contacts.extend(across.map(|other| (part, name(other), is_joined(other))));
            }
        }
        let graph = RegionGraph::of_points(survey, &regions.features, |point| parts[point]);
        (Self { graph, summaries: Vec::new(), rim, contacts }, parts)
    }

    pub fn parts(&self) -> usize {
        self.graph.groups.len()
    }
}

/// The regions of the whole model.
pub struct Stitched {
    /// Parts are numbered through the patches in turn.
    pub region_from_part: Vec<u32>,
    pub graph: RegionGraph,
    pub summaries: Vec<Summary>,
}

pub fn stitch(patches: Vec<Patch>, controls: &Segmentation) -> Stitched {
    let firsts: Vec<u32> =
        patches.iter().scan(0, |next, patch| Some(std::mem::replace(next, *next + patch.parts() as u32))).collect();
    let numbered = || patches.iter().zip(&firsts);
    let owners: HashMap<u64, u32> =
        numbered().flat_map(|(patch, first)| patch.rim.iter().map(move |&(name, part)| (name, first + part))).collect();
    let mut votes: HashMap<[u32; 2], u32> = HashMap::new();
    for (patch, first) in numbered() {
        for &(part, name, is_joined) in &patch.contacts {
            if let Some(&other) = owners.get(&name) {
                *votes.entry([other.min(first + part), other.max(first + part)]).or_default() += u32::from(is_joined);
            }
        }
    }

    let groups: Vec<Group> = patches.iter().flat_map(|patch| patch.graph.groups.iter().copied()).collect();
    let (mut totals, mut bests) = (vec![0; groups.len()], vec![(0, 0); groups.len()]);
    for (&[a, b], &count) in &votes {
        for (own, other) in [(a as usize, b), (b as usize, a)] {
            (totals[own], bests[own]) = (totals[own] + count, bests[own].max((count, other)));
        }
    }
    let has_the_votes = |([a, b], count): (&[u32; 2], &u32)| {
        let share = *count as f32 / totals[*a as usize].min(totals[*b as usize]) as f32;
        (share >= VOTE_SHARE_MIN).then_some([*a, *b])
    };
    let likely: HashSet<[u32; 2]> = votes.iter().filter_map(has_the_votes).collect();
    let inner = numbered()
        .flat_map(|(patch, &first)| patch.graph.edges.iter().map(move |edge| edge.ends.map(|end| first + end)));
    let mut graph = RegionGraph::new(groups, inner.chain(votes.into_keys()));
    let joined = graph.merge_where(|edge, a, b| {
        let [first, second] = edge.ends;
        let is_mutual = bests[first as usize].1 == second && bests[second as usize].1 == first;
        likely.contains(&edge.ends) && (is_mutual || edge.distance(a, b) < SEAM_TOLERANCE * controls.merge)
    });
    // This takes in the slivers that a border cut off, and the like regions that only just touch across one.
    let tidied = graph.merge_similar(controls.merge, REGION_POINTS_MIN);
    let region_from_part: Vec<u32> = joined.iter().map(|&region| tidied[region as usize]).collect();

    let mut parts: Vec<(u32, Summary)> =
        region_from_part.iter().copied().zip(patches.into_iter().flat_map(|patch| patch.summaries)).collect();
    parts.sort_by_key(|(region, _)| *region);
    let summaries =
        parts.chunk_by(|a, b| a.0 == b.0).map(|parts| Summary::of(parts.iter().map(|(_, part)| *part))).collect();
    Stitched { region_from_part, graph, summaries }
}
