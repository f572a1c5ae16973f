//! A sphere's code as its small differences from what its parent and elder siblings suggest.
//!
//! All of it is in integers, so every machine decodes the same spheres.

use super::code::{Code, NORMAL_STEPS, RADIUS_STEPS, SIZE_STEPS, normal_quantum, vector_from_code};

pub const RESIDUALS: usize = 17;

/// By how many steps of size a child is larger than its level's share, by the size of its family.
const SIZE_OFFSETS: [i8; 17] = [0, 3, 2, 1, 0, 0, -1, -1, -1, -2, -2, -2, -2, -3, -3, -3, -3];

/// Walks one family, in either direction.
pub struct Predictor<'a> {
    parent: &'a Code,
    /// The two axes along the parent's plane, then the one across it.
    axes: [usize; 3],
    /// How far the plane rises along each of the first two, in 256ths.
    slopes: [i64; 2],
    size: i8,
    /// The children still to come, and the sum of the offsets of those before.
    left: i64,
    sum: [i64; 2],
}

impl<'a> Predictor<'a> {
    /// `count` is from 1 to 16.
    pub fn new(parent: &'a Code, count: usize) -> Self {
        let normal = vector_from_code(parent.normal, NORMAL_STEPS);
        let across = (1..3).fold(0, |best, axis| if normal[axis].abs() > normal[best].abs() { axis } else { best });
        let axes = [(across + 1) % 3, (across + 2) % 3, across];
        let slopes = [0, 1].map(|along| i64::from(-256 * normal[axes[along]] / normal[across]));
        let size = parent.size.wrapping_add(SIZE_OFFSETS[count]);
        Self { parent, axes, slopes, size, left: count as i64, sum: [0; 2] }
    }

    /// A parent is at the mean of its children, so those to come must balance those before.
    fn along(&self) -> [i64; 2] {
        self.sum.map(|sum| -sum / self.left)
    }

    /// Moves on past a child at `offsets` along the plane, and gives the plane's height there.
    fn across(&mut self, offsets: [i64; 2]) -> i64 {
        (self.left, self.sum) = (self.left - 1, [self.sum[0] + offsets[0], self.sum[1] + offsets[1]]);
        (self.slopes[0] * offsets[0] + self.slopes[1] * offsets[1] + 128) >> 8
    }

    fn base(&self, place: usize) -> i64 {
        self.parent.position[self.axes[place]].wrapping_mul(2)
    }

    /// The parent's normal, in the quanta of a child with `cone`.
    fn normal(&self, cone: i8) -> [i8; 2] {
        let quantum = normal_quantum(cone);
        self.parent.normal.map(|v| v.saturating_add(quantum / 2).div_euclid(quantum))
    }

    fn radius(size: i8) -> i8 {
        size.wrapping_mul(RADIUS_STEPS / SIZE_STEPS)
    }

    pub fn code(&mut self, residuals: [i32; RESIDUALS]) -> Code {
        let [u, v, w, region, bytes @ ..] = residuals;
        let [size, radius, cone, normal_u, normal_v, green, red, blue, fields @ ..] = bytes.map(|v| v as i8);
        let along = self.along();
        let offsets = [along[0] + i64::from(u), along[1] + i64::from(v)];
        let mut position = [0; 3];
        for (place, offset) in [offsets[0], offsets[1], self.across(offsets) + i64::from(w)].into_iter().enumerate() {
            position[self.axes[place]] = self.base(place).wrapping_add(offset);
        }
        let size = size.wrapping_add(self.size);
        Code {
            position,
            region: self.parent.region.wrapping_add(region as u32),
            size,
            radius: radius.wrapping_add(Self::radius(size)),
            cone,
            normal: plus([normal_u, normal_v], self.normal(cone)).map(|v| v.wrapping_mul(normal_quantum(cone))),
            color: plus([green, red, blue], self.parent.color),
            fields: plus(fields, self.parent.fields),
        }
    }

    #[cfg(feature = "write")]
    pub fn residuals(&mut self, code: &Code) -> [i32; RESIDUALS] {
        let [u, v, w] = [0, 1, 2].map(|place| code.position[self.axes[place]].wrapping_sub(self.base(place)));
        let along = self.along();
        let quantum = normal_quantum(code.cone);
        let [normal_u, normal_v] = minus(code.normal.map(|v| v / quantum), self.normal(code.cone));
        let [size, radius] = minus([code.size, code.radius], [self.size, Self::radius(code.size)]);
        let mut residuals = [0; RESIDUALS];
        let [u, v, w] = [u - along[0], v - along[1], w - self.across([u, v])].map(|v| v as i32);
        residuals[..4].copy_from_slice(&[u, v, w, code.region.wrapping_sub(self.parent.region) as i32]);
        residuals[4..9].copy_from_slice(&[size, radius, code.cone, normal_u, normal_v].map(i32::from));
        residuals[9..12].copy_from_slice(&minus(code.color, self.parent.color).map(i32::from));
        residuals[12..].copy_from_slice(&minus(code.fields, self.parent.fields).map(i32::from));
        residuals
    }
}

fn plus<const N: usize>(a: [i8; N], b: [i8; N]) -> [i8; N] {
    std::array::from_fn(|lane| a[lane].wrapping_add(b[lane]))
}

#[cfg(feature = "write")]
fn minus<const N: usize>(a: [i8; N], b: [i8; N]) -> [i8; N] {
    std::array::from_fn(|lane| a[lane].wrapping_sub(b[lane]))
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
            size: byte(3),
            radius: byte(4),
            cone: byte(5),
            normal: [6, 7].map(|stream| byte(stream) % 17 * normal_quantum(byte(5))),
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
                assert_eq!(decoder.code(encoder.residuals(&child)), child);
            }
        }
    }
}
