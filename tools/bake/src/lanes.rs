//! Sixteen floats at a time, in plain arrays that the compiler turns into vector instructions.
//!
//! Nothing is fused or reordered, so every processor gives the same bits.

use std::ops::{Add, Div, Mul, Sub};

use crate::math::V3;

pub const LANES: usize = 16;

/// Compiles a function for several instruction sets, and picks the best when the program runs.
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
pub(crate) use vectorised;

/// As `std::array::from_fn`, which is not always inlined, and then runs without the wider instructions.
#[inline(always)]
pub fn from_fn<T: Copy + Default>(value: impl Fn(usize) -> T) -> [T; LANES] {
    let (mut lanes, mut lane) = ([T::default(); LANES], 0);
    while lane < LANES {
        lanes[lane] = value(lane);
        lane += 1;
    }
    lanes
}

#[derive(Clone, Copy, Default)]
pub struct Lanes(pub [f32; LANES]);

macro_rules! lanewise {
    ($($name:ident $method:ident),+) => {$(
        impl $name for Lanes {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(from_fn(|lane| self.0[lane].$method(other.0[lane])))
            }
        }
    )+};
}
lanewise!(Add add, Sub sub, Mul mul, Div div);

impl Lanes {
    #[inline(always)]
    pub fn all(value: f32) -> Self {
        Self([value; LANES])
    }

    /// `then` in the lanes where this is more than `other`, and `otherwise` in the rest.
    #[inline(always)]
    pub fn if_over(self, other: Self, then: Self, otherwise: Self) -> Self {
        Self(from_fn(|lane| if self.0[lane] > other.0[lane] { then.0[lane] } else { otherwise.0[lane] }))
    }

    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        self.if_over(other, self, other)
    }

    #[inline(always)]
    pub fn sqrt(self) -> Self {
        Self(from_fn(|lane| self.0[lane].sqrt()))
    }
}

/// A vector in each lane.
#[derive(Clone, Copy, Default)]
pub struct Lanes3(pub [Lanes; 3]);

impl Lanes3 {
    #[inline(always)]
    pub fn all(vector: V3) -> Self {
        Self([Lanes::all(vector.x), Lanes::all(vector.y), Lanes::all(vector.z)])
    }

    #[inline(always)]
    pub fn gather(vector: impl Fn(usize) -> V3) -> Self {
        let mut lanes = Self::default();
        for lane in 0..LANES {
            [lanes.0[0].0[lane], lanes.0[1].0[lane], lanes.0[2].0[lane]] = vector(lane).into();
        }
        lanes
    }

    #[inline(always)]
    pub fn lane(&self, lane: usize) -> V3 {
        V3::new(self.0[0].0[lane], self.0[1].0[lane], self.0[2].0[lane])
    }

    #[inline(always)]
    pub fn dot(self, other: Self) -> Lanes {
        self.0[0] * other.0[0] + self.0[1] * other.0[1] + self.0[2] * other.0[2]
    }

    #[inline(always)]
    pub fn cross(self, other: Self) -> Self {
        let ([a, b, c], [x, y, z]) = (self.0, other.0);
        Self([b * z - c * y, c * x - a * z, a * y - b * x])
    }

    #[inline(always)]
    pub fn max(self, other: Self) -> Self {
        Self([self.0[0].max(other.0[0]), self.0[1].max(other.0[1]), self.0[2].max(other.0[2])])
    }

    #[inline(always)]
    pub fn scaled(self, factor: Lanes) -> Self {
        Self([self.0[0] * factor, self.0[1] * factor, self.0[2] * factor])
    }

    #[inline(always)]
    pub fn normalised(self) -> Self {
        self.scaled(Lanes::all(1.0) / self.dot(self).sqrt())
    }

    /// `then` in the lanes where `a` is more than `b`, and `otherwise` in the rest.
    #[inline(always)]
    pub fn choose(a: Lanes, b: Lanes, then: Self, otherwise: Self) -> Self {
        let ([x, y, z], [u, v, w]) = (then.0, otherwise.0);
        Self([a.if_over(b, x, u), a.if_over(b, y, v), a.if_over(b, z, w)])
    }
}

impl Add for Lanes3 {
    type Output = Self;

    #[inline(always)]
    fn add(self, other: Self) -> Self {
        Self([self.0[0] + other.0[0], self.0[1] + other.0[1], self.0[2] + other.0[2]])
    }
}

impl Sub for Lanes3 {
    type Output = Self;

    #[inline(always)]
    fn sub(self, other: Self) -> Self {
        Self([self.0[0] - other.0[0], self.0[1] - other.0[1], self.0[2] - other.0[2]])
    }
}
