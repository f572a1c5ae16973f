//! Predictive coding of a family: each child is stored as residuals, which are its small differences from what its
//! parent and its earlier siblings predict.
//!
//! All the arithmetic is in integers that wrap, so every machine decodes the same nodes, and no input can overflow.

use super::octahedral;
use super::quantise::{ConeCode, NORMAL_STEPS, QuantisedNode, RADIUS_STEPS, SIZE_STEPS};
use crate::block::zigzag;

/// The columns of a page that have a value for each node. `docs/asset-format.md` lists them.
pub const RESIDUAL_COLUMNS: usize = 15;

/// What a child's size code is predicted to add to its parent's, indexed by the number of children. Four children each
/// have half their parent's size, as their level has half the spacing, so their code is the parent's. Fewer are larger.
const SIZE_OFFSETS: [i8; 17] = [0, 3, 2, 1, 0, 0, -1, -1, -1, -2, -2, -2, -2, -3, -3, -3, -3];

/// Slopes and reciprocals are fixed-point numbers with this many bits after the point.
const FRACTION_BITS: u32 = 8;
const FIXED_ONE: i32 = 1 << FRACTION_BITS;
const FIXED_HALF: i32 = FIXED_ONE / 2;
/// The fixed-point reciprocals of the normal quanta 1 to 4, indexed by the quantum.
const QUANTUM_RECIPROCALS: [i32; 5] = [0, FIXED_ONE, FIXED_ONE / 2, FIXED_ONE / 3, FIXED_ONE / 4];

/// Encodes or decodes the children of one parent, in order.
///
/// A child's position is its offset (u, v, w) from the parent, in steps of the child's lattice. The axis of w is the
/// one that is nearest to the parent's normal, so w can be predicted from u and v by the parent's tangent plane.
pub struct FamilyPredictor<'a> {
    parent: &'a QuantisedNode,
    /// Which of the model's axes u, v and w lie along.
    axes: [usize; 3],
    /// How far the tangent plane rises in w for one step of u, and for one step of v, in fixed point.
    slopes: [i32; 2],
    predicted_size: i8,
    /// The number of children that are not yet coded.
    remaining: i32,
    /// The sums of u and of v over the children that are coded.
    uv_sum: [i32; 2],
}

impl<'a> FamilyPredictor<'a> {
    /// `child_count` is from 1 to 16.
    pub fn new(parent: &'a QuantisedNode, child_count: usize) -> Self {
        let normal = octahedral::decode_to_integers(parent.normal, NORMAL_STEPS);
        let mut w_axis = 0;
        for axis in 1..3 {
            if normal[axis].abs() > normal[w_axis].abs() {
                w_axis = axis;
            }
        }
        let u_axis = (w_axis + 1) % 3;
        let v_axis = (w_axis + 2) % 3;
        Self {
            parent,
            axes: [u_axis, v_axis, w_axis],
            slopes: [u_axis, v_axis].map(|axis| -FIXED_ONE * normal[axis] / normal[w_axis]),
            predicted_size: parent.size.wrapping_add(SIZE_OFFSETS[child_count]),
            remaining: child_count as i32,
            uv_sum: [0; 2],
        }
    }

    /// The parent's coordinate along one of the model's axes, on its children's lattice, which is twice as fine.
    fn parent_coordinate(&self, axis: usize) -> i64 {
        self.parent.position[axis].wrapping_mul(2)
    }

    /// A parent lies at the mean of its children, so the offsets of the remaining children must cancel those so far.
    fn predict_uv(&self) -> [i32; 2] {
        self.uv_sum.map(|sum| (sum / self.remaining).wrapping_neg())
    }

    /// The height of the parent's tangent plane at (`u`, `v`).
    fn predict_w(&self, u: i32, v: i32) -> i32 {
        let height = i64::from(self.slopes[0]) * i64::from(u) + i64::from(self.slopes[1]) * i64::from(v);
        ((height + i64::from(FIXED_HALF)) >> FRACTION_BITS) as i32
    }

