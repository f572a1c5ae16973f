//! Converts a node to integers and back.
//!
//! The lattices are fixed for the whole model. A node's integers depend on no other node's, so rounding errors never
//! add up down the tree. `docs/asset-format.md` lists the greatest error of each field.

use std::f32::consts::PI;

use super::math::nearest_tangent;
#[cfg(feature = "write")]
use super::math::{approximate_log2, round_to_i8};
use super::{Manifest, Node, octahedral};

/// The steps of the position lattice in one spacing of a level.
const POSITION_STEPS: f64 = 5.0;
/// The steps in an octave of size.
pub const SIZE_STEPS: i8 = 3;
/// The steps in an octave of radius.
pub const RADIUS_STEPS: i8 = 6;
/// The steps in an octave of curvature.
const CURVATURE_STEPS: f32 = 2.0;
/// The steps of a normal, from the centre of the octahedral square to its edge.
pub const NORMAL_STEPS: i8 = 48;
/// The steps of a stroke direction, from the centre of the octahedral square to its edge.
pub const DIRECTION_STEPS: i8 = 32;
/// The steps in a half turn of a one-sided node's normal cone. They are fine because the cone decides culling.
const ONE_SIDED_CONE_STEPS: f32 = 24.0;
/// The steps in a half turn of a two-sided node's normal cone, which never culls the node.
const TWO_SIDED_CONE_STEPS: f32 = 10.0;
/// The steps of ambient occlusion, from 0 to 1.
const OCCLUSION_STEPS: f32 = 24.0;
/// The steps in one unit of J.
const J_STEPS: f32 = 8.0;

/// A [`Node`] in the integer steps above.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct QuantisedNode {
    pub position: [i64; 3],
    pub region: u32,
    pub part: u16,
    pub size: i8,
    pub radius: i8,
    pub cone: ConeCode,
    pub normal: [i8; 2],
    /// Green, red less green, and blue less green.
    pub color: [i8; 3],
    pub direction: [i8; 2],
    pub ambient_occlusion: i8,
    pub curvature: i8,
    pub j: i8,
}

/// A normal cone. Bit 0: whether the node is two-sided. Bits 1 to 7: the half angle, in steps.
#[derive(Clone, Copy, Debug, Default, PartialEq)]
pub struct ConeCode(pub i8);

impl ConeCode {
    fn steps_per_half_turn(is_two_sided: bool) -> f32 {
        if is_two_sided { TWO_SIDED_CONE_STEPS } else { ONE_SIDED_CONE_STEPS }
    }

    #[cfg(feature = "write")]
    #[inline]
    fn new(radians: f32, is_two_sided: bool) -> Self {
        // A cone that decides culling rounds up. The bias is under a half, so that an angle of 0 stays 0.
        let bias = if is_two_sided { 0.0 } else { 0.499 };
        let steps = round_to_i8(radians * Self::steps_per_half_turn(is_two_sided) / PI + bias);
        Self(steps << 1 | i8::from(is_two_sided))
    }

    fn is_two_sided(self) -> bool {
        self.0 & 1 != 0
    }

    fn steps(self) -> i8 {
        self.0 >> 1
    }

    fn radians(self) -> f32 {
        (f32::from(self.steps()) * PI / Self::steps_per_half_turn(self.is_two_sided())).clamp(0.0, PI)
    }

    /// The number of steps, from 1 to 4, of which the node's normal is stored as a multiple. A two-sided node with an
    /// open cone is a rough patch of a scan, whose normal is noise and deserves fewer bits.
    pub fn normal_quantum(self, has_children: bool) -> i8 {
        if !self.is_two_sided() || self.steps() <= 0 {
            1
        } else if has_children {
            2
        } else if self.steps() == 1 {
            3
        } else {
            4
        }
    }
}

/// Converts the nodes of one level.
#[derive(Clone, Copy)]
pub struct Quantiser {
    /// The distance between nodes on this level, which is the unit of position, size and radius.
    spacing: f32,
    /// The distance between nodes on level 0, whose inverse is the unit of curvature.
    finest_spacing: f32,
    color_step: u8,
}

impl Quantiser {
    pub fn new(manifest: &Manifest, level: u8) -> Self {
        Self { spacing: manifest.spacing_at(level), finest_spacing: manifest.spacing, color_step: manifest.color_step }
    }

    /// The node has no `child_page`, which a page stores apart.
    pub fn dequantise(&self, node: &QuantisedNode) -> Node {
        let from_log_steps = |code: i8, steps_per_octave: f32| (f32::from(code) / steps_per_octave).exp2();
        let position_step = f64::from(self.spacing) / POSITION_STEPS;
        let normal = octahedral::decode(node.normal, NORMAL_STEPS);
        let [green, red_less_green, blue_less_green] = node.color;
        let color_steps = [green.wrapping_add(red_less_green), green, green.wrapping_add(blue_less_green)];
        Node {
            centre: node.position.map(|steps| steps as f64 * position_step),
            size: from_log_steps(node.size, SIZE_STEPS.into()) * self.spacing,
            radius: from_log_steps(node.radius, RADIUS_STEPS.into()) * self.spacing,
            normal,
            cone: node.cone.radians(),
            two_sided: node.cone.is_two_sided(),
            direction: nearest_tangent(octahedral::decode(node.direction, DIRECTION_STEPS), normal),
            color: color_steps.map(|steps| (steps as u8).saturating_mul(self.color_step)),
            openness: f32::from(node.ambient_occlusion) / OCCLUSION_STEPS,
            curvature: from_log_steps(node.curvature, CURVATURE_STEPS) / self.finest_spacing,
            j: f32::from(node.j) / J_STEPS,
            region: node.region,
            part: node.part,
            child_page: None,
        }
    }

