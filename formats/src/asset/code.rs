//! A sphere as integers. Its code depends on no other sphere's, so errors never add up down the tree.

use std::f32::consts::PI;

use super::{Manifest, Node};

/// Places of the lattice in one spacing of a level.
const POSITION_STEPS: f64 = 5.0;
/// Steps in an octave, for this and the next two.
pub const SIZE_STEPS: i8 = 3;
pub const RADIUS_STEPS: i8 = 6;
const CURVATURE_STEPS: f32 = 2.0;
/// Steps from the centre of the octahedral square to its edge, for this and the next.
pub const NORMAL_STEPS: i8 = 48;
pub const DIRECTION_STEPS: i8 = 32;
/// Steps in a half turn, for a sphere with one side and with two. Only the first is culled by its cone.
const CONE_STEPS: [f32; 2] = [24.0, 10.0];
const OPENNESS_STEPS: f32 = 24.0;
const J_STEPS: f32 = 8.0;

#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct Code {
    pub position: [i64; 3],
    pub region: u32,
    pub part: u16,
    pub size: i8,
    pub radius: i8,
    /// Bit 0 says that it is two-sided.
    pub cone: i8,
    pub normal: [i8; 2],
    /// Green, red less green, and blue less green.
    pub color: [i8; 3],
    /// The two halves of the direction, then openness, curvature and J.
    pub fields: [i8; 5],
}

/// The normal of a rough patch of a scan is noise, and is stored in multiples of more than one step.
pub fn normal_quantum(cone: i8, is_parent: bool) -> i8 {
    match (cone & 1, cone >> 1) {
        (0, _) | (_, ..=0) => 1,
        _ if is_parent => 2,
        (_, 1) => 3,
        _ => 4,
    }
}

/// The units of one level.
#[derive(Clone, Copy)]
pub struct Scale {
    spacing: f32,
    finest: f32,
    color_step: u8,
}

impl Scale {
    pub fn new(manifest: &Manifest, level: u8) -> Self {
        Self { spacing: manifest.spacing_at(level), finest: manifest.spacing, color_step: manifest.color_step }
    }

    pub fn node(&self, code: &Code) -> Node {
        let magnitude = |code: i8, steps: f32| (f32::from(code) / steps).exp2();
        let ([green, red, blue], [u, v, openness, curvature, j]) = (code.color, code.fields);
        let normal = unit_from_code(code.normal, NORMAL_STEPS);
        Node {
            centre: code.position.map(|v| v as f64 * (f64::from(self.spacing) / POSITION_STEPS)),
            size: magnitude(code.size, SIZE_STEPS.into()) * self.spacing,
            radius: magnitude(code.radius, RADIUS_STEPS.into()) * self.spacing,
            normal,
            cone: (f32::from(code.cone >> 1) * PI / CONE_STEPS[code.cone as usize & 1]).clamp(0.0, PI),
            two_sided: code.cone & 1 != 0,
            direction: tangent_along(unit_from_code([u, v], DIRECTION_STEPS), normal),
            color: [red, 0, blue].map(|v| (green.wrapping_add(v) as u8).saturating_mul(self.color_step)),
            openness: f32::from(openness) / OPENNESS_STEPS,
            curvature: magnitude(curvature, CURVATURE_STEPS) / self.finest,
            j: f32::from(j) / J_STEPS,
            region: code.region,
            part: code.part,
            child_page: None,
        }
    }

    #[cfg(feature = "write")]
    #[inline]
    pub fn code(&self, node: &Node, is_parent: bool) -> Code {
        let per_unit = POSITION_STEPS / f64::from(self.spacing);
        let per_color_step = 0x1_0000 / u32::from(self.color_step);
        let [red, green, blue] =
            [0, 1, 2].map(|channel| ((u32::from(node.color[channel]) * per_color_step + 0x8000) >> 16) as i8);
        // Radii and cones round up: one closes holes, and the other decides culling.
        let side = i8::from(node.two_sided);
        let cone =
            round(node.cone * CONE_STEPS[side as usize] / PI + if node.two_sided { 0.0 } else { 0.499 }) << 1 | side;
        let [u, v] = code_from_unit(node.direction, DIRECTION_STEPS, 1);
        let curvature = round(octaves(node.curvature * self.finest) * CURVATURE_STEPS);
        Code {
            position: node.centre.map(|v| (v * per_unit + 0.5f64.copysign(v)) as i64),
            region: node.region,
            part: node.part,
            size: round(octaves(node.size / self.spacing) * f32::from(SIZE_STEPS)),
            radius: round(octaves(node.radius / self.spacing) * f32::from(RADIUS_STEPS) + 0.5),
            cone,
            normal: code_from_unit(node.normal, NORMAL_STEPS, normal_quantum(cone, is_parent)),
            color: [green, red.wrapping_sub(green), blue.wrapping_sub(green)],
            fields: [u, v, round(node.openness * OPENNESS_STEPS), curvature, round(node.j * J_STEPS)],
        }
    }
}