    /// The parent's normal, divided by the child's `quantum`.
    fn predict_normal(&self, quantum: i8) -> [i8; 2] {
        let reciprocal = QUANTUM_RECIPROCALS[quantum as usize];
        self.parent.normal.map(|steps| ((i32::from(steps) * reciprocal + FIXED_HALF) >> FRACTION_BITS) as i8)
    }

    /// A radius that equals the child's `size`, in the radius's finer steps.
    fn predict_radius(size: i8) -> i8 {
        size.wrapping_mul(RADIUS_STEPS / SIZE_STEPS)
    }

    /// Moves on to the next child, after one at (`u`, `v`).
    fn advance(&mut self, u: i32, v: i32) {
        self.remaining -= 1;
        self.uv_sum = [self.uv_sum[0].wrapping_add(u), self.uv_sum[1].wrapping_add(v)];
    }

    /// Returns the next child, and whether that child has children.
    pub fn decode_child(&mut self, row: [u32; RESIDUAL_COLUMNS]) -> (QuantisedNode, bool) {
        let [has_children, u, v, w, region, radius, normal_x, normal_z, green, curvature, pairs @ .., part] = row;
        let [[size, cone], [red, blue], [direction_x, direction_z], [occlusion, j]] = pairs.map(split_pair);
        let has_children = has_children != 0;
        let parent = self.parent;

        let [predicted_u, predicted_v] = self.predict_uv();
        let u = predicted_u.wrapping_add(zigzag::decode(u));
        let v = predicted_v.wrapping_add(zigzag::decode(v));
        let w = self.predict_w(u, v).wrapping_add(zigzag::decode(w));
        self.advance(u, v);
        let mut position = [0; 3];
        for (axis, offset) in self.axes.into_iter().zip([u, v, w]) {
            position[axis] = self.parent_coordinate(axis).wrapping_add(offset.into());
        }

        let size = add_residual(self.predicted_size, size);
        let cone = ConeCode(cone as i8);
        let quantum = cone.normal_quantum(has_children);
        let normal_in_quanta = add_residuals(self.predict_normal(quantum), [normal_x, normal_z]);
        let child = QuantisedNode {
            position,
            region: parent.region.wrapping_add_signed(zigzag::decode(region)),
            part: parent.part.wrapping_add_signed(zigzag::decode(part) as i16),
            size,
            radius: add_residual(Self::predict_radius(size), radius),
            cone,
            normal: normal_in_quanta.map(|quanta| quanta.wrapping_mul(quantum)),
            color: add_residuals(parent.color, [green, red, blue]),
            direction: add_residuals(parent.direction, [direction_x, direction_z]),
            ambient_occlusion: add_residual(parent.ambient_occlusion, occlusion),
            curvature: add_residual(parent.curvature, curvature),
            j: add_residual(parent.j, j),
        };
        (child, has_children)
    }

    /// Returns the next child's value in each column.
    #[cfg(feature = "write")]
    #[inline]
    pub fn encode_child(&mut self, child: &QuantisedNode, has_children: bool) -> [u32; RESIDUAL_COLUMNS] {
        let parent = self.parent;
        let [u, v, w] = self.axes.map(|axis| child.position[axis].wrapping_sub(self.parent_coordinate(axis)) as i32);
        let [predicted_u, predicted_v] = self.predict_uv();
        let predicted_w = self.predict_w(u, v);
        self.advance(u, v);

        let quantum = child.cone.normal_quantum(has_children);
        let predicted_normal = self.predict_normal(quantum);
        let color = |channel: usize| residual(child.color[channel], parent.color[channel]);
        let direction = |axis: usize| residual(child.direction[axis], parent.direction[axis]);
        [
            has_children.into(),
            zigzag::encode(u.wrapping_sub(predicted_u)),
            zigzag::encode(v.wrapping_sub(predicted_v)),
            zigzag::encode(w.wrapping_sub(predicted_w)),
            zigzag::encode(child.region.wrapping_sub(parent.region) as i32),
            residual(child.radius, Self::predict_radius(child.size)),
            residual(child.normal[0] / quantum, predicted_normal[0]),
            residual(child.normal[1] / quantum, predicted_normal[1]),
            color(0),
            residual(child.curvature, parent.curvature),
            join_pair(residual(child.size, self.predicted_size), (child.cone.0 as u8).into()),
            join_pair(color(1), color(2)),
            join_pair(direction(0), direction(1)),
            join_pair(residual(child.ambient_occlusion, parent.ambient_occlusion), residual(child.j, parent.j)),
            zigzag::encode((child.part.wrapping_sub(parent.part) as i16).into()),
        ]
    }
}

