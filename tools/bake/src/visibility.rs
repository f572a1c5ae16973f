//! How much of the sky each side of each point sees, from depth maps in many directions.
//!
//! That gives ambient occlusion, and tells which backs are never seen and so may be culled.

use rayon::prelude::*;

use crate::Progress;
use crate::math::{Box3, V3, spiral_direction, tangents};
use crate::survey::Survey;

/// Each axis is looked along from both ends.
pub const AXES: usize = 32;
const MAP_SIDE_MAX: f32 = 1400.0;

/// The cosine-weighted share of the sky that a point sees from each side.
#[derive(Clone, Copy, Debug, Default)]
pub struct Sides {
    pub front: f32,
    pub back: f32,
}

impl Sides {
    pub fn openness(&self) -> f32 {
        self.front.max(self.back)
    }

    /// One direction may be a leak between discs. A point hidden both ways is inside a room.
    pub fn back_is_seen(&self) -> bool {
        self.back > 0.06 || self.front == 0.0
    }
}

/// The nearest and farthest depth of a survey along one axis, in parallel projection.
pub struct DepthMap {
    axis: V3,
    across: [V3; 2],
    centre: V3,
    texel: f32,
    side: usize,
    ranges: Vec<[f32; 2]>,
}

impl DepthMap {
    pub fn new(survey: &Survey, bounds: &Box3, axis: V3) -> Self {
        let width = bounds.extent().norm() + survey.spacing;
        let texel = (1.5 * survey.spacing).max(width / MAP_SIDE_MAX);
        let side = (width / texel) as usize + 2;
        let ranges = vec![[f32::MAX, f32::MIN]; side * side];
        let mut map = Self { axis, across: tangents(&axis), centre: bounds.centre(), texel, side, ranges };
        for (position, radius) in survey.positions.iter().zip(&survey.radii) {
            let (place, depth) = map.project(position);
            let reach = (radius / texel).clamp(0.5, 6.0);
            let [columns, rows] = place.map(|v| (v - reach + 0.5) as usize..((v + reach + 0.5) as usize).min(side));
            for row in rows.filter(|_| !columns.is_empty()) {
                for [low, high] in &mut map.ranges[row * side..][columns.clone()] {
                    (*low, *high) = (low.min(depth), high.max(depth));
                }
            }
        }
        map
    }

    fn project(&self, position: &V3) -> ([f32; 2], f32) {
        let offset = position - self.centre;
        (self.across.map(|across| offset.dot(&across) / self.texel + self.side as f32 / 2.0), offset.dot(&self.axis))
    }

    /// Whether the side of a surveyed point that `normal` leaves is seen from its end of the axis.
    pub fn sees(&self, survey: &Survey, point: usize, normal: V3) -> bool {
        // Stepping off the surface keeps a point from being hidden by its own neighbours.
        let clearance = self.texel + 1.2 * survey.radii[point];
        let ([x, y], depth) = self.project(&(survey.positions[point] + normal * clearance));
        if x.min(y) < 0.0 || x.max(y) >= self.side as f32 {
            return true;
        }
        let [low, high] = self.ranges[y as usize * self.side + x as usize];
        if normal.dot(&self.axis) > 0.0 { depth >= high } else { depth <= low }
    }
}

pub fn measure(survey: &Survey, progress: &dyn Progress) -> Vec<Sides> {
    let bounds = Box3::without_outliers(&survey.positions, 0.5);
    let axes: Vec<V3> = (0..AXES).map(|index| spiral_direction(index, 2 * AXES)).collect();
    let seen_along = |axis: &V3| {
        let map = DepthMap::new(survey, &bounds, *axis);
        let both_sides = |(point, normal): (usize, &V3)| [*normal, -normal].map(|side| map.sees(survey, point, side));
        let seen: Vec<[bool; 2]> = survey.normals.iter().enumerate().map(both_sides).collect();
        progress.advance(1);
        seen
    };
    let seen: Vec<_> = axes.par_iter().map(seen_along).collect();
    let sides = |(point, normal): (usize, &V3)| {
        let (mut sides, mut total) = (Sides::default(), 0.0);
        for (axis, seen) in axes.iter().zip(&seen) {
            let weight = normal.dot(axis).abs();
            let [front, back] = seen[point].map(|seen| if seen { weight } else { 0.0 });
            (sides, total) = (Sides { front: sides.front + front, back: sides.back + back }, total + weight);
        }
        Sides { front: sides.front / total, back: sides.back / total }
    };
    survey.normals.par_iter().enumerate().map(sides).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::shapes;

    #[test]
    fn a_sphere_sees_all_the_sky_outside_and_none_inside() {
        assert!(measure(&shapes::sphere(1.0), &()).iter().all(|sides| sides.front > 0.9 && !sides.back_is_seen()));
    }

    #[test]
    fn a_sheet_is_seen_from_both_sides() {
        assert!(measure(&shapes::plane(|_, _| [0; 3]), &()).iter().all(|sides| sides.front > 0.9 && sides.back > 0.9));
    }
}
