//! What the survey found in and around one tile of leaves.

use std::collections::HashMap;
use std::collections::hash_map::Entry;

use impasto_formats::color::oklab_from_srgb;

use super::Context;
use super::stitch::{Legend, legend_name};
use super::survey::{CENTRES, FINDINGS, Finding, PlacedCentre};
use crate::BakeError;
use crate::disk::{Located, Margin, Shelf};
use crate::field::{Field, Lattice};
use crate::math::V3;
use crate::neighbours::{Graph, Index};
use crate::segment::{Feature, Group};
use crate::space::Space;
use crate::tiling::Tile;

const FINDING_MARGIN: Margin = Margin { spacings: 4.0, least: 0.0, records_max: 50_000 };
/// The widest basis functions are 16 cells apart, and each reaches past its next neighbour.
const CENTRE_MARGIN_CELLS: f64 = 48.0;
/// A leaf takes the findings of the nearest surveyed point, and its region or that of these many neighbours.
const CANDIDATES: usize = 4;

pub struct Surroundings {
    pub findings: Vec<Finding>,
    pub index: Index,
    pub graph: Graph,
    pub directions: Vec<V3>,
    /// The region of each finding, and that region's mean feature.
    pub regions: Legend,
}

impl Surroundings {
    pub fn load(context: &Context, tile: &Tile, space: &Space, lattice: &Lattice) -> Result<Self, BakeError> {
        let shelf =
            |kind| Ok::<_, BakeError>(Shelf { scratch: &context.scratch, kind, bounds: &context.atlas()?.bounds });
        let margin =
            Margin { spacings: CENTRE_MARGIN_CELLS, least: 2.0 * f64::from(lattice.cell), records_max: 50_000 };
        let moved = |placed: PlacedCentre| placed.centre.at(space.point(&placed.position()));
        let centres: Vec<_> = shelf(CENTRES)?.gather(tile, margin)?.records.into_iter().map(moved).collect();
        let findings: Vec<Finding> = shelf(FINDINGS)?.gather(tile, FINDING_MARGIN)?.records;
        let positions: Vec<V3> = findings.iter().map(|finding| space.point(&finding.position())).collect();
        let index = Index::new(&positions);
        let directions = Field::new(&centres, lattice).directions(&index, |finding| findings[finding].normal);

        let (mut legends, mut regions) = (HashMap::<usize, Legend>::new(), Vec::with_capacity(findings.len()));
        for run in findings.chunk_by(|a, b| a.tile() == b.tile()) {
            let legend = match legends.entry(run[0].tile()) {
                Entry::Occupied(legend) => legend.into_mut(),
                Entry::Vacant(slot) => slot.insert(context.scratch.load(&legend_name(run[0].tile()))?),
            };
            regions.extend(run.iter().map(|finding| legend[finding.part as usize]));
        }
        Ok(Self { graph: Graph::over(&index, CANDIDATES), index, findings, directions, regions })
    }

    /// On a border between regions, a leaf joins the one that is closest to it in colour.
    pub fn most_like(&self, nearest: usize, color: [u8; 3]) -> usize {
        let region = |finding: usize| &self.regions[finding];
        let mut others = self.graph.adjacent(nearest).filter(|&other| region(other).0 != region(nearest).0).peekable();
        if others.peek().is_none() {
            return nearest;
        }
        let color = V3::from(oklab_from_srgb(color));
        let distance = |finding: usize| (region(finding).1.xyz() - color).norm_squared();
        others.fold(nearest, |best, other| if distance(other) < distance(best) { other } else { best })
    }
}

/// The regions that have leaves in one tile, numbered as they are met.
pub struct LocalRegions {
    /// For each finding, a place in `met`: its region's number in the model, feature, and number here.
    places: Vec<u32>,
    met: Vec<(u32, Feature, Option<u32>)>,
    pub groups: Vec<Group>,
    pub numbers: Vec<u32>,
}

impl LocalRegions {
    pub fn new(regions: &Legend) -> Self {
        let (mut known, mut met) = (HashMap::new(), Vec::new());
        let place = |&(region, feature): &(u32, Feature)| {
            *known.entry(region).or_insert_with(|| {
                met.push((region, feature, None));
                met.len() as u32 - 1
            })
        };
        Self { places: regions.iter().map(place).collect(), met, groups: Vec::new(), numbers: Vec::new() }
    }

    /// Counts a leaf of `size` into the region of `finding`.
    pub fn add(&mut self, finding: u32, size: f32) {
        let (region, feature, local) = &mut self.met[self.places[finding as usize] as usize];
        let local = *local.get_or_insert_with(|| {
            self.groups.push(Group { area: 0.0, points: 0.0, feature: *feature });
            self.numbers.push(*region);
            self.groups.len() as u32 - 1
        });
        self.groups[local as usize].area += size * size;
    }

    pub fn of(&self, finding: u32) -> Option<u32> {
        self.met[self.places[finding as usize] as usize].2
    }
}