#[cfg(feature = "write")]
#[inline]
fn residual(value: i8, predicted: i8) -> u32 {
    zigzag::encode(value.wrapping_sub(predicted).into())
}

fn add_residual(predicted: i8, residual: u32) -> i8 {
    predicted.wrapping_add(zigzag::decode(residual) as i8)
}

fn add_residuals<const N: usize>(predicted: [i8; N], residuals: [u32; N]) -> [i8; N] {
    std::array::from_fn(|index| add_residual(predicted[index], residuals[index]))
}

/// Interleaves two bytes. Bits 0–3 and 4–7: the low halves of `first` and `second`. Bits 8–11 and 12–15: their high
/// halves.
///
/// A Huffman code spends a whole bit on even the likeliest value, so small residuals cost less two to a byte.
#[cfg(feature = "write")]
fn join_pair(first: u32, second: u32) -> u32 {
    let low_halves = (first & 0x0f) | (second & 0x0f) << 4;
    let high_halves = (first & 0xf0) >> 4 | (second & 0xf0);
    low_halves | high_halves << 8
}

fn split_pair(pair: u32) -> [u32; 2] {
    let first = (pair & 0x0f) | (pair >> 4 & 0xf0);
    let second = (pair >> 4 & 0x0f) | (pair >> 8 & 0xf0);
    [first, second]
}

#[cfg(all(test, feature = "write"))]
mod tests {
    use super::*;
    use crate::hash::derive;

    /// A node whose coordinates are all a little above `origin`. Its normal is a multiple of its quantum, as a
    /// quantised normal is.
    fn random_node(seed: u32, origin: i64, has_children: bool) -> QuantisedNode {
        let byte = |stream: u32| derive(seed, stream) as i8;
        let cone = ConeCode(byte(5));
        QuantisedNode {
            position: [0, 1, 2].map(|stream| origin + i64::from(derive(seed, stream) >> 12)),
            region: seed,
            part: (seed >> 3) as u16,
            size: byte(3),
            radius: byte(4),
            cone,
            normal: [6, 7].map(|stream| byte(stream) % 13 * cone.normal_quantum(has_children)),
            color: [8, 9, 10].map(byte),
            direction: [11, 12].map(byte),
            ambient_occlusion: byte(13),
            curvature: byte(14),
            j: byte(15),
        }
    }

    #[test]
    fn any_family_comes_back_exactly() {
        for seed in 0..5000 {
            let parent = random_node(seed, 1 << 40, true);
            let child_count = 1 + seed % 16;
            let mut encoder = FamilyPredictor::new(&parent, child_count as usize);
            let mut decoder = FamilyPredictor::new(&parent, child_count as usize);
            for child_seed in (0..child_count).map(|child| derive(seed, child)) {
                let has_children = child_seed.is_multiple_of(2);
                let child = random_node(child_seed, 1 << 41, has_children);
                let row = encoder.encode_child(&child, has_children);
                assert_eq!(decoder.decode_child(row), (child, has_children));
            }
        }
    }
}
