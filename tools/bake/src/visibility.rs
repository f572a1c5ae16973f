//! How much of the sky each side of each point sees, from depth maps in many directions.
//!
//! That gives ambient occlusion, and tells which back faces are never seen and so may be culled. A tile's
//! depth maps find the occluders near it. Occluders beyond its margin come from maps of the whole model.

use impasto_segment::spatial::Aabb;
use rayon::prelude::*;

use crate::math::{Vec3, fibonacci_direction, flip_towards, tangent_basis};
use crate::survey::Survey;

/// How many axes depth maps are drawn along. Each map serves both ends of its axis.
const AXIS_COUNT: usize = 32;
/// The maps leave out points that lie farther outside the bulk of the survey than this share of its width.
const OUTLIER_SLACK: f32 = 0.5;
/// A texel is this many point spacings wide, unless that would make the map wider than this many texels.
const TEXEL_SPACINGS: f32 = 1.5;
const MAP_SIDE_MAX: f32 = 1400.0;
/// A disc is drawn as a square, whose half-side in texels is within this range.
const SPLAT_RADIUS_TEXELS_MIN: f32 = 0.5;
const SPLAT_RADIUS_TEXELS_MAX: f32 = 6.0;
/// A point is tested this many of its radii off the surface, and one texel more, so that its neighbours
/// do not hide it.
const NORMAL_OFFSET_RADII: f32 = 1.2;
/// A back face is seen if it sees more than this share of the sky. One direction may be a leak between discs.
const BACK_VISIBLE_SHARE: f32 = 0.06;
/// A scan's normal points upwards unless the underside sees this much more of the sky.
const UPWARD_BIAS: f32 = 0.15;

/// A set of the 64 directions. Bit n is axis n, which points upwards, and bit n + 32 is the opposite direction.
pub type DirectionMask = u64;

/// The directions in which the model hides the sky from a point.
#[derive(Clone, Copy, Default)]
pub struct Occlusion {
    pub at_any_distance: DirectionMask,
    /// The directions with an occluder beyond the distance that was given to [`find_occlusion`].
    pub from_far: DirectionMask,
}

/// The cosine-weighted share of the sky that a point sees from each of its sides.
#[derive(Clone, Copy, Debug, Default)]
pub struct SkyVisibility {
    pub front: f32,
    pub back: f32,
}

impl SkyVisibility {
    /// From 0 in full occlusion to 1 under an open sky. An asset stores this as `Node::openness`.
    pub fn ambient_occlusion(&self) -> f32 {
        self.front.max(self.back)
    }

    /// Whether the back face must be drawn. A point whose front sees no sky may be inside a room, where
    /// either side may be seen.
    pub fn is_back_visible(&self) -> bool {
        self.back > BACK_VISIBLE_SHARE || self.front == 0.0
    }
}

/// A position in a depth map.
struct Projected {
    /// In texels.
    x: f32,
    y: f32,
    /// Along the axis, in the model's units.
    depth: f32,
}

/// The least and the greatest depth of a survey's discs along one axis, in orthographic projection.
pub struct DepthMap {
    axis: Vec3,
    /// The directions of the map's rows and columns.
    tangents: [Vec3; 2],
    centre: Vec3,
    texel_size: f32,
    texels_per_unit: f32,
    side_texels: usize,
    /// The least and the greatest depth in each texel, row by row.
    depth_ranges: Vec<[f32; 2]>,
}

impl DepthMap {
    /// Draws the discs of `survey` into a map that covers `bounds`.
    pub fn new(survey: &Survey, bounds: &Aabb, axis: Vec3) -> Self {
        let width = bounds.extent().norm() + survey.spacing;
        let texel_size = (TEXEL_SPACINGS * survey.spacing).max(width / MAP_SIDE_MAX);
        let side_texels = (width / texel_size) as usize + 2;
        let mut map = Self {
            axis,
            tangents: tangent_basis(&axis),
            centre: bounds.centre(),
            texel_size,
            texels_per_unit: texel_size.recip(),
            side_texels,
            depth_ranges: vec![[f32::MAX, f32::MIN]; side_texels * side_texels],
        };
        for (position, &radius) in survey.positions.iter().zip(&survey.radii) {
            map.draw_disc(position, radius);
        }
        map
    }

