//! Sixteen floats at a time, in plain arrays that the compiler turns into vector instructions.
//!
//! No operation is fused or reordered, so every processor gives the same bits. Everything here is
//! `#[inline(always)]`, so that it is compiled with the instruction set of the [`vectorised!`] caller.
//!
//! [`vectorised!`]: crate::vectorised

use std::ops::{Add, Div, Mul, Sub};

use crate::math::Vec3;

pub const LANES: usize = 16;

/// Compiles a function for several instruction sets, and picks the best when the program runs.
/// The calling crate must depend on `multiversion`.
#[doc(hidden)]
#[macro_export]
macro_rules! vectorised {
    ($function:item) => {
        #[multiversion::multiversion(targets(
            "x86_64+avx512f+avx512bw+avx512dq+avx512vl",
            "x86_64+avx2",
            "x86_64+sse4.1"
        ))]
        $function
    };
}

/// Like `std::array::from_fn`, which is not always inlined, and then runs without the wider instructions.
#[inline(always)]
pub fn per_lane<T: Copy + Default>(value: impl Fn(usize) -> T) -> [T; LANES] {
    let mut lanes = [T::default(); LANES];
    let mut lane = 0;
    while lane < LANES {
        lanes[lane] = value(lane);
        lane += 1;
    }
    lanes
}

/// A float in each lane.
#[derive(Clone, Copy, Default)]
pub struct F32x16([f32; LANES]);

macro_rules! impl_lanewise_operators {
    ($($operator:ident $method:ident),+) => {$(
        impl $operator for F32x16 {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(per_lane(|lane| self.0[lane].$method(other.0[lane])))
            }
        }
    )+};
}
impl_lanewise_operators!(Add add, Sub sub, Mul mul, Div div);

impl F32x16 {
    /// The same value in every lane.
    #[inline(always)]
    pub fn broadcast(value: f32) -> Self {
        Self([value; LANES])
    }

    #[inline(always)]
    pub fn lane(&self, lane: usize) -> f32 {
        self.0[lane]
    }

    /// In each lane, `if a > b { then } else { otherwise }`.
    #[inline(always)]
    pub fn select_greater(a: Self, b: Self, then: Self, otherwise: Self) -> Self {
        Self(per_lane(|lane| if a.0[lane] > b.0[lane] { then.0[lane] } else { otherwise.0[lane] }))
    }

    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        Self::select_greater(self, other, self, other)
    }

    #[inline(always)]
    pub fn sqrt(self) -> Self {
        Self(per_lane(|lane| self.0[lane].sqrt()))
    }
}

/// A 3D vector in each lane.
#[derive(Clone, Copy, Default)]
pub struct Vec3x16 {
    pub x: F32x16,
    pub y: F32x16,
    pub z: F32x16,
}

impl Vec3x16 {
    /// The same vector in every lane.
    #[inline(always)]
    pub fn broadcast(vector: Vec3) -> Self {
        Self { x: F32x16::broadcast(vector.x), y: F32x16::broadcast(vector.y), z: F32x16::broadcast(vector.z) }
    }

    #[inline(always)]
    pub fn gather(vector_in_lane: impl Fn(usize) -> Vec3) -> Self {
        let mut vectors = Self::default();
        for lane in 0..LANES {
            let vector = vector_in_lane(lane);
            vectors.x.0[lane] = vector.x;
            vectors.y.0[lane] = vector.y;
            vectors.z.0[lane] = vector.z;
        }
        vectors
    }

    #[inline(always)]
    pub fn lane(&self, lane: usize) -> Vec3 {
        Vec3::new(self.x.lane(lane), self.y.lane(lane), self.z.lane(lane))
    }

    #[inline(always)]
    pub fn dot(self, other: Self) -> F32x16 {
        self.x * other.x + self.y * other.y + self.z * other.z
    }

    #[inline(always)]
    pub fn cross(self, other: Self) -> Self {
        Self {
            x: self.y * other.z - self.z * other.y,
            y: self.z * other.x - self.x * other.z,
            z: self.x * other.y - self.y * other.x,
        }
    }

    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        Self { x: self.x.max(other.x), y: self.y.max(other.y), z: self.z.max(other.z) }
    }

    #[inline(always)]
    pub fn scaled(self, factor: F32x16) -> Self {
        Self { x: self.x * factor, y: self.y * factor, z: self.z * factor }
    }

    #[inline(always)]
    pub fn normalised(self) -> Self {
        self.scaled(F32x16::broadcast(1.0) / self.dot(self).sqrt())
    }

    /// In each lane, `if a > b { then } else { otherwise }`.
    #[inline(always)]
    pub fn select_greater(a: F32x16, b: F32x16, then: Self, otherwise: Self) -> Self {
        Self {
            x: F32x16::select_greater(a, b, then.x, otherwise.x),
            y: F32x16::select_greater(a, b, then.y, otherwise.y),
            z: F32x16::select_greater(a, b, then.z, otherwise.z),
        }
    }
}

impl Add for Vec3x16 {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self { x: self.x + other.x, y: self.y + other.y, z: self.z + other.z }
    }
}

impl Sub for Vec3x16 {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self { x: self.x - other.x, y: self.y - other.y, z: self.z - other.z }
    }
}
