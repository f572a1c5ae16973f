//! The region tree: the segmentation's regions, then each merge of two, up to the whole model.

use super::code::{DIRECTION_STEPS, unit_from_code};
use super::{Damage, block};

/// Regions in each block but the last, so a region's number says which block to fetch.
pub(super) const REGIONS_PER_BLOCK: usize = 4096;

/// How much is lost by painting a region as one: Chi and Lee 2006, eq. 5, for five attributes.
#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Dissimilarity {
    /// In Oklab distance.
    pub color: f32,
    /// In curvature, times the spacing of level 0.
    pub curvature: f32,
    /// In the radius covered, over the spacing of level 0.
    pub coverage: f32,
    /// In the width of the normal cone, in radians.
    pub cone: f32,
    /// In J.
    pub j: f32,
}

/// A node of the region tree.
#[derive(Clone, Copy, Debug, Default, PartialEq, serde::Serialize, serde::Deserialize)]
pub struct Region {
    /// The merge that it joins, which always has a higher number. The root names itself.
    pub parent: u32,
    /// The mean colour, as sRGB.
    pub color: [u8; 3],
    /// The mean stroke direction, as a unit line.
    pub direction: [f32; 3],
    /// The square root of its area.
    pub size: f32,
    /// What is lost beneath it.
    pub dissimilarity: Dissimilarity,
}

const COLUMNS: usize = 12;

/// Magnitudes keep the upper half of their `f32` bits.
const DROPPED_BITS: u32 = 16;

pub(super) fn decode_regions(block: &[u8]) -> Result<Vec<Region>, Damage> {
    let region_from_row = |[parent, red, green, blue, u, v, magnitudes @ ..]: [i32; COLUMNS]| {
        let [size, color, curvature, coverage, cone, j] =
            magnitudes.map(|v| f32::from_bits((v as u32) << DROPPED_BITS));
        Region {
            parent: parent as u32,
            color: [red, green, blue].map(|v| v as u8),
            direction: unit_from_code([u as i8, v as i8], DIRECTION_STEPS),
            size,
            dissimilarity: Dissimilarity { color, curvature, coverage, cone, j },
        }
    };
    let ((), columns) = block::open::<(), COLUMNS>(block)?;
    if columns.iter().any(|column| column.len() != columns[0].len()) {
        return Err("its columns differ in length");
    }
    // Each value is stored as its difference from the row before.
    let mut row = [0i32; COLUMNS];
    let next_row = |index: usize| {
        row = std::array::from_fn(|column| row[column].wrapping_add(block::unzigzag(columns[column][index])));
        row
    };
    Ok((0..columns[0].len()).map(next_row).map(region_from_row).collect())
}

#[cfg(feature = "write")]
pub(super) fn encode_regions(regions: &[Region]) -> Vec<u8> {
    let row_from_region = |region: &Region| {
        let Dissimilarity { color, curvature, coverage, cone, j } = region.dissimilarity;
        let [size, color, curvature, coverage, cone, j] =
            [region.size, color, curvature, coverage, cone, j].map(|v| (v.to_bits() >> DROPPED_BITS) as i32);
        let [red, green, blue] = region.color.map(i32::from);
        let [u, v] = super::code::code_from_unit(region.direction, DIRECTION_STEPS, 1).map(i32::from);
        [region.parent as i32, red, green, blue, u, v, size, color, curvature, coverage, cone, j]
    };
    let (mut columns, mut before) = ([const { Vec::new() }; COLUMNS], [0; COLUMNS]);
    for row in regions.iter().map(row_from_region) {
        (0..COLUMNS).for_each(|column| columns[column].push(block::zigzag(row[column].wrapping_sub(before[column]))));
        before = row;
    }
    block::seal(&(), &block::pack(&columns))
}
