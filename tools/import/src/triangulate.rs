//! Turns polygons, fans and strips into triangles.

use nalgebra::Vector3;

use crate::bounds::Position;

/// The triangles of a fan of `count` corners, as indices of those corners.
pub fn fan_triangles(count: usize) -> impl Iterator<Item = [usize; 3]> {
    (2..count).map(|last| [0, last - 1, last])
}

/// The triangles of a strip, all wound like its first.
pub fn strip_triangles(strip: &[u32]) -> impl Iterator<Item = [u32; 3]> {
    (2..strip.len()).map(|last| {
        let [a, b, c] = [strip[last - 2], strip[last - 1], strip[last]];
        if last % 2 == 0 { [a, b, c] } else { [b, a, c] }
    })
}

/// Cuts a polygon, concave or not, into triangles of the same winding, as indices into `outline`.
///
/// A fan serves if none of its triangles is flipped. Any other polygon is flattened and cut by ear clipping.
pub fn polygon_triangles(outline: &[Position]) -> Vec<[usize; 3]> {
    let fan: Vec<[usize; 3]> = fan_triangles(outline.len()).collect();
    if outline.len() <= 3 {
        return fan;
    }
    // Corners are taken relative to the first, since the polygon may lie far from the origin.
    let corner = |index: usize| Vector3::from(outline[index]) - Vector3::from(outline[0]);
    let area_vector = |[a, b, c]: [usize; 3]| (corner(b) - corner(a)).cross(&(corner(c) - corner(a)));
    let normal: Vector3<f64> = fan.iter().copied().map(area_vector).sum();
    let is_degenerate = !normal.norm().is_normal();
    if is_degenerate || fan.iter().all(|&triangle| area_vector(triangle).dot(&normal) >= 0.0) {
        return fan;
    }

    let normal_axis = normal.iamax();
    let plane_axes = [(normal_axis + 1) % 3, (normal_axis + 2) % 3];
    let flattened: Vec<f64> = (0..outline.len()).flat_map(|index| plane_axes.map(|axis| corner(index)[axis])).collect();
    let Ok(ears) = earcutr::earcut(&flattened, &[], 2) else { return fan };
    let wind_like_polygon =
        |&[a, b, c]: &[usize; 3]| if area_vector([a, b, c]).dot(&normal) < 0.0 { [a, c, b] } else { [a, b, c] };
    let mut triangles: Vec<[usize; 3]> = ears.as_chunks().0.iter().map(wind_like_polygon).collect();
    // Collinear corners give no ear. Empty triangles stand for them, so that our counts match other programs'.
    triangles.resize(outline.len() - 2, [0; 3]);
    triangles
}
