//! Takes out of a hierarchy what costs bytes and shows in no picture.

use super::Level;
use crate::math::{V3, aligned};

/// `stride` is how many leaves there are to each surveyed point.
///
/// Children take their parent's signs where signs mean nothing. They take its surveyed fields too
/// where the survey has no more to say, which is under about one surveyed point.
pub fn settle(levels: &mut [Level], stride: usize, is_oriented: bool) {
    let mut leaves_under: Vec<Vec<u32>> = Vec::new();
    for level in levels.iter() {
        let below = leaves_under.last().map_or(&[][..], Vec::as_slice);
        let count = |node| level.children(node).iter().map(|&child| below[child as usize]).sum::<u32>().max(1);
        leaves_under.push((0..level.nodes.len()).map(count).collect());
    }
    for above in (1..levels.len()).rev() {
        let [.., below, level] = &mut levels[..=above] else { continue };
        for (number, parent) in level.nodes.iter().enumerate() {
            let inherits = 2 * leaves_under[above][number] as usize <= 3 * stride;
            for &child in level.children(number) {
                let child = &mut below.nodes[child as usize];
                child.direction = aligned(child.direction.into(), &V3::from(parent.direction)).into();
                if !is_oriented {
                    child.normal = aligned(child.normal.into(), &V3::from(parent.normal)).into();
                }
                if inherits {
                    (child.direction, child.openness) = (parent.direction, parent.openness);
                    (child.curvature, child.j) = (parent.curvature, parent.j);
                }
            }
        }
    }
}
