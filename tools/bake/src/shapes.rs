//! Surfaces with known answers, for tests.

use std::f32::consts::{PI, TAU};

use impasto_import::{Mesh, Part};

use crate::cloud::{BLANK, Cloud, Disc};
use crate::math::{V3, spiral_direction, tangents};
use crate::neighbours::Index;
use crate::survey::Survey;

const COUNT: usize = 14_400;

fn survey(area: f32, point: impl Fn(usize) -> (V3, V3, [u8; 3])) -> Survey {
    let size = (area / COUNT as f32).sqrt();
    let (positions, normals, colors): (Vec<V3>, Vec<V3>, _) = (0..COUNT).map(point).collect();
    let discs = normals.into_iter().map(|normal| Disc { normal, cone: 0.0, size, radius: size }).collect();
    let index = Index::new(&positions);
    Survey::new(Cloud { positions, discs, colors, has_color: true, is_scan: false }, &index, 24)
}

pub fn sphere(radius: f32) -> Survey {
    survey(4.0 * PI * radius * radius, |i| (spiral_direction(i, COUNT) * radius, spiral_direction(i, COUNT), BLANK))
}

/// Two units long.
pub fn cylinder(radius: f32, axis: V3) -> Survey {
    let [u, v] = tangents(&axis);
    survey(2.0 * TAU * radius, |i| {
        let (sin, cos) = ((i % 150) as f32 * TAU / 150.0).sin_cos();
        (axis * ((i / 150) as f32 / 48.0 - 1.0) + (u * cos + v * sin) * radius, u * cos + v * sin, BLANK)
    })
}

/// A level grid of 120 by 120 points, one unit apart, about the origin.
pub fn plane(color: impl Fn(f32, f32) -> [u8; 3]) -> Survey {
    survey(COUNT as f32, |i| {
        let (x, z) = ((i % 120) as f32 - 59.5, (i / 120) as f32 - 59.5);
        (V3::new(x, 0.0, z), V3::y(), color(x, z))
    })
}

pub fn cuboid(half: [f64; 3]) -> Mesh {
    let positions =
        (0..8).map(|i| std::array::from_fn(|axis| if i >> axis & 1 == 1 { half[axis] } else { -half[axis] }));
    let quads = [[0, 4, 6, 2], [1, 3, 7, 5], [0, 1, 5, 4], [2, 6, 7, 3], [0, 2, 3, 1], [4, 5, 7, 6]];
    let triangles = quads.into_iter().flat_map(|[a, b, c, d]| [[a, b, c], [a, c, d]]).collect();
    Mesh { parts: vec![Part { positions: positions.collect(), triangles, ..Part::default() }] }
}
