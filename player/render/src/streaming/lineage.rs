//! How a stroke keeps its identity from a parent node to its children: Chi and Lee 2006, §4.2.2.
//!
//! One child of each node, the primary child (the paper's G), inherits the parent's stroke. Its siblings bring new
//! strokes. We depart from the paper in giving each sibling its own birth spacing, so that strokes appear one by one
//! through an octave of zoom, and not a level at a time.

use impasto_formats::asset::FAMILY_MAX;
use impasto_formats::hash::random;
use nalgebra::Vector3;

/// The spacing below which sibling `rank` has its stroke, in a family whose parent has the size `parent_size`.
///
/// On average the family then has size² / spacing² strokes at every spacing, and not just at each level's.
pub fn birth_spacing(parent_size: f32, rank: u8, seed: u32) -> f32 {
    parent_size / (f32::from(rank) + random(seed, 0)).sqrt()
}

/// The order in which siblings get their strokes.
///
/// The primary child, with rank 0, is the one nearest to the parent's `anchor`. Each later sibling is the one farthest
/// from the strokes so far, which keeps strokes evenly spread while a family is partly drawn.
pub fn sibling_ranks(centres: &[Vector3<f32>], anchor: Vector3<f32>) -> [u8; FAMILY_MAX] {
    // For each sibling, the squared distance to the nearest stroke so far. It is negative once the sibling is ranked.
    let mut distances = [0.0; FAMILY_MAX];
    let distances = &mut distances[..centres.len()];
    for (distance, centre) in distances.iter_mut().zip(centres) {
        *distance = (centre - anchor).norm_squared();
    }
    let mut ranks = [0; FAMILY_MAX];
    let mut latest = (0..centres.len()).min_by(|&a, &b| distances[a].total_cmp(&distances[b])).unwrap_or(0);
    for rank in 1..centres.len() {
        distances[latest] = -1.0;
        latest = (0..centres.len()).max_by(|&a, &b| distances[a].total_cmp(&distances[b])).unwrap_or(0);
        ranks[latest] = rank as u8;
        for (distance, centre) in distances.iter_mut().zip(centres) {
            *distance = distance.min((centre - centres[latest]).norm_squared());
        }
    }
    ranks
}

#[test]
fn the_primary_child_is_nearest_the_stroke_and_siblings_spread_out() {
    let centres = [3.0, 0.9, 5.0, 0.0].map(|x| Vector3::x() * x);
    assert_eq!(sibling_ranks(&centres, Vector3::x())[..4], [2, 0, 1, 3]);
}
