//! The J map (Chi and Lee 2006, eq. 1 to 3), which measures how far apart the classes around a point lie.
//!
//! J is near 0 where there is one class or the classes are well mixed, and high on a border between them.

use rayon::prelude::*;

use crate::jseg::quantise::CLASSES_MAX;
use crate::jseg::surface::Surface;
use crate::math::Vec3;

/// J would have no bound when every class is a single point.
const J_MAX: f32 = 4.0;
/// S_W counts as at least this share of S_T, so that nothing is divided by zero.
const WITHIN_SHARE_MIN: f32 = 1e-3;

struct WindowPoint {
    offset: Vec3,
    class: u8,
}

#[derive(Clone, Copy, Default)]
struct OffsetSum {
    offsets: Vec3,
    count: f32,
}

impl OffsetSum {
    fn include(&mut self, offset: Vec3) {
        self.offsets += offset;
        self.count += 1.0;
    }

    /// What must be taken from the sum of the squared offsets to measure them from their mean.
    fn mean_term(&self) -> f32 {
        self.offsets.norm_squared() / self.count
    }
}

/// J = (S_T − S_W) / S_W. S_T is the scatter of all positions about their mean, and S_W is the sum of each
/// class's scatter about its mean.
fn j_of_window(window: impl Iterator<Item = WindowPoint>) -> f32 {
    let mut class_sums = [OffsetSum::default(); CLASSES_MAX];
    let mut window_sum = OffsetSum::default();
    let mut squared_offsets = 0.0;
    for point in window {
        class_sums[usize::from(point.class)].include(point.offset);
        window_sum.include(point.offset);
        squared_offsets += point.offset.norm_squared();
    }
    let class_mean_terms: f32 = class_sums.iter().filter(|sum| sum.count > 0.0).map(OffsetSum::mean_term).sum();
    let total_scatter = squared_offsets - window_sum.mean_term();
    let within_scatter = squared_offsets - class_mean_terms;
    if total_scatter > 0.0 {
        let j = (total_scatter - within_scatter) / within_scatter.max(total_scatter * WITHIN_SHARE_MIN);
        j.clamp(0.0, J_MAX)
    } else {
        0.0
    }
}

/// J at each point, over a window of the point and its nearest `neighbour_count` neighbours.
pub fn j_map(surface: &Surface, classes: &[u8], neighbour_count: usize) -> Vec<f32> {
    let j_at = |point: usize| {
        let members = surface.graph.nearest(point, neighbour_count).chain([point]);
        j_of_window(members.map(|member| WindowPoint {
            offset: surface.positions[member] - surface.positions[point],
            class: classes[member],
        }))
    };
    (0..surface.point_count()).into_par_iter().map(j_at).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::jseg::surface::Feature;
    use crate::spatial::KnnGraph;

    fn j_of_4_by_4(class_at: impl Fn(u8, u8) -> u8) -> f32 {
        j_of_window((0..16).map(|index| {
            let x = index % 4;
            let y = index / 4;
            WindowPoint { offset: Vec3::new(f32::from(x), f32::from(y), 0.0), class: class_at(x, y) }
        }))
    }

    #[test]
    fn two_halves_give_the_value_worked_by_hand() {
        // S_T = 16 × (1.25 + 1.25) = 40 and S_W = 16 × (0.25 + 1.25) = 24.
        assert!((j_of_4_by_4(|x, _| x / 2) - 16.0 / 24.0).abs() < 1e-5);
    }

    #[test]
    fn mixed_and_plain_windows_give_zero() {
        assert!(j_of_4_by_4(|x, y| (x + y) % 2) < 1e-5);
        assert!(j_of_4_by_4(|_, _| 3) < 1e-5);
    }

    #[test]
    fn a_wider_window_finds_the_border_from_farther_away() {
        const SIDE: usize = 120;
        let on_grid = |index: usize| Vec3::new((index % SIDE) as f32 - 59.5, 0.0, (index / SIDE) as f32 - 59.5);
        let positions: Vec<Vec3> = (0..SIDE * SIDE).map(on_grid).collect();
        let surface = Surface {
            positions: &positions,
            areas: &vec![1.0; positions.len()],
            features: &vec![Feature::zeros(); positions.len()],
            graph: &KnnGraph::new(&positions, 24),
        };
        let classes: Vec<u8> = surface.positions.iter().map(|position| u8::from(position.x > 0.0)).collect();
        let border_width = |neighbour_count| {
            let j = j_map(&surface, &classes, neighbour_count);
            let middle_row = &j[SIDE / 2 * SIDE..][..SIDE];
            middle_row.iter().filter(|&&j| j > 0.01).count()
        };
        assert_eq!(border_width(8), 2);
        assert_eq!(border_width(20), 4);
    }
}