    #[cfg(feature = "write")]
    #[inline]
    pub fn quantise(&self, node: &Node, has_children: bool) -> QuantisedNode {
        let steps_per_unit = POSITION_STEPS / f64::from(self.spacing);
        let round_to_lattice = |coordinate: f64| (coordinate * steps_per_unit + 0.5f64.copysign(coordinate)) as i64;

        // Each channel is divided by the colour step and rounded, in 16.16 fixed point.
        let inverse_color_step = 0x1_0000 / u32::from(self.color_step);
        let [red, green, blue] =
            node.color.map(|channel| ((u32::from(channel) * inverse_color_step + 0x8000) >> 16) as i8);

        let cone = ConeCode::new(node.cone, node.two_sided);
        QuantisedNode {
            position: node.centre.map(round_to_lattice),
            region: node.region,
            part: node.part,
            size: round_to_i8(approximate_log2(node.size / self.spacing) * f32::from(SIZE_STEPS)),
            // The radius rounds up, so that discs leave no holes.
            radius: round_to_i8(approximate_log2(node.radius / self.spacing) * f32::from(RADIUS_STEPS) + 0.5),
            cone,
            normal: octahedral::encode(node.normal, NORMAL_STEPS, cone.normal_quantum(has_children)),
            color: [green, red.wrapping_sub(green), blue.wrapping_sub(green)],
            direction: octahedral::encode(node.direction, DIRECTION_STEPS, 1),
            ambient_occlusion: round_to_i8(node.openness * OCCLUSION_STEPS),
            curvature: round_to_i8(approximate_log2(node.curvature * self.finest_spacing) * CURVATURE_STEPS),
            j: round_to_i8(node.j * J_STEPS),
        }
    }
}

#[cfg(all(test, feature = "write"))]
mod tests {
    use super::*;
    use crate::asset::math::dot;
    use crate::hash::random;

    fn random_node(seed: u32) -> Node {
        let normal_y = 2.0 * random(seed, 0) - 1.0;
        let azimuth = 2.0 * PI * random(seed, 1);
        let normal_xz = (1.0 - normal_y * normal_y).sqrt();
        Node {
            centre: [2, 3, 4].map(|stream| 1e7 * f64::from(random(seed, stream) - 0.5)),
            size: 0.1 + random(seed, 5),
            radius: 0.1 + random(seed, 6),
            normal: [normal_xz * azimuth.cos(), normal_y, normal_xz * azimuth.sin()],
            cone: 3.0 * random(seed, 7),
            two_sided: seed.is_multiple_of(2),
            direction: [-azimuth.sin(), 0.0, azimuth.cos()],
            color: [8, 9, 10].map(|stream| (256.0 * random(seed, stream)) as u8),
            region: seed,
            ..Node::default()
        }
    }

    /// The limits are those that `docs/asset-format.md` states.
    #[test]
    fn nodes_come_back_within_the_stated_errors() {
        let manifest = Manifest { spacing: 0.125, color_step: 3, ..Manifest::default() };
        let quantiser = Quantiser::new(&manifest, 1);
        let position_error = f64::from(manifest.spacing_at(1)) / 9.99;
        for seed in 0..50_000 {
            let node = random_node(seed);
            let decoded = quantiser.dequantise(&quantiser.quantise(&node, seed.is_multiple_of(3)));
            let normal_error_degrees: f32 = if node.two_sided { 10.1 } else { 2.6 };
            let direction_error_degrees: f32 = if node.two_sided { 10.4 } else { 4.2 };
            let cone_shortfall = if node.two_sided { 0.16 } else { 0.001 };
            assert!((0..3).all(|axis| (decoded.centre[axis] - node.centre[axis]).abs() <= position_error));
            assert!(dot(decoded.normal, node.normal) > normal_error_degrees.to_radians().cos());
            assert!(dot(decoded.direction, node.direction).abs() > direction_error_degrees.to_radians().cos());
            assert!((decoded.size / node.size - 1.0).abs() < 0.13);
            assert!(decoded.radius >= node.radius * 0.999);
            assert!(decoded.cone > node.cone - cone_shortfall);
            assert!((0..3).all(|channel| decoded.color[channel].abs_diff(node.color[channel]) <= 1));
            assert_eq!(decoded.region, node.region);
            assert_eq!(decoded.two_sided, node.two_sided);
        }
    }
}
