//! Signs of which way is up, for formats that do not say.

use std::collections::HashMap;

use impasto_import::{Mesh, Position, Up};

use crate::math::{Box3, Place, middle};

/// Z, if the points are in a map's coordinates, whose eastings and northings are far greater than heights.
pub fn up_on_a_map(sample: &[Position]) -> Option<Up> {
    let centre = middle(sample.iter().copied()).abs();
    let width = Box3::around(sample.iter().map(|&own| Place::from(own))).extent().min();
    (centre.x.min(centre.y) > 50_000f64.max(10.0 * width) && centre.z < 15_000.0).then_some(Up::Z)
}

/// A depth camera looks along +Z from the origin, with Y down. Its points fill a narrow pyramid about
/// that axis, and none lies behind another.
pub fn is_depth_image(sample: &[Position]) -> bool {
    let rays = || sample.iter().filter(|&&point| point != [0.0; 3]).map(|&[x, y, z]| ([x / z, y / z], z));
    let spans_axis =
        |axis: usize| rays().any(|(slopes, _)| slopes[axis] < -0.1) && rays().any(|(slopes, _)| slopes[axis] > 0.1);
    if !(rays().all(|([x, y], z)| z > 0.0 && x.abs().max(y.abs()) < 1.0) && spans_axis(0) && spans_axis(1)) {
        return false;
    }
    // Cells hold a few points each, wherever the pyramid's sides are.
    let width = rays().map(|([x, y], _)| x.abs().max(y.abs())).fold(0.0, f64::max);
    let cells_across = (sample.len() as f64 / 24.0).sqrt();
    let mut depths = HashMap::new();
    for (slopes, z) in rays() {
        let (near, far) =
            depths.entry(slopes.map(|slope| (slope / width * cells_across).floor() as i32)).or_insert((z, z));
        (*near, *far) = (z.min(*near), z.max(*far));
    }
    depths.values().filter(|(near, far)| far - near > 0.25 * width * near).count() * 6 < depths.len()
}

/// Whether a mesh is a bust or a statue with Z up: it is tallest along Z and has a flat base there, and with Y up it
/// would balance on a short stretch of its length. A van has a flat back too, but stands on its wheels.
pub fn has_base_under_z(mesh: &Mesh) -> bool {
    const BASE_SHARE_MIN: f64 = 0.02;
    let vertices = || mesh.parts.iter().flat_map(|part| &part.positions).map(|&own| Place::from(own));
    let bounds = Box3::around(vertices());
    let size = bounds.extent();
    if size.z <= size.x.max(size.y) {
        return false;
    }
    let (mut base, mut whole) = (0.0, 0.0);
    for part in &mesh.parts {
        for [a, b, c] in part.triangles.iter().map(|own| own.map(|at| Place::from(part.positions[at as usize]))) {
            let area = (b - a).cross(&(c - a)).norm();
            whole += area;
            base += if a.z.max(b.z).max(c.z) < bounds.min.z + 0.01 * size.z { area } else { 0.0 };
        }
    }
    let footing = Box3::around(vertices().filter(|own| own.y <= bounds.min.y + 0.03 * size.y));
    base > BASE_SHARE_MIN * whole && footing.extent().z < 0.25 * size.z
}

#[test]
fn a_base_counts_only_for_what_could_not_stand_otherwise() {
    let cuboid = crate::shapes::cuboid;
    let with_nose = |mut mesh: Mesh| {
        let mut nose = cuboid([0.1, 0.3, 0.1]).parts.remove(0);
        nose.positions.iter_mut().for_each(|own| own[1] -= 1.2);
        mesh.parts.push(nose);
        mesh
    };
    assert!(has_base_under_z(&with_nose(cuboid([1.0, 1.0, 3.0]))));
    assert!(!has_base_under_z(&cuboid([1.0, 1.0, 3.0])), "a van");
    assert!(!has_base_under_z(&with_nose(cuboid([2.0, 1.0, 0.2]))), "a sign on a post");
}
