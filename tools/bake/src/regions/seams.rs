//! Carries regions across the borders between tiles.
//!
//! Each tile segments the points that it owns, and a margin of its neighbours' points. The owned points of one
//! such region are a *fragment*. Where a tile finds that a region goes on past the border, it votes to join the
//! fragment to whichever fragment the neighbour put those points in.

use std::collections::{HashMap, HashSet};

use impasto_segment::Segmentation;
use impasto_segment::jseg::{RegionGraph, RegionStats, relabel};
use serde::{Deserialize, Serialize};

use crate::regions::palette::SegmentedSurvey;
use crate::regions::summary::RegionSummary;
use crate::survey::Survey;

/// Two fragments can join only if they have this share of all the votes of one of them.
const VOTE_SHARE_MIN: f32 = 0.25;
/// Unless they are each other's first choice, their means must also be within this many times the usual threshold.
const SEAM_MERGE_TOLERANCE: f32 = 2.0;

/// The fragment of each owned point. Fragments are numbered from 0, in the order of their first points.
pub fn number_fragments(region_from_point: &[u32], is_owned: &[bool]) -> Vec<Option<u32>> {
    let mut fragment_from_region = vec![None; region_from_point.len()];
    let mut fragment_from_point = vec![None; region_from_point.len()];
    let mut fragment_count = 0;
    for (point, &region) in region_from_point.iter().enumerate() {
        if !is_owned[point] {
            continue;
        }
        let fragment = &mut fragment_from_region[region as usize];
        if fragment.is_none() {
            *fragment = Some(fragment_count);
            fragment_count += 1;
        }
        fragment_from_point[point] = *fragment;
    }
    fragment_from_point
}

/// An owned point so near the border that a neighbouring tile may refer to it.
#[derive(Serialize, Deserialize)]
struct BorderPoint {
    point_id: u64,
    fragment: u32,
}

/// A fragment that touches a point of the margin.
#[derive(Serialize, Deserialize)]
struct Contact {
    fragment: u32,
    margin_point_id: u64,
    /// Whether this tile found the fragment and the point to be in one region. If so, the contact is a vote.
    is_same_region: bool,
}

/// The fragments of one tile.
#[derive(Serialize, Deserialize)]
pub struct TileRegions {
    graph: RegionGraph,
    /// One for each fragment. The list starts empty, and the caller fills it.
    pub summaries: Vec<RegionSummary>,
    border_points: Vec<BorderPoint>,
    contacts: Vec<Contact>,
}

impl TileRegions {
    /// `fragment_from_point` comes from [`number_fragments`]. `id_of` must give a point the same ID in every tile.
    pub fn new(
        survey: &Survey,
        segmented: &SegmentedSurvey,
        fragment_from_point: &[Option<u32>],
        id_of: impl Fn(usize) -> u64,
    ) -> Self {
        let is_in_margin = |point: usize| fragment_from_point[point].is_none();
        let mut border_points = Vec::new();
        let mut contacts = Vec::new();
        for (point, &fragment) in fragment_from_point.iter().enumerate() {
            let Some(fragment) = fragment else { continue };
            if !survey.graph.all_neighbours(point).any(is_in_margin) {
                continue;
            }
            border_points.push(BorderPoint { point_id: id_of(point), fragment });
            for neighbour in survey.graph.adjacent(point).filter(|&neighbour| is_in_margin(neighbour)) {
                let is_same_region = segmented.region_from_point[neighbour] == segmented.region_from_point[point];
                contacts.push(Contact { fragment, margin_point_id: id_of(neighbour), is_same_region });
            }
        }
        let graph = RegionGraph::from_surface(&survey.surface(&segmented.features), |point| fragment_from_point[point]);
        Self { graph, summaries: Vec::new(), border_points, contacts }
    }

    pub fn fragment_count(&self) -> usize {
        self.graph.regions.len()
    }
}

/// The regions of the whole model.
pub struct StitchedRegions {
    /// Fragments are numbered through the tiles in turn.
    pub region_from_fragment: Vec<u32>,
    pub graph: RegionGraph,
    /// One for each region.
    pub summaries: Vec<RegionSummary>,
}

