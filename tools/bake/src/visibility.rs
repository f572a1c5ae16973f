//! How much of the sky each side of each point sees, from depth maps in many directions.
//!
//! That gives ambient occlusion, and tells which backs are never seen and so may be culled. A
//! tile's own maps find what is near. What lies beyond its margin comes from maps of the whole model.

use rayon::prelude::*;

use crate::math::{Box3, V3, aligned, spiral_direction, tangents};
use crate::survey::Survey;

/// Each axis is looked along from both ends.
const AXES: usize = 32;
const MAP_SIDE_MAX: f32 = 1400.0;

/// A bit for each end of each axis.
pub type Directions = u64;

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
    per_unit: f32,
    side: usize,
    ranges: Vec<[f32; 2]>,
}

impl DepthMap {
    pub fn new(survey: &Survey, bounds: &Box3, axis: V3) -> Self {
        let width = bounds.extent().norm() + survey.spacing;
        let texel = (1.5 * survey.spacing).max(width / MAP_SIDE_MAX);
        let side = (width / texel) as usize + 2;
        let ranges = vec![[f32::MAX, f32::MIN]; side * side];
        let mut map = Self {
            axis,
            across: tangents(&axis),
            centre: bounds.centre(),
            texel,
            per_unit: texel.recip(),
            side,
            ranges,
        };
        for (position, radius) in survey.positions.iter().zip(&survey.radii) {
            let ([x, y], depth) = map.project(position);
            let reach = (radius * map.per_unit).clamp(0.5, 6.0);
            let span =
                |v: f32| [(v - reach + 0.5).max(0.0) as i32, ((v + reach + 0.5) as i32).clamp(0, side as i32) - 1];
            let ([left, right], [top, bottom]) = (span(x), span(y));
            let mut lay = |column: i32, row: i32| {
                let [low, high] = &mut map.ranges[row as usize * side + column as usize];
                (*low, *high) = (if depth < *low { depth } else { *low }, if depth > *high { depth } else { *high });
            };
            // Most discs span one or two texels each way. Laying all four corners needs no loop to mispredict.
            if ((right - left) | (bottom - top)) as u32 <= 1 {
                [[left, top], [right, top], [left, bottom], [right, bottom]].into_iter().for_each(|[x, y]| lay(x, y));
            } else {
                (top..=bottom).for_each(|row| (left..=right).for_each(|column| lay(column, row)));
            }
        }
        map
    }

    #[inline(always)]
    fn project(&self, position: &V3) -> ([f32; 2], f32) {
        let offset = position - self.centre;
        let texels = |across: &V3| offset.dot(across) * self.per_unit + self.side as f32 / 2.0;
        ([texels(&self.across[0]), texels(&self.across[1])], offset.dot(&self.axis))
    }

    /// How far past a surveyed point the model goes on, along the axis from the side that `normal`
    /// leaves. It is not positive where that side is seen.
    #[inline(always)]
    pub fn cover(&self, survey: &Survey, point: usize, normal: V3) -> f32 {
        // Stepping off the surface keeps a point from being hidden by its own neighbours.
        let clearance = self.texel + 1.2 * survey.radii[point];
        let ([x, y], depth) = self.project(&(survey.positions[point] + normal * clearance));
        let (column, row) = ((x + 1.0) as i32 as usize, (y + 1.0) as i32 as usize);
        if !((1..=self.side).contains(&column) && (1..=self.side).contains(&row)) {
            return f32::MIN;
        }
        let side = normal.dot(&self.axis);
        (self.ranges[(row - 1) * self.side + column - 1][usize::from(side.is_sign_positive())] - depth)
            * 1f32.copysign(side)
    }
}

fn axes() -> [V3; AXES] {
    std::array::from_fn(|index| spiral_direction(index, 2 * AXES))
}

/// The directions in which the model covers each point at all, and in which it does so from farther
/// than `far` of the point's own sizes.
pub fn covered(survey: &Survey, far: f32) -> Vec<[Directions; 2]> {
    let bounds = Box3::without_outliers(&survey.positions, 0.5);
    let add_axis = |mut covered: Vec<[Directions; 2]>, (number, axis): (usize, V3)| {
        let map = DepthMap::new(survey, &bounds, axis);
        for (point, [at_all, from_afar]) in covered.iter_mut().enumerate() {
            let (forwards, far) = (aligned(survey.normals[point], &axis), far * survey.areas[point].sqrt());
            for (bit, side) in [(number, forwards), (number + AXES, -forwards)] {
                let cover = map.cover(survey, point, side);
                *at_all |= Directions::from(cover > 0.0) << bit;
                *from_afar |= Directions::from(cover > far) << bit;
            }
        }
        covered
    };
    let none = || vec![[0; 2]; survey.len()];
    let either = |mut sum: Vec<[Directions; 2]>, more: Vec<[Directions; 2]>| {
        sum.as_flattened_mut().iter_mut().zip(more.as_flattened()).for_each(|(sum, more)| *sum |= more);
        sum
    };
    // A task's memory allows for two maps at a time.
    axes()
        .into_par_iter()
        .enumerate()
        .with_min_len(AXES / 2)
        .fold(none, add_axis)
        .reduce_with(either)
        .unwrap_or_default()
}

/// `covered` gives the directions in which a point sees no sky.
pub fn sides(survey: &Survey, covered: impl Fn(usize) -> Directions + Sync) -> Vec<Sides> {
    let axes = axes();
    let sides = |(point, normal): (usize, &V3)| {
        let (open, mut sides, mut total) = (!covered(point), Sides::default(), 0.0);
        for (number, axis) in axes.iter().enumerate() {
            let cosine = normal.dot(axis);
            let (front, weight) = (if cosine < 0.0 { number + AXES } else { number }, cosine.abs());
            let [front, back] = [front, front ^ AXES].map(|bit| (open >> bit & 1) as f32 * weight);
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

    fn measure(survey: &Survey) -> Vec<Sides> {
        let covered = covered(survey, 0.0);
        sides(survey, |point| covered[point][0])
    }

    #[test]
    fn a_sphere_sees_all_the_sky_outside_and_none_inside() {
        assert!(measure(&shapes::sphere(1.0)).iter().all(|sides| sides.front > 0.9 && !sides.back_is_seen()));
    }

    #[test]
    fn a_sheet_is_seen_from_both_sides() {
        assert!(measure(&shapes::plane(|_, _| [0; 3])).iter().all(|sides| sides.front > 0.9 && sides.back > 0.9));
    }
}
