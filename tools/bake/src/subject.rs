//! The part of a mesh that its picture is of: not a speck far away, nor the plane that it stands on.

use crate::math::{Box3, V3};

/// A gap this wide, against the size of what is already included, cuts a piece off.
const GAP: f32 = 0.6;
/// Each round can more than double the box.
const ROUNDS_MAX: usize = 24;
/// What rises from a floor is the subject if it is narrower than this share of the floor.
const FOOTPRINT_MAX: f32 = 0.35;

/// The box around the subject, given points that are spread evenly over the mesh.
pub fn bounds(points: &[V3]) -> Box3 {
    let whole = grown(points);
    let thickness = 1e-4 * whole.extent().max();
    let risen: Vec<V3> =
        points.iter().filter(|point| whole.contains(point) && point.y > whole.min.y + thickness).copied().collect();
    let subject = Box3::around(&risen);
    let is_on_a_plane = (1..points.len() / 2).contains(&risen.len())
        && subject.extent().xz().max() < FOOTPRINT_MAX * whole.extent().xz().min();
    if is_on_a_plane {
        subject.union(Box3::ball(V3::new(subject.min.x, whole.min.y, subject.min.z), 0.0))
    } else {
        whole
    }
}

/// Starts from the middle of the points, and takes in all that no wide gap parts from it.
fn grown(points: &[V3]) -> Box3 {
    let mut bounds = Box3::middle(points, 0.1);
    for _ in 0..ROUNDS_MAX {
        let reach = bounds.widened(GAP * bounds.extent().max());
        let next = bounds.union(Box3::around(points.iter().filter(|point| reach.contains(point))));
        if std::mem::replace(&mut bounds, next) == next {
            break;
        }
    }
    bounds
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::math::spiral_direction;

    fn ball_with(more: impl Iterator<Item = V3>) -> V3 {
        bounds(&(0..5000).map(|i| spiral_direction(i, 5000)).chain(more).collect::<Vec<_>>()).extent().map(f32::round)
    }

    #[test]
    fn a_mast_is_kept_and_a_far_piece_is_not() {
        assert_eq!(ball_with((1..=10).map(|i| V3::y() * i as f32)), V3::new(2.0, 11.0, 2.0));
        assert_eq!(ball_with((0..300).map(|i| spiral_direction(i, 300) * 0.2 + V3::x() * 30.0)), V3::repeat(2.0));
    }

    #[test]
    fn a_wide_floor_is_left_out_and_a_plinth_is_not() {
        let floor = |side: f32| {
            (0..40_401).map(move |i| {
                V3::new((i % 201) as f32 / 200.0 - 0.5, 0.0, (i / 201) as f32 / 200.0 - 0.5) * side - V3::y()
            })
        };
        assert_eq!(ball_with(floor(30.0)), V3::repeat(2.0));
        assert_eq!(ball_with(floor(4.0)), V3::new(4.0, 2.0, 4.0));
    }
}
