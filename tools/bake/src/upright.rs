//! Guesses which way is up, for formats that do not say.

use std::collections::HashMap;

use impasto_import::{Mesh, Position, Up};
use impasto_segment::spatial::Aabb;

use crate::math::{DVec3, median_position};

/// Z, if the points are in a map's coordinates, whose eastings and northings are far greater than heights.
pub fn up_from_map_coordinates(sample: &[Position]) -> Option<Up> {
    // Eastings and northings must be at least this large, both outright and against the points' shortest side.
    const MAP_OFFSET_MIN: f64 = 50_000.0;
    const MAP_OFFSET_SIDES_MIN: f64 = 10.0;
    const HEIGHT_MAX: f64 = 15_000.0;

    let centre = median_position(sample.iter().copied()).abs();
    let shortest_side = Aabb::from_points(sample.iter().map(|&position| DVec3::from(position))).extent().min();
    let offset_min = MAP_OFFSET_MIN.max(MAP_OFFSET_SIDES_MIN * shortest_side);
    (centre.x.min(centre.y) > offset_min && centre.z < HEIGHT_MAX).then_some(Up::Z)
}

/// A point as a camera at the origin sees it, looking along +Z.
struct Ray {
    /// x / z and y / z.
    slopes: [f64; 2],
    depth: f64,
}

impl Ray {
    fn steepest_slope(&self) -> f64 {
        self.slopes[0].abs().max(self.slopes[1].abs())
    }
}

struct DepthRange {
    near: f64,
    far: f64,
}

/// Whether the points look like one view of a depth camera.
///
/// A depth camera looks along +Z from the origin, with Y down. Its points fill a narrow pyramid about that
/// axis, and none lies behind another.
pub fn is_depth_image(sample: &[Position]) -> bool {
    // The pyramid reaches at least this slope on each side of the axis, and stays within 45° of it.
    const SLOPE_SPAN_MIN: f64 = 0.1;
    const SLOPE_MAX: f64 = 1.0;
    // The pyramid is divided into cells of a few points each: a square of this many points spans its half-width.
    const POINTS_PER_CELL_SQUARE: f64 = 24.0;
    // A cell holds two layers if its depths differ by this share of the pyramid's half-width there.
    const LAYER_GAP_SHARE: f64 = 0.25;
    // Fewer than one cell in this many may hold two layers, as those on a silhouette do.
    const CELLS_PER_LAYERED_CELL: usize = 6;

    // A camera writes zeros where it measured nothing.
    let measured = sample.iter().filter(|&&position| position != [0.0; 3]);
    let rays: Vec<Ray> = measured.map(|&[x, y, z]| Ray { slopes: [x / z, y / z], depth: z }).collect();

    let is_in_pyramid = rays.iter().all(|ray| ray.depth > 0.0 && ray.steepest_slope() < SLOPE_MAX);
    let spans_axis = |axis: usize| {
        rays.iter().any(|ray| ray.slopes[axis] < -SLOPE_SPAN_MIN)
            && rays.iter().any(|ray| ray.slopes[axis] > SLOPE_SPAN_MIN)
    };
    if !(is_in_pyramid && spans_axis(0) && spans_axis(1)) {
        return false;
    }

    let half_width = rays.iter().map(Ray::steepest_slope).fold(0.0, f64::max);
    let cells_per_half_width = (sample.len() as f64 / POINTS_PER_CELL_SQUARE).sqrt();
    let mut depths_in_cell = HashMap::new();
    for ray in &rays {
        let cell = ray.slopes.map(|slope| (slope / half_width * cells_per_half_width).floor() as i32);
        let depths = depths_in_cell.entry(cell).or_insert(DepthRange { near: ray.depth, far: ray.depth });
        depths.near = depths.near.min(ray.depth);
        depths.far = depths.far.max(ray.depth);
    }
    let is_layered = |depths: &&DepthRange| depths.far - depths.near > LAYER_GAP_SHARE * half_width * depths.near;
    depths_in_cell.values().filter(is_layered).count() * CELLS_PER_LAYERED_CELL < depths_in_cell.len()
}

/// Whether a mesh is a bust or a statue with Z up.
///
/// Such a mesh is longest along Z and has a flat base at the low end, and with Y up it would balance on a short
/// stretch of its length. A van has a flat back too, but stands on its wheels.
pub fn has_base_under_z(mesh: &Mesh) -> bool {
    // The base is within this share of the length from the low end, and has at least this share of the area.
    const BASE_THICKNESS_SHARE: f64 = 0.01;
    const BASE_AREA_SHARE_MIN: f64 = 0.02;
    // With Y up, this lowest share of the mesh is what it rests on, which spans at most this share of its length.
    const FOOTING_HEIGHT_SHARE: f64 = 0.03;
    const FOOTING_LENGTH_SHARE_MAX: f64 = 0.25;

    let vertices = || mesh.parts.iter().flat_map(|part| &part.positions).map(|&position| DVec3::from(position));
    let bounds = Aabb::from_points(vertices());
    let extent = bounds.extent();
    if extent.z <= extent.x.max(extent.y) {
        return false;
    }

    // Both areas are doubled, which does not change their ratio.
    let base_top = bounds.min.z + BASE_THICKNESS_SHARE * extent.z;
    let mut base_area = 0.0;
    let mut total_area = 0.0;
    for part in &mesh.parts {
        for triangle in &part.triangles {
            let [a, b, c] = triangle.map(|vertex| DVec3::from(part.positions[vertex as usize]));
            let area = (b - a).cross(&(c - a)).norm();
            total_area += area;
            if a.z.max(b.z).max(c.z) < base_top {
                base_area += area;
            }
        }
    }

    let footing_top = bounds.min.y + FOOTING_HEIGHT_SHARE * extent.y;
    let footing = Aabb::from_points(vertices().filter(|vertex| vertex.y <= footing_top));
    base_area > BASE_AREA_SHARE_MIN * total_area && footing.extent().z < FOOTING_LENGTH_SHARE_MAX * extent.z
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::test_shapes::cuboid;

    /// Adds a small box that sticks out along −Y, so that the mesh could not stand with Y up.
    fn with_nose(mut mesh: Mesh) -> Mesh {
        let mut nose = cuboid([0.1, 0.3, 0.1]).parts.remove(0);
        for position in &mut nose.positions {
            position[1] -= 1.2;
        }
        mesh.parts.push(nose);
        mesh
    }

    #[test]
    fn a_base_counts_only_for_what_could_not_stand_otherwise() {
        assert!(has_base_under_z(&with_nose(cuboid([1.0, 1.0, 3.0]))), "a bust");
        assert!(!has_base_under_z(&cuboid([1.0, 1.0, 3.0])), "a van");
        assert!(!has_base_under_z(&with_nose(cuboid([2.0, 1.0, 0.2]))), "a sign on a post");
    }
}
