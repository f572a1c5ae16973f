//! Finds the part of a mesh that a picture should frame: not a speck far away, nor the plane that it stands on.

use impasto_segment::spatial::Aabb;

use crate::math::Vec3;

/// The box starts without this share of the points beyond each face.
const START_TRIM_SHARE: f32 = 0.1;
/// A gap wider than this share of the box so far cuts off whatever lies beyond it.
const GAP_SHARE: f32 = 0.6;
/// Each round can more than double the box.
const GROWTH_ROUNDS_MAX: usize = 24;
/// The thickness of a ground plane, as a share of the model's size.
const GROUND_THICKNESS_SHARE: f32 = 1e-4;
/// What rises from a ground plane is the subject if it is narrower than this share of the plane.
const FOOTPRINT_SHARE_MAX: f32 = 0.35;

/// The box around the subject, given points that are spread evenly over the mesh.
pub fn bounds(points: &[Vec3]) -> Aabb {
    let whole = bounds_without_far_pieces(points);
    let ground_top = whole.min.y + GROUND_THICKNESS_SHARE * whole.extent().max();
    let above_ground: Vec<Vec3> =
        points.iter().filter(|point| whole.contains(point) && point.y > ground_top).copied().collect();
    let subject = Aabb::from_points(&above_ground);

    let is_mostly_ground = (1..points.len() / 2).contains(&above_ground.len());
    let is_narrow = subject.extent().xz().max() < FOOTPRINT_SHARE_MAX * whole.extent().xz().min();
    if is_mostly_ground && is_narrow {
        let corner_on_ground = Vec3::new(subject.min.x, whole.min.y, subject.min.z);
        subject.union(Aabb::from_sphere(corner_on_ground, 0.0))
    } else {
        whole
    }
}

/// Grows a box from the middle of the points, over all that no wide gap separates from it.
fn bounds_without_far_pieces(points: &[Vec3]) -> Aabb {
    let mut bounds = Aabb::trimmed(points, START_TRIM_SHARE);
    for _ in 0..GROWTH_ROUNDS_MAX {
        let search_box = bounds.expanded(GAP_SHARE * bounds.extent().max());
        let grown = bounds.union(Aabb::from_points(points.iter().filter(|point| search_box.contains(point))));
        if grown == bounds {
            break;
        }
        bounds = grown;
    }
    bounds
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::fibonacci_direction;

    /// The rounded extent of the subject of a unit sphere with some `extra_points`.
    fn extent_of_sphere_with(extra_points: impl Iterator<Item = Vec3>) -> Vec3 {
        let sphere = (0..5000).map(|index| fibonacci_direction(index, 5000));
        let points: Vec<Vec3> = sphere.chain(extra_points).collect();
        bounds(&points).extent().map(f32::round)
    }

    /// A square of 201 by 201 points just under the unit sphere.
    fn ground(side: f32) -> impl Iterator<Item = Vec3> {
        (0..201 * 201).map(move |index| {
            let x = (index % 201) as f32 / 200.0 - 0.5;
            let z = (index / 201) as f32 / 200.0 - 0.5;
            Vec3::new(x * side, -1.0, z * side)
        })
    }

    #[test]
    fn a_mast_is_kept_and_a_far_piece_is_not() {
        let mast = (1..=10).map(|height| Vec3::y() * height as f32);
        assert_eq!(extent_of_sphere_with(mast), Vec3::new(2.0, 11.0, 2.0));
        let far_piece = (0..300).map(|index| fibonacci_direction(index, 300) * 0.2 + Vec3::x() * 30.0);
        assert_eq!(extent_of_sphere_with(far_piece), Vec3::repeat(2.0));
    }

    #[test]
    fn a_wide_floor_is_left_out_and_a_plinth_is_not() {
        assert_eq!(extent_of_sphere_with(ground(30.0)), Vec3::repeat(2.0));
        assert_eq!(extent_of_sphere_with(ground(4.0)), Vec3::new(4.0, 2.0, 4.0));
    }
}
