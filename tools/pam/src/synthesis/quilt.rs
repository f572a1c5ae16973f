//! A map that wraps around, and the seams by which patches join it (Efros and Freeman 2001).

use crate::plane::{Edge, Plane, V4};

pub struct Quilt {
    pub texels: Plane<V4>,
    is_laid: Plane<bool>,
}

/// What `map` has under a patch of `size` with its corner at `corner`.
pub fn under<T: Copy + Default + Send + Sync>(
    map: &Plane<T>,
    corner: [usize; 2],
    [width, height]: [usize; 2],
) -> Plane<T> {
    let row =
        |y: usize| (0..width).map(move |x| map.get((corner[0] + x) as isize, (corner[1] + y) as isize, Edge::Wrapped));
    Plane { width, height, values: (0..height).flat_map(row).collect() }
}

/// The texels that a new patch would overlap.
pub struct Overlap {
    texels: Plane<V4>,
    is_laid: Plane<bool>,
}

impl Overlap {
    fn errors<'a>(&'a self, patch: &'a Plane<V4>) -> impl Iterator<Item = f32> + 'a {
        let pairs = self.texels.values.iter().zip(&patch.values).zip(&self.is_laid.values);
        pairs.map(|((old, new), &is_laid)| if is_laid { (old - new).norm_squared() } else { 0.0 })
    }

    /// The paper's d_overlapping, from 0 for a perfect fit to about 1 for chance. The edge response is in
    /// it, which weights features. Dividing by the contrast keeps bland patches from always fitting best.
    pub fn mismatch(&self, patch: &Plane<V4>) -> f32 {
        let pairs = self.texels.values.iter().zip(&patch.values).zip(&self.is_laid.values);
        let energies =
            pairs.filter(|(_, is_laid)| **is_laid).map(|((old, new), _)| old.norm_squared() + new.norm_squared());
        self.errors(patch).sum::<f32>() / (energies.sum::<f32>() + 1e-9)
    }
}

impl Quilt {
    pub fn new(side: usize) -> Self {
        Self { texels: Plane::filled([side; 2], V4::zeros()), is_laid: Plane::filled([side; 2], false) }
    }

    pub fn overlap(&self, corner: [usize; 2], size: [usize; 2]) -> Overlap {
        Overlap { texels: under(&self.texels, corner, size), is_laid: under(&self.is_laid, corner, size) }
    }

    /// Lays `patch`, cut along the path of least error within `band` texels of each side.
    pub fn lay(&mut self, corner: [usize; 2], patch: &Plane<V4>, band: usize) {
        let ([width, height], overlap) = (patch.size(), self.overlap(corner, patch.size()));
        let errors = Plane { width, height, values: overlap.errors(patch).collect() };
        let left = seam(band, height, |depth, y| errors[[depth, y]]);
        let right = seam(band, height, |depth, y| errors[[width - 1 - depth, y]]);
        let top = seam(band, width, |depth, x| errors[[x, depth]]);
        let bottom = seam(band, width, |depth, x| errors[[x, height - 1 - depth]]);
        for (x, y) in (0..height).flat_map(|y| (0..width).map(move |x| (x, y))) {
            let depths = [(x, left[y]), (width - 1 - x, right[y]), (y, top[x]), (height - 1 - y, bottom[x])];
            let inside = depths.iter().map(|&(depth, cut)| depth as f32 - cut as f32).fold(f32::MAX, f32::min);
            // One texel of blending hides the stairs of the cut, and blurs nothing.
            let share = if overlap.is_laid[[x, y]] { (0.5 + 0.4 * inside).clamp(0.0, 1.0) } else { 1.0 };
            let at = [(corner[0] + x) % self.texels.width, (corner[1] + y) % self.texels.height];
            (self.texels[at], self.is_laid[at]) = (self.texels[at].lerp(&patch[[x, y]], share), true);
        }
    }
}

/// The depth of the cheapest connected cut at each of `length` places. It keeps off both edges of the band.
fn seam(band: usize, length: usize, error: impl Fn(usize, usize) -> f32) -> Vec<usize> {
    let depths = 1..band - 1;
    let cheapest = |costs: &[f32], around: std::ops::Range<usize>| {
        let around = around.start.max(depths.start)..around.end.min(depths.end);
        around.min_by(|&a, &b| costs[a].total_cmp(&costs[b])).unwrap_or(depths.start)
    };
    let mut costs = vec![0.0; band * (length + 1)];
    for (along, depth) in (0..length).flat_map(|along| depths.clone().map(move |depth| (along, depth))) {
        let before = &costs[along * band..][..band];
        costs[(along + 1) * band + depth] = error(depth, along) + before[cheapest(before, depth - 1..depth + 2)];
    }
    let (mut cut, mut around) = (vec![0; length], depths.clone());
    for along in (0..length).rev() {
        cut[along] = cheapest(&costs[(along + 1) * band..][..band], around);
        around = cut[along] - 1..cut[along] + 2;
    }
    cut
}

#[test]
fn a_seam_follows_the_valley_of_the_error() {
    let valley = |along: usize| 2 + along / 2;
    let cut = seam(10, 12, |depth, along| if depth == valley(along) { 0.0 } else { 1.0 });
    assert_eq!(cut, (0..12).map(valley).collect::<Vec<_>>());
}