/// The logarithm to base 2, within 0.001. The library's is slower, and differs between systems.
#[cfg(feature = "write")]
fn octaves(ratio: f32) -> f32 {
    let bits = ratio.max(1.0 / 1_048_576.0).to_bits();
    let x = f32::from_bits(bits & 0x007f_ffff | 0x3f80_0000) - 1.0;
    ((bits >> 23) as i32 - 127) as f32 + x + x * (1.0 - x) * (0.4228 - 0.1563 * x)
}

/// `f32::round` is a library call on baseline x86-64, and this runs a dozen times a sphere.
#[cfg(feature = "write")]
fn round(value: f32) -> i8 {
    (value + 0.5f32.copysign(value)) as i8
}

/// The point of the octahedron that a code stands for (Cigolle et al. 2014). The pole is Y, so
/// ground and roofs sit in the middle, away from the folds.
pub fn vector_from_code(code: [i8; 2], steps: i8) -> [i32; 3] {
    let ([x, z], steps) = (code.map(|v| i32::from(v.clamp(-steps, steps))), i32::from(steps));
    let y = steps - x.abs() - z.abs();
    let folded = |own: i32, other: i32| (steps - other.abs()) * if own < 0 { -1 } else { 1 };
    if y < 0 { [folded(x, z), y, folded(z, x)] } else { [x, y, z] }
}

pub fn unit_from_code(code: [i8; 2], steps: i8) -> [f32; 3] {
    normalised(vector_from_code(code, steps).map(|v| v as f32))
}

#[cfg(feature = "write")]
pub fn code_from_unit([x, y, z]: [f32; 3], steps: i8, quantum: i8) -> [i8; 2] {
    let scale = (x.abs() + y.abs() + z.abs()).recip();
    let (x, z) = (x * scale, z * scale);
    let square = if y < 0.0 { [(1.0 - z.abs()).copysign(x), (1.0 - x.abs()).copysign(z)] } else { [x, z] };
    square.map(|v| round(v * f32::from(steps) / f32::from(quantum)) * quantum)
}

fn dot(a: [f32; 3], b: [f32; 3]) -> f32 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

fn normalised(vector: [f32; 3]) -> [f32; 3] {
    let scale = dot(vector, vector).sqrt().recip();
    vector.map(|v| v * scale)
}

/// The tangent of `normal` that is nearest to `line`. If they are parallel, any will do.
fn tangent_along(line: [f32; 3], normal: [f32; 3]) -> [f32; 3] {
    let spare = if normal[0].abs() < 0.7 { [1.0, 0.0, 0.0] } else { [0.0, 0.0, 1.0] };
    let line = if dot(line, normal).abs() < 0.999 { line } else { spare };
    normalised(std::array::from_fn(|axis| line[axis] - normal[axis] * dot(line, normal)))
}

#[cfg(all(test, feature = "write"))]
mod tests {
    use super::*;
    use crate::hash::random;

    #[test]
    fn nodes_come_back_within_the_stated_errors() {
        let scale = Scale::new(&Manifest { spacing: 0.125, color_step: 3, ..Manifest::default() }, 1);
        for seed in 0..50_000 {
            let (y, turn) = (2.0 * random(seed, 0) - 1.0, 2.0 * PI * random(seed, 1));
            let ring = (1.0 - y * y).sqrt();
            let node = Node {
                centre: [2, 3, 4].map(|stream| 1e7 * f64::from(random(seed, stream) - 0.5)),
                size: 0.1 + random(seed, 5),
                radius: 0.1 + random(seed, 6),
                normal: [ring * turn.cos(), y, ring * turn.sin()],
                cone: 3.0 * random(seed, 7),
                two_sided: seed % 2 == 0,
                direction: [-turn.sin(), 0.0, turn.cos()],
                color: [8, 9, 10].map(|stream| (256.0 * random(seed, stream)) as u8),
                region: seed,
                ..Node::default()
            };
            let back = scale.node(&scale.code(&node, seed % 3 == 0));
            let (normal_error, direction_error) = if node.two_sided { (10.1f32, 10.4f32) } else { (2.6, 4.2) };
            assert!((0..3).all(|axis| (back.centre[axis] - node.centre[axis]).abs() <= 0.25 / 9.99));
            assert!(dot(back.normal, node.normal) > normal_error.to_radians().cos());
            assert!(dot(back.direction, node.direction).abs() > direction_error.to_radians().cos());
            assert!((back.size / node.size - 1.0).abs() < 0.13 && back.radius >= node.radius * 0.999);
            assert!(back.cone > node.cone - if node.two_sided { 0.16 } else { 0.001 });
            assert!((0..3).all(|channel| back.color[channel].abs_diff(node.color[channel]) <= 1));
            assert_eq!((back.region, back.two_sided), (node.region, node.two_sided));
        }
    }
}