    #[inline(always)]
    fn project(&self, position: &Vec3) -> Projected {
        let offset = position - self.centre;
        let texels_along = |tangent: &Vec3| offset.dot(tangent) * self.texels_per_unit + self.side_texels as f32 / 2.0;
        Projected {
            x: texels_along(&self.tangents[0]),
            y: texels_along(&self.tangents[1]),
            depth: offset.dot(&self.axis),
        }
    }

    #[inline(always)]
    fn draw_disc(&mut self, position: &Vec3, radius: f32) {
        let Projected { x, y, depth } = self.project(position);
        let radius_texels = (radius * self.texels_per_unit).clamp(SPLAT_RADIUS_TEXELS_MIN, SPLAT_RADIUS_TEXELS_MAX);
        let side_texels = self.side_texels;
        let first_texel = |centre: f32| (centre - radius_texels + 0.5).max(0.0) as i32;
        let last_texel = |centre: f32| ((centre + radius_texels + 0.5) as i32).clamp(0, side_texels as i32) - 1;
        let left = first_texel(x);
        let right = last_texel(x);
        let top = first_texel(y);
        let bottom = last_texel(y);

        let mut draw_texel = |column: i32, row: i32| {
            let [least, greatest] = &mut self.depth_ranges[row as usize * side_texels + column as usize];
            *least = if depth < *least { depth } else { *least };
            *greatest = if depth > *greatest { depth } else { *greatest };
        };
        // Most discs span one or two texels each way. Drawing all four corners needs no loop to mispredict.
        // A disc that is off the map has a negative span, which is large as a `u32`.
        let is_at_most_2_by_2 = ((right - left) | (bottom - top)) as u32 <= 1;
        if is_at_most_2_by_2 {
            draw_texel(left, top);
            draw_texel(right, top);
            draw_texel(left, bottom);
            draw_texel(right, bottom);
        } else {
            for row in top..bottom + 1 {
                for column in left..right + 1 {
                    draw_texel(column, row);
                }
            }
        }
    }

    /// The distance from a surveyed point to its farthest occluder, towards the end of the axis that `normal`
    /// faces. The distance is not positive if nothing hides that side of the point.
    #[inline(always)]
    pub fn occluder_distance(&self, survey: &Survey, point: usize, normal: Vec3) -> f32 {
        let normal_offset = self.texel_size + NORMAL_OFFSET_RADII * survey.radii[point];
        let Projected { x, y, depth } = self.project(&(survey.positions[point] + normal * normal_offset));
        // Texels are counted from 1 here, because the cast rounds towards zero.
        let column = (x + 1.0) as i32 as usize;
        let row = (y + 1.0) as i32 as usize;
        let on_map = 1..=self.side_texels;
        if !(on_map.contains(&column) && on_map.contains(&row)) {
            return f32::MIN;
        }
        let facing = normal.dot(&self.axis);
        let depth_range = &self.depth_ranges[(row - 1) * self.side_texels + column - 1];
        let outermost_depth = depth_range[usize::from(facing.is_sign_positive())];
        (outermost_depth - depth) * 1f32.copysign(facing)
    }
}

/// Directions that cover the upper hemisphere evenly.
fn axes() -> [Vec3; AXIS_COUNT] {
    std::array::from_fn(|index| fibonacci_direction(index, 2 * AXIS_COUNT))
}

