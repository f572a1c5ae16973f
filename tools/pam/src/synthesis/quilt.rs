//! A map that wraps around, and the seams by which patches join it (Efros and Freeman 2001, "Image Quilting for
//! Texture Synthesis and Transfer").

use std::ops::Range;

use crate::grid::Grid;
use crate::math::Vec4;

/// A new patch's weight rises by this much with each texel inside a seam. So little blending hides the stairs of
/// the cut, and blurs nothing.
const FEATHER_SLOPE: f32 = 0.4;

/// A map, or a part of one, that patches are being pasted into.
pub struct Quilt {
    pub texels: Grid<Vec4>,
    is_filled: Grid<bool>,
}

impl Quilt {
    pub fn new(side: usize) -> Self {
        Self { texels: Grid::filled([side; 2], Vec4::zeros()), is_filled: Grid::filled([side; 2], false) }
    }

    /// A copy of what a patch of `size` would cover, with its top left at `corner`.
    pub fn crop(&self, corner: [usize; 2], size: [usize; 2]) -> Self {
        Self { texels: self.texels.crop_wrapped(corner, size), is_filled: self.is_filled.crop_wrapped(corner, size) }
    }

    /// The squared difference from `patch`, which must be of the same size, at each texel that is filled.
    fn squared_errors(&self, patch: &Grid<Vec4>) -> impl Iterator<Item = f32> {
        let texels = self.texels.values.iter().zip(&patch.values).zip(&self.is_filled.values);
        texels.map(|((old, new), &is_filled)| if is_filled { (old - new).norm_squared() } else { 0.0 })
    }

    /// How badly `patch`, which must be of the same size, fits the filled texels: from 0 for a perfect fit to
    /// about 1 for chance.
    ///
    /// This measure is d_overlapping of Yan et al. 2008, §4.3. The edge response is part of each texel, which gives
    /// features their weight. We divide by the contrast, or bland patches would always fit best.
    pub fn mismatch(&self, patch: &Grid<Vec4>) -> f32 {
        let mut error = 0.0;
        let mut energy = 0.0;
        for ((old, new), &is_filled) in self.texels.values.iter().zip(&patch.values).zip(&self.is_filled.values) {
            if is_filled {
                error += (old - new).norm_squared();
                energy += old.norm_squared() + new.norm_squared();
            }
        }
        error / (energy + 1e-9)
    }

    /// Pastes `patch`, cut along the seam of least error within `overlap` texels of each of its sides.
    pub fn paste(&mut self, corner: [usize; 2], patch: &Grid<Vec4>, overlap: usize) {
        let [width, height] = patch.size();
        let covered = self.crop(corner, patch.size());
        let errors = Grid { width, height, values: covered.squared_errors(patch).collect() };
        let left_seam = cheapest_seam(overlap, height, |depth, y| errors[[depth, y]]);
        let right_seam = cheapest_seam(overlap, height, |depth, y| errors[[width - 1 - depth, y]]);
        let top_seam = cheapest_seam(overlap, width, |depth, x| errors[[x, depth]]);
        let bottom_seam = cheapest_seam(overlap, width, |depth, x| errors[[x, height - 1 - depth]]);

        let past_seam = |depth: usize, seam_depth: usize| depth as f32 - seam_depth as f32;
        for y in 0..height {
            for x in 0..width {
                let inside_seams = past_seam(x, left_seam[y])
                    .min(past_seam(width - 1 - x, right_seam[y]))
                    .min(past_seam(y, top_seam[x]))
                    .min(past_seam(height - 1 - y, bottom_seam[x]));
                let patch_weight =
                    if covered.is_filled[[x, y]] { (0.5 + FEATHER_SLOPE * inside_seams).clamp(0.0, 1.0) } else { 1.0 };
                let target = [(corner[0] + x) % self.texels.width, (corner[1] + y) % self.texels.height];
                self.texels[target] = self.texels[target].lerp(&patch[[x, y]], patch_weight);
                self.is_filled[target] = true;
            }
        }
    }
}

/// The depth of the cheapest connected cut at each position along a strip, by dynamic programming.
///
/// The strip is `breadth` texels deep and `length` long. `error_at` takes a depth, and a position along the strip.
/// The cut keeps off both edges of the strip.
fn cheapest_seam(breadth: usize, length: usize, error_at: impl Fn(usize, usize) -> f32) -> Vec<usize> {
    let allowed = 1..breadth - 1;
    let next_to = |depth: usize| (depth - 1).max(allowed.start)..(depth + 2).min(allowed.end);
    // Row n + 1 holds the cost of the cheapest cut that reaches each depth at position n. Row 0 is the start.
    let mut costs = Grid::filled([breadth, length + 1], 0.0f32);
    let cheapest = |costs: &Grid<f32>, row: usize, depths: Range<usize>| {
        depths.min_by(|&a, &b| costs[[a, row]].total_cmp(&costs[[b, row]])).unwrap_or(allowed.start)
    };
    for along in 0..length {
        for depth in allowed.clone() {
            let previous_depth = cheapest(&costs, along, next_to(depth));
            costs[[depth, along + 1]] = error_at(depth, along) + costs[[previous_depth, along]];
        }
    }

    let mut seam = vec![0; length];
    let mut reachable = allowed.clone();
    for along in (0..length).rev() {
        seam[along] = cheapest(&costs, along + 1, reachable);
        reachable = next_to(seam[along]);
    }
    seam
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_seam_follows_the_valley_of_the_error() {
        let valley_depth = |along: usize| 2 + along / 2;
        let seam = cheapest_seam(10, 12, |depth, along| if depth == valley_depth(along) { 0.0 } else { 1.0 });
        assert_eq!(seam, (0..12).map(valley_depth).collect::<Vec<_>>());
    }
}
