//! Unit vectors as two small integers, by the octahedral mapping of Cigolle et al. 2014.
//!
//! The paper's pole is Z. Ours is Y, so that ground and roofs lie in the middle of the square, away from its folds.
//! `steps` is the number of codes from the centre of the square to its edge.

use super::math::normalise;
#[cfg(feature = "write")]
use super::math::round_to_i8;

/// The point on the octahedron that a code stands for. It is in integers, so that predictions from it are exact.
pub fn decode_to_integers(code: [i8; 2], steps: i8) -> [i32; 3] {
    let [x, z] = code.map(|component| i32::from(component.clamp(-steps, steps)));
    let steps = i32::from(steps);
    let y = steps - x.abs() - z.abs();
    if y >= 0 {
        return [x, y, z];
    }
    // The lower half of the octahedron is folded out into the corners of the square.
    let sign = |component: i32| if component < 0 { -1 } else { 1 };
    [(steps - z.abs()) * sign(x), y, (steps - x.abs()) * sign(z)]
}

/// The unit vector that a code stands for.
pub fn decode(code: [i8; 2], steps: i8) -> [f32; 3] {
    normalise(decode_to_integers(code, steps).map(|component| component as f32))
}

/// The code nearest to a unit vector, among those whose components are multiples of `quantum`.
#[cfg(feature = "write")]
pub fn encode([x, y, z]: [f32; 3], steps: i8, quantum: i8) -> [i8; 2] {
    let to_octahedron = (x.abs() + y.abs() + z.abs()).recip();
    let x = x * to_octahedron;
    let z = z * to_octahedron;
    let in_square = if y < 0.0 { [(1.0 - z.abs()).copysign(x), (1.0 - x.abs()).copysign(z)] } else { [x, z] };
    in_square.map(|component| round_to_i8(component * f32::from(steps) / f32::from(quantum)) * quantum)
}
