//! A sphere's code as its small differences from what its parent and elder siblings suggest.
//!
//! All of it is in integers, so every machine decodes the same spheres.

use super::block::unzigzag;
use super::code::{Code, NORMAL_STEPS, RADIUS_STEPS, SIZE_STEPS, normal_quantum, vector_from_code};

/// The numbers that are stored for each sphere.
pub const RESIDUALS: usize = 15;

/// By how many steps of size a child is larger than its level's share, by the size of its family.
const SIZE_OFFSETS: [i8; 17] = [0, 3, 2, 1, 0, 0, -1, -1, -1, -2, -2, -2, -2, -3, -3, -3, -3];

/// Walks one family, in either direction.
pub struct Predictor<'a> {
    parent: &'a Code,
    /// The two axes along the parent's plane, then the one across it.
    axes: [usize; 3],
    /// How far the plane rises along each of the first two, in 256ths.
    slopes: [i32; 2],
    size: i8,
    /// The children still to come, and by how much those before have strayed from their parent.
    left: i32,
    sum: [i32; 2],
}

impl<'a> Predictor<'a> {
    /// `count` is from 1 to 16.
    pub fn new(parent: &'a Code, count: usize) -> Self {
        let normal = vector_from_code(parent.normal, NORMAL_STEPS);
        let across = (1..3).fold(0, |best, axis| if normal[axis].abs() > normal[best].abs() { axis } else { best });
        let axes = [(across + 1) % 3, (across + 2) % 3, across];
        let slopes = [0, 1].map(|along| -256 * normal[axes[along]] / normal[across]);
        Self {
            parent,
            axes,
            slopes,
            size: parent.size.wrapping_add(SIZE_OFFSETS[count]),
            left: count as i32,
            sum: [0; 2],
        }
    }

    /// A parent is at the mean of its children, so those to come must balance those before.
    fn along(&self) -> [i32; 2] {
        self.sum.map(|sum| (sum / self.left).wrapping_neg())
    }

    /// Moves on past a child at (`u`, `v`) along the parent's plane, and gives the plane's height there.
    fn across(&mut self, [u, v]: [i32; 2]) -> i32 {
        (self.left, self.sum) = (self.left - 1, [self.sum[0].wrapping_add(u), self.sum[1].wrapping_add(v)]);
        ((i64::from(self.slopes[0]) * i64::from(u) + i64::from(self.slopes[1]) * i64::from(v) + 128) >> 8) as i32
    }

    /// The parent's normal, in a child's quanta.
    fn normal(&self, quantum: i8) -> [i8; 2] {
        let per_quantum = [0, 256, 128, 85, 64][quantum as usize];
        self.parent.normal.map(|v| ((i32::from(v) * per_quantum + 128) >> 8) as i8)
    }

    fn base(&self, place: usize) -> i64 {
        self.parent.position[self.axes[place]].wrapping_mul(2)
    }

    fn radius(size: i8) -> i8 {
        size.wrapping_mul(RADIUS_STEPS / SIZE_STEPS)
    }

    /// Also says whether the child has children.
    pub fn code(&mut self, residuals: [u32; RESIDUALS]) -> (Code, bool) {
        let [is_parent, u, v, w, region, radius, normal_u, normal_v, green, curvature, pairs @ .., part] = residuals;
        let [[size, cone], [red, blue], [direction_u, direction_v], [openness, j]] = pairs.map(unpaired);
        let (signed, cone, along) = (|code: u32| unzigzag(code) as i8, cone as i8, self.along());
        let [u, v] = [along[0].wrapping_add(unzigzag(u)), along[1].wrapping_add(unzigzag(v))];
        let mut position = [0; 3];
        for (place, offset) in [u, v, self.across([u, v]).wrapping_add(unzigzag(w))].into_iter().enumerate() {
            position[self.axes[place]] = self.base(place).wrapping_add(offset.into());
        }
        let (size, quantum) = (signed(size).wrapping_add(self.size), normal_quantum(cone, is_parent != 0));
        let code = Code {
            position,
            region: self.parent.region.wrapping_add_signed(unzigzag(region)),
            part: self.parent.part.wrapping_add_signed(unzigzag(part) as i16),
            size,
            radius: signed(radius).wrapping_add(Self::radius(size)),
            cone,
            normal: plus([normal_u, normal_v].map(signed), self.normal(quantum)).map(|v| v.wrapping_mul(quantum)),
            color: plus([green, red, blue].map(signed), self.parent.color),
            fields: plus([direction_u, direction_v, openness, curvature, j].map(signed), self.parent.fields),
        };
        (code, is_parent != 0)
    }

