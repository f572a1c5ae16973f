//! Integer codes for unit vectors, tangent lines and magnitudes.

use std::f32::consts::PI;

/// Steps from the centre of the octahedral square to its edge.
const NORMAL_STEPS: f32 = 48.0;
/// Steps in a half turn, after which a line repeats.
const ANGLE_STEPS: f32 = 48.0;

/// Unfolds the lower half of the octahedron (Cigolle et al. 2014). It is its own inverse.
fn fold(x: f32, z: f32) -> [f32; 2] {
    [(1.0 - z.abs()).copysign(x), (1.0 - x.abs()).copysign(z)]
}

/// The pole is Y, so ground and roofs sit in the middle, away from the folds.
pub fn normal_from_code(code: [i32; 2]) -> [f32; 3] {
    let [x, z] = code.map(|v| (v as f32 / NORMAL_STEPS).clamp(-1.0, 1.0));
    let y = 1.0 - x.abs() - z.abs();
    let [x, z] = if y < 0.0 { fold(x, z) } else { [x, z] };
    let length = (x * x + y * y + z * z).sqrt();
    [x / length, y / length, z / length]
}

/// Two tangents of a unit normal (Duff et al. 2017), with Y as the pole.
fn tangents([x, y, z]: [f32; 3]) -> [[f32; 3]; 2] {
    let sign = if y < 0.0 { -1.0 } else { 1.0 };
    let a = -1.0 / (sign + y);
    let b = x * z * a;
    [[1.0 + sign * x * x * a, -sign * x, sign * b], [b, -z, sign + z * z * a]]
}

pub fn direction_from_code(code: i32, normal: [f32; 3]) -> [f32; 3] {
    let (sin, cos) = (code as f32 * PI / ANGLE_STEPS).sin_cos();
    let [u, v] = tangents(normal);
    std::array::from_fn(|axis| u[axis] * cos + v[axis] * sin)
}

pub fn magnitude_from_code(code: i32, steps_per_octave: f32) -> f32 {
    (code as f32 / steps_per_octave).clamp(-40.0, 40.0).exp2()
}

/// `f32::round` is a library call on baseline x86-64, and this runs a dozen times a sphere.
#[cfg(feature = "write")]
pub fn round(value: f32) -> i32 {
    (value + 0.5f32.copysign(value)) as i32
}

#[cfg(feature = "write")]
pub fn code_from_normal([x, y, z]: [f32; 3]) -> [i32; 2] {
    let sum = x.abs() + y.abs() + z.abs();
    let square = if y < 0.0 { fold(x / sum, z / sum) } else { [x / sum, z / sum] };
    square.map(|v| round(v * NORMAL_STEPS))
}

/// `normal` must be the decoded one, so that both sides build the same tangents.
#[cfg(feature = "write")]
pub fn code_from_direction(direction: [f32; 3], normal: [f32; 3]) -> i32 {
    let [cos, sin] = tangents(normal).map(|t| t[0] * direction[0] + t[1] * direction[1] + t[2] * direction[2]);
    round(sin.atan2(cos) * ANGLE_STEPS / PI).rem_euclid(ANGLE_STEPS as i32)
}
