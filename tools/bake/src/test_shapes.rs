//! Surfaces with known answers, for tests.

use std::f32::consts::{PI, TAU};

use impasto_import::{Mesh, Part};
use impasto_segment::spatial::PointBvh;

use crate::cloud::{Cloud, DEFAULT_COLOR, Disc};
use crate::math::{Vec3, fibonacci_direction, tangent_basis};
use crate::survey::Survey;

const PLANE_SIDE: usize = 120;
const POINT_COUNT: usize = PLANE_SIDE * PLANE_SIDE;
const NEIGHBOUR_COUNT: usize = 24;

struct ShapePoint {
    position: Vec3,
    normal: Vec3,
    color: [u8; 3],
}

/// A survey of points that share `area` evenly.
fn survey_from_fn(area: f32, point_at: impl Fn(usize) -> ShapePoint) -> Survey {
    let size = (area / POINT_COUNT as f32).sqrt();
    let points: Vec<ShapePoint> = (0..POINT_COUNT).map(point_at).collect();
    let cloud = Cloud {
        positions: points.iter().map(|point| point.position).collect(),
        discs: points.iter().map(|point| Disc { normal: point.normal, cone: 0.0, size, radius: size }).collect(),
        colors: points.iter().map(|point| point.color).collect(),
        has_color: true,
        is_scan: false,
    };
    let bvh = PointBvh::new(&cloud.positions);
    Survey::with_neighbours(cloud, &bvh, NEIGHBOUR_COUNT)
}

pub fn sphere(radius: f32) -> Survey {
    survey_from_fn(4.0 * PI * radius * radius, |index| {
        let normal = fibonacci_direction(index, POINT_COUNT);
        ShapePoint { position: normal * radius, normal, color: DEFAULT_COLOR }
    })
}

/// An open cylinder about the origin, two units long.
pub fn cylinder(radius: f32, axis: Vec3) -> Survey {
    const RING_POINTS: usize = 150;
    const RINGS_PER_UNIT: f32 = (POINT_COUNT / RING_POINTS / 2) as f32;
    let [u, v] = tangent_basis(&axis);
    survey_from_fn(2.0 * TAU * radius, |index| {
        let (sin, cos) = ((index % RING_POINTS) as f32 * TAU / RING_POINTS as f32).sin_cos();
        let normal = u * cos + v * sin;
        let height = (index / RING_POINTS) as f32 / RINGS_PER_UNIT - 1.0;
        ShapePoint { position: axis * height + normal * radius, normal, color: DEFAULT_COLOR }
    })
}

/// A horizontal grid of 120 by 120 points, one unit apart, about the origin. `color_at` takes x and z.
pub fn plane(color_at: impl Fn(f32, f32) -> [u8; 3]) -> Survey {
    const HALF_WIDTH: f32 = (PLANE_SIDE - 1) as f32 / 2.0;
    survey_from_fn(POINT_COUNT as f32, |index| {
        let x = (index % PLANE_SIDE) as f32 - HALF_WIDTH;
        let z = (index / PLANE_SIDE) as f32 - HALF_WIDTH;
        ShapePoint { position: Vec3::new(x, 0.0, z), normal: Vec3::y(), color: color_at(x, z) }
    })
}

/// A box about the origin.
pub fn cuboid(half_extent: [f64; 3]) -> Mesh {
    // Bit n of a corner's number says on which side of axis n the corner lies.
    let corner = |number: usize| {
        std::array::from_fn(|axis| if (number >> axis) & 1 == 1 { half_extent[axis] } else { -half_extent[axis] })
    };
    let positions = (0..8).map(corner).collect();
    let quads = [[0, 4, 6, 2], [1, 3, 7, 5], [0, 1, 5, 4], [2, 6, 7, 3], [0, 2, 3, 1], [4, 5, 7, 6]];
    let triangles = quads.into_iter().flat_map(|[a, b, c, d]| [[a, b, c], [a, c, d]]).collect();
    Mesh { parts: vec![Part { positions, triangles, ..Part::default() }] }
}
