//! The region tree: the segmentation's regions, then each merge of two, up to the whole model.

use serde::{Deserialize, Serialize};

use super::octahedral;
use super::quantise::DIRECTION_STEPS;
use crate::block::{self, DamageCause, zigzag};

/// The regions in each block but the last, so that a region's index says which block to fetch.
pub(super) const REGIONS_PER_BLOCK: usize = 4096;

const COLUMNS: usize = 12;

/// Sizes and dissimilarities keep only the upper half of their `f32` bits, as in bfloat16.
const DROPPED_BITS: u32 = 16;

/// How much is lost by painting a region in one colour: Chi and Lee 2006, eq. 5, for five attributes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Dissimilarity {
    /// The loss in colour, as a distance in Oklab.
    pub color: f32,
    /// The loss in curvature, times the spacing of level 0.
    pub curvature: f32,
    /// The loss in the radius covered, over the spacing of level 0.
    pub coverage: f32,
    /// The loss in the width of the normal cone, in radians.
    pub cone: f32,
    /// The loss in the segmentation's J.
    pub j: f32,
}

/// An entry of the region tree: a region that the segmentation found, or a merge of two entries.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Region {
    /// The index of the merge that this region joins, which is always higher than its own. The root names itself.
    pub parent: u32,
    /// The mean colour, as sRGB.
    pub color: [u8; 3],
    /// The mean stroke direction, as a unit vector whose sign means nothing.
    pub direction: [f32; 3],
    /// The square root of the region's area.
    pub size: f32,
    /// How much is lost by painting all that the region holds as one.
    pub dissimilarity: Dissimilarity,
}

/// Whether `regions` are as many as a binary tree with `leaf_count` leaves has, and all lead up to the last of them.
pub(super) fn is_one_tree(regions: &[Region], leaf_count: u32) -> bool {
    if regions.len() + 1 != 2 * leaf_count as usize {
        return false;
    }
    let root = regions.len() - 1;
    regions.iter().enumerate().all(|(index, region)| {
        let lowest_parent = (index + 1).min(root);
        (lowest_parent..=root).contains(&(region.parent as usize))
    })
}

/// Decodes one block. Each value in it is a difference from the row before.
pub(super) fn decode_regions(block: &[u8]) -> Result<Vec<Region>, DamageCause> {
    let ((), columns) = block::decode::<(), COLUMNS>(block)?;
    let count = columns[0].len();
    if columns.iter().any(|column| column.len() != count) {
        return Err("its columns differ in length");
    }
    let mut regions = Vec::with_capacity(count);
    let mut row = [0i32; COLUMNS];
    for index in 0..count {
        for (value, column) in row.iter_mut().zip(&columns) {
            *value = value.wrapping_add(zigzag::decode(column[index]));
        }
        regions.push(region_from_row(row));
    }
    Ok(regions)
}

#[cfg(feature = "write")]
pub(super) fn encode_regions(regions: &[Region]) -> Vec<u8> {
    let mut columns = [const { Vec::new() }; COLUMNS];
    let mut previous_row = [0; COLUMNS];
    for region in regions {
        let row = row_from_region(region);
        for (number, column) in columns.iter_mut().enumerate() {
            column.push(zigzag::encode(row[number].wrapping_sub(previous_row[number])));
        }
        previous_row = row;
    }
    block::encode(&(), &columns)
}

fn region_from_row(row: [i32; COLUMNS]) -> Region {
    let [parent, red, green, blue, direction_x, direction_z, floats @ ..] = row;
    let [size, color, curvature, coverage, cone, j] = floats.map(|bits| f32::from_bits((bits as u32) << DROPPED_BITS));
    Region {
        parent: parent as u32,
        color: [red, green, blue].map(|channel| channel as u8),
        direction: octahedral::decode([direction_x as i8, direction_z as i8], DIRECTION_STEPS),
        size,
        dissimilarity: Dissimilarity { color, curvature, coverage, cone, j },
    }
}

#[cfg(feature = "write")]
fn row_from_region(region: &Region) -> [i32; COLUMNS] {
    let upper_bits = |value: f32| (value.to_bits() >> DROPPED_BITS) as i32;
    let [red, green, blue] = region.color.map(i32::from);
    let [direction_x, direction_z] = octahedral::encode(region.direction, DIRECTION_STEPS, 1).map(i32::from);
    [
        region.parent as i32,
        red,
        green,
        blue,
        direction_x,
        direction_z,
        upper_bits(region.size),
        upper_bits(region.dissimilarity.color),
        upper_bits(region.dissimilarity.curvature),
        upper_bits(region.dissimilarity.coverage),
        upper_bits(region.dissimilarity.cone),
        upper_bits(region.dissimilarity.j),
    ]
}