    #[cfg(feature = "write")]
    #[inline]
    pub fn residuals(&mut self, code: &Code, is_parent: bool) -> [u32; RESIDUALS] {
        use super::block::zigzag;
        let step = |to: i8, from: i8| zigzag(to.wrapping_sub(from).into());
        let offset = |place: usize| code.position[self.axes[place]].wrapping_sub(self.base(place)) as i32;
        let (u, v, w, along) = (offset(0), offset(1), offset(2), self.along());
        let quantum = normal_quantum(code.cone, is_parent);
        let (normal, parent) = (self.normal(quantum), self.parent);
        let color = |channel: usize| step(code.color[channel], parent.color[channel]);
        let field = |number: usize| step(code.fields[number], parent.fields[number]);
        [
            is_parent.into(),
            zigzag(u.wrapping_sub(along[0])),
            zigzag(v.wrapping_sub(along[1])),
            zigzag(w.wrapping_sub(self.across([u, v]))),
            zigzag(code.region.wrapping_sub(parent.region) as i32),
            step(code.radius, Self::radius(code.size)),
            step(code.normal[0] / quantum, normal[0]),
            step(code.normal[1] / quantum, normal[1]),
            color(0),
            field(3),
            paired(step(code.size, self.size), (code.cone as u8).into()),
            paired(color(1), color(2)),
            paired(field(0), field(1)),
            paired(field(2), field(4)),
            zigzag((code.part.wrapping_sub(parent.part) as i16).into()),
        ]
    }
}

/// Two bytes with their low halves together. A Huffman code spends a whole bit on even the likeliest
/// value, so small residuals cost less two to a byte.
#[cfg(feature = "write")]
fn paired(first: u32, second: u32) -> u32 {
    first & 0xf | (second & 0xf) << 4 | (first & 0xf0) << 4 | (second & 0xf0) << 8
}

fn unpaired(pair: u32) -> [u32; 2] {
    [pair & 0xf | pair >> 4 & 0xf0, pair >> 4 & 0xf | pair >> 8 & 0xf0]
}

fn plus<const N: usize>(a: [i8; N], b: [i8; N]) -> [i8; N] {
    std::array::from_fn(|lane| a[lane].wrapping_add(b[lane]))
}

#[cfg(all(test, feature = "write"))]
mod tests {
    use super::*;
    use crate::hash::derive;

    fn any_code(seed: u32, centre: i64) -> Code {
        let byte = |stream: usize| derive(seed, stream as u32) as i8;
        Code {
            position: [0, 1, 2].map(|stream| centre + i64::from(derive(seed, stream) >> 12)),
            region: seed,
            part: (seed >> 3) as u16,
            size: byte(3),
            radius: byte(4),
            cone: byte(5),
            normal: [6, 7].map(|stream| byte(stream) % 13 * normal_quantum(byte(5), seed.is_multiple_of(2))),
            color: [8, 9, 10].map(byte),
            fields: [11, 12, 13, 14, 15].map(byte),
        }
    }

    #[test]
    fn any_family_comes_back_exactly() {
        for seed in 0..5000 {
            let (parent, count) = (any_code(seed, 1 << 40), 1 + seed as usize % 16);
            let (mut encoder, mut decoder) = (Predictor::new(&parent, count), Predictor::new(&parent, count));
            for child in (0..count).map(|child| any_code(derive(seed, child as u32), 1 << 41)) {
                let is_parent = child.region.is_multiple_of(2);
                assert_eq!(decoder.code(encoder.residuals(&child, is_parent)), (child, is_parent));
            }
        }
    }
}
