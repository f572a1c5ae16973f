//! Models that the tests generate, as the contents of files.

use std::f32::consts::{PI, TAU};
use std::fmt::Write;

use impasto_formats::hash::{noise, random};

/// An OBJ mesh: a ball of radius 1 with eight shallow ribs from pole to pole. It is red above and blue below, with a
/// yellow stripe towards +X.
pub fn ribbed_ball() -> String {
    const STEPS: usize = 64;
    const RIB_COUNT: f32 = 8.0;
    const RIB_HEIGHT: f32 = 0.04;
    let mut obj = String::new();
    for row in 0..=STEPS {
        for column in 0..STEPS {
            let from_pole = PI * row as f32 / STEPS as f32;
            let around = TAU * column as f32 / STEPS as f32;
            let ring_radius = from_pole.sin() * (1.0 + RIB_HEIGHT * (RIB_COUNT * around).cos());
            let color = if around.cos() > 0.95 {
                "0.9 0.8 0.1"
            } else if row < STEPS / 2 {
                "0.85 0.15 0.1"
            } else {
                "0.15 0.3 0.9"
            };
            let x = ring_radius * around.cos();
            let z = ring_radius * around.sin();
            writeln!(obj, "v {x} {} {z} {color}", from_pole.cos()).unwrap();
        }
    }
    for row in 0..STEPS {
        for column in 0..STEPS {
            // OBJ numbers its vertices from 1.
            let corner = 1 + row * STEPS + column;
            let next = 1 + row * STEPS + (column + 1) % STEPS;
            writeln!(obj, "f {corner} {next} {} {}", next + STEPS, corner + STEPS).unwrap();
        }
    }
    obj
}

/// An OBJ mesh with no colour: a box that is turned by 45° about Y, so that one of its edges faces +Z.
pub fn turned_cube() -> String {
    let mut obj = String::new();
    for corner in 0..8 {
        let [first, height, second] = [0, 1, 2].map(|bit| (corner >> bit) & 1);
        writeln!(obj, "v {} {height} {}", second + first, second - first).unwrap();
    }
    obj + "f 1 3 4 2\nf 5 6 8 7\nf 1 2 6 5\nf 3 7 8 4\nf 1 5 7 3\nf 2 4 8 6\n"
}

/// The four OBJ vertices of a square that faces +Z, each followed by `color`, which may be empty.
pub fn square_vertices(half_side: f32, z: f32, color: &str) -> String {
    let corners = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]];
    corners.map(|[x, y]: [f32; 2]| format!("v {} {} {z} {color}\n", x * half_side, y * half_side)).concat()
}

/// An OBJ file of points with no faces, which is read as a scan.
pub fn obj_cloud(points: impl IntoIterator<Item = [f32; 3]>) -> String {
    points.into_iter().map(|[x, y, z]| format!("v {x} {y} {z}\n")).collect()
}

/// Points spread evenly over a sphere of radius 1, along a spiral that turns by the golden angle.
pub fn sphere_points(count: u32) -> impl Iterator<Item = [f32; 3]> {
    const GOLDEN_ANGLE: f64 = 2.399_963_23;
    (0..count).map(move |index| {
        let y = 2.0 * index as f32 / count as f32 - 1.0;
        let ring_radius = (1.0 - y * y).sqrt();
        let around = (f64::from(index) * GOLDEN_ANGLE % std::f64::consts::TAU) as f32;
        [ring_radius * around.cos(), y, ring_radius * around.sin()]
    })
}

/// A PLY scan of coloured hills with Z up. They are 100 units wide, and their middle is at `origin`.
pub fn hills(point_count: u32, origin: [f64; 3]) -> Vec<u8> {
    /// Positions are rounded to this many steps in a unit, so that their sums with any test's origin are exact.
    const STEPS_PER_UNIT: f64 = 65_536.0;
    let mut header = format!("ply\nformat binary_little_endian 1.0\nelement vertex {point_count}\n");
    for property in ["double x", "double y", "double z", "uchar red", "uchar green", "uchar blue"] {
        writeln!(header, "property {property}").unwrap();
    }
    header += "end_header\n";

    let mut ply = header.into_bytes();
    for index in 0..point_count {
        // Half of the points crowd the middle, a thousand times as closely.
        let width = if index.is_multiple_of(2) { 100.0 } else { 3.0 };
        let x = (f64::from(random(index, 0)) - 0.5) * width;
        let y = (f64::from(random(index, 1)) - 0.5) * width;
        let z = 4.0 * (x / 9.0).sin() * (y / 7.0).sin();
        for (coordinate, offset) in [x, y, z].into_iter().zip(origin) {
            let rounded = (coordinate * STEPS_PER_UNIT).round() / STEPS_PER_UNIT;
            ply.extend((rounded + offset).to_le_bytes());
        }
        for channel_seed in [1, 2, 3] {
            ply.push((255.0 * noise(channel_seed, 4.0 * x as f32, 4.0 * y as f32)) as u8);
        }
    }
    ply
}