pub fn stitch(tiles: Vec<TileRegions>, controls: &Segmentation) -> StitchedRegions {
    let mut first_fragments = Vec::with_capacity(tiles.len());
    let mut fragments: Vec<RegionStats> = Vec::new();
    for tile in &tiles {
        first_fragments.push(fragments.len() as u32);
        fragments.extend(&tile.graph.regions);
    }
    let votes = count_votes(&tiles, &first_fragments);
    let tally = Tally::new(&votes, fragments.len());

    let numbered_tiles = tiles.iter().zip(&first_fragments);
    let edges_within_tiles = numbered_tiles
        .flat_map(|(tile, &first)| tile.graph.edges.iter().map(move |edge| edge.ends.map(|end| first + end)));
    let mut graph = RegionGraph::new(fragments, edges_within_tiles.chain(votes.into_keys()));

    let mut region_from_fragment = graph.merge_where(|edge, a, b| {
        let are_alike = || edge.distance(a, b) < SEAM_MERGE_TOLERANCE * controls.merge;
        tally.has_enough_votes.contains(&edge.ends) && (tally.are_first_choices(edge.ends) || are_alike())
    });
    // The usual merge takes in the slivers that a border cut off, and like regions that only just touch across one.
    let new_from_old = graph.merge_similar(controls.merge);
    relabel(&mut region_from_fragment, &new_from_old);

    let fragment_summaries = tiles.into_iter().flat_map(|tile| tile.summaries);
    let summaries = summarise_regions(&region_from_fragment, fragment_summaries);
    StitchedRegions { region_from_fragment, graph, summaries }
}

/// The votes for each pair of fragments that touch across a border, which may be 0. The lower fragment is first.
fn count_votes(tiles: &[TileRegions], first_fragments: &[u32]) -> HashMap<[u32; 2], u32> {
    let mut fragment_from_point_id = HashMap::new();
    for (tile, first) in tiles.iter().zip(first_fragments) {
        for point in &tile.border_points {
            fragment_from_point_id.insert(point.point_id, first + point.fragment);
        }
    }
    let mut votes = HashMap::new();
    for (tile, first) in tiles.iter().zip(first_fragments) {
        for contact in &tile.contacts {
            if let Some(&across) = fragment_from_point_id.get(&contact.margin_point_id) {
                let fragment = first + contact.fragment;
                let pair = [fragment.min(across), fragment.max(across)];
                *votes.entry(pair).or_default() += u32::from(contact.is_same_region);
            }
        }
    }
    votes
}

/// A fragment's candidate to join. Of two with equal votes the higher fragment is the greater, so that the best
/// does not depend on the order of a hash map.
#[derive(Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
struct Choice {
    votes: u32,
    fragment: u32,
}

/// The outcome of the votes.
struct Tally {
    /// For each fragment.
    first_choices: Vec<Choice>,
    has_enough_votes: HashSet<[u32; 2]>,
}

impl Tally {
    fn new(votes_of_pair: &HashMap<[u32; 2], u32>, fragment_count: usize) -> Self {
        let mut total_votes = vec![0; fragment_count];
        let mut first_choices = vec![Choice::default(); fragment_count];
        for (&[a, b], &votes) in votes_of_pair {
            for (voter, fragment) in [(a as usize, b), (b as usize, a)] {
                total_votes[voter] += votes;
                first_choices[voter] = first_choices[voter].max(Choice { votes, fragment });
            }
        }

        let mut has_enough_votes = HashSet::new();
        for (&[a, b], &votes) in votes_of_pair {
            let lesser_total = total_votes[a as usize].min(total_votes[b as usize]);
            if votes as f32 / lesser_total as f32 >= VOTE_SHARE_MIN {
                has_enough_votes.insert([a, b]);
            }
        }
        Self { first_choices, has_enough_votes }
    }

    fn are_first_choices(&self, [a, b]: [u32; 2]) -> bool {
        self.first_choices[a as usize].fragment == b && self.first_choices[b as usize].fragment == a
    }
}

fn summarise_regions(
    region_from_fragment: &[u32],
    fragment_summaries: impl Iterator<Item = RegionSummary>,
) -> Vec<RegionSummary> {
    let mut by_region: Vec<(u32, RegionSummary)> =
        region_from_fragment.iter().copied().zip(fragment_summaries).collect();
    by_region.sort_by_key(|(region, _)| *region);
    let fragments_of_regions = by_region.chunk_by(|(a, _), (b, _)| a == b);
    fragments_of_regions.map(|fragments| RegionSummary::merge(fragments.iter().map(|(_, summary)| *summary))).collect()
}