/// The directions in which the survey hides the sky from each of its points. An occluder is far when it is
/// more than `far_distance_sizes` times the point's size away.
pub fn find_occlusion(survey: &Survey, far_distance_sizes: f32) -> Vec<Occlusion> {
    let bounds = Aabb::without_outliers(&survey.positions, OUTLIER_SLACK);
    let unoccluded = || vec![Occlusion::default(); survey.point_count()];
    let add_axis = |mut occlusions: Vec<Occlusion>, (axis_index, axis): (usize, Vec3)| {
        let map = DepthMap::new(survey, &bounds, axis);
        for (point, occlusion) in occlusions.iter_mut().enumerate() {
            let normal_along_axis = flip_towards(survey.normals[point], &axis);
            let far_distance = far_distance_sizes * survey.areas[point].sqrt();
            for (bit, normal) in [(axis_index, normal_along_axis), (axis_index + AXIS_COUNT, -normal_along_axis)] {
                let distance = map.occluder_distance(survey, point, normal);
                occlusion.at_any_distance |= DirectionMask::from(distance > 0.0) << bit;
                occlusion.from_far |= DirectionMask::from(distance > far_distance) << bit;
            }
        }
        occlusions
    };
    let combine = |mut combined: Vec<Occlusion>, others: Vec<Occlusion>| {
        for (occlusion, other) in combined.iter_mut().zip(others) {
            occlusion.at_any_distance |= other.at_any_distance;
            occlusion.from_far |= other.from_far;
        }
        combined
    };
    // A task's memory allows for two maps at a time, so the axes are shared between at most two threads.
    let numbered_axes = axes().into_par_iter().enumerate().with_min_len(AXIS_COUNT / 2);
    numbered_axes.fold(unoccluded, add_axis).reduce_with(combine).unwrap_or_default()
}

/// How much of the sky each point sees. `occluded_directions` gives those in which a point sees none.
pub fn sky_visibility(
    survey: &Survey,
    occluded_directions: impl Fn(usize) -> DirectionMask + Sync,
) -> Vec<SkyVisibility> {
    let axes = axes();
    let visibility_at = |(point, normal): (usize, &Vec3)| {
        let open_directions = !occluded_directions(point);
        let one_if_open = |bit: usize| ((open_directions >> bit) & 1) as f32;
        let mut front = 0.0;
        let mut back = 0.0;
        let mut total_weight = 0.0;
        for (axis_index, axis) in axes.iter().enumerate() {
            let cosine = normal.dot(axis);
            let front_bit = if cosine < 0.0 { axis_index + AXIS_COUNT } else { axis_index };
            let back_bit = front_bit ^ AXIS_COUNT;
            let weight = cosine.abs();
            front += one_if_open(front_bit) * weight;
            back += one_if_open(back_bit) * weight;
            total_weight += weight;
        }
        SkyVisibility { front: front / total_weight, back: back / total_weight }
    };
    survey.normals.par_iter().enumerate().map(visibility_at).collect()
}

/// Turns each normal of a scan to the side that sees more sky, or upwards where both sides see as much.
/// A mesh's normals are left as they are.
pub fn orient_scan_normals(survey: &mut Survey, visibilities: &[SkyVisibility]) {
    if !survey.is_scan {
        return;
    }
    for (normal, visibility) in survey.normals.iter_mut().zip(visibilities) {
        if visibility.back > visibility.front + UPWARD_BIAS * normal.y {
            *normal = -*normal;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::test_shapes;

    fn measure(survey: &Survey) -> Vec<SkyVisibility> {
        let occlusions = find_occlusion(survey, 0.0);
        sky_visibility(survey, |point| occlusions[point].at_any_distance)
    }

    #[test]
    fn a_sphere_sees_all_the_sky_outside_and_none_inside() {
        for visibility in measure(&test_shapes::sphere(1.0)) {
            assert!(visibility.front > 0.9 && !visibility.is_back_visible(), "{visibility:?}");
        }
    }

    #[test]
    fn a_sheet_is_seen_from_both_sides() {
        for visibility in measure(&test_shapes::plane(|_, _| [0; 3])) {
            assert!(visibility.front > 0.9 && visibility.back > 0.9, "{visibility:?}");
        }
    }
}
