//! A grid of values, and the filters that the stages share. Pixel centres are at half units.

use std::ops::{Add, Index, IndexMut, Mul};

use nalgebra::{Vector2, Vector4};
use rayon::prelude::*;

pub type V2 = Vector2<f32>;
/// YUV, and a fourth channel that each stage names.
pub type V4 = Vector4<f32>;

pub trait Value: Copy + Default + Send + Sync + Add<Output = Self> + Mul<f32, Output = Self> {}

impl<T: Copy + Default + Send + Sync + Add<Output = T> + Mul<f32, Output = T>> Value for T {}

/// What lies past the edge.
#[derive(Clone, Copy)]
pub enum Edge {
    Held,
    Wrapped,
}

impl Edge {
    pub fn inside(self, index: isize, len: usize) -> usize {
        match self {
            _ if (index as usize) < len => index as usize,
            Self::Held => index.clamp(0, len as isize - 1) as usize,
            Self::Wrapped => index.rem_euclid(len as isize) as usize,
        }
    }
}

#[derive(Clone)]
pub struct Plane<T> {
    pub width: usize,
    pub height: usize,
    pub values: Vec<T>,
}

impl<T> Index<[usize; 2]> for Plane<T> {
    type Output = T;

    fn index(&self, [x, y]: [usize; 2]) -> &T {
        &self.values[y * self.width + x]
    }
}

impl<T> IndexMut<[usize; 2]> for Plane<T> {
    fn index_mut(&mut self, [x, y]: [usize; 2]) -> &mut T {
        &mut self.values[y * self.width + x]
    }
}

pub fn centre_of([x, y]: [usize; 2]) -> V2 {
    V2::new(x as f32 + 0.5, y as f32 + 0.5)
}

impl<T: Copy + Default + Send + Sync> Plane<T> {
    pub fn filled([width, height]: [usize; 2], value: T) -> Self {
        Self { width, height, values: vec![value; width * height] }
    }

    pub fn from_fn(size: [usize; 2], value: impl Fn([usize; 2]) -> T + Sync) -> Self {
        Self::from_rows(size, |y, row| row.iter_mut().enumerate().for_each(|(x, slot)| *slot = value([x, y])))
    }

    fn from_rows(size: [usize; 2], fill: impl Fn(usize, &mut [T]) + Sync) -> Self {
        let mut plane = Self::filled(size, T::default());
        let rows = plane.values.par_chunks_mut(size[0]).with_min_len(8192 / size[0]);
        rows.enumerate().for_each(|(y, row)| fill(y, row));
        plane
    }

    pub fn size(&self) -> [usize; 2] {
        [self.width, self.height]
    }

    /// Its size as a vector, which takes shares of it to pixels.
    pub fn extent(&self) -> V2 {
        V2::new(self.width as f32, self.height as f32)
    }

    pub fn place_of(&self, index: usize) -> [usize; 2] {
        [index % self.width, index / self.width]
    }

    pub fn map<U: Copy + Default + Send + Sync>(&self, value: impl Fn(T) -> U + Sync) -> Plane<U> {
        Plane::from_fn(self.size(), |at| value(self[at]))
    }

    pub fn get(&self, x: isize, y: isize, edge: Edge) -> T {
        self[[edge.inside(x, self.width), edge.inside(y, self.height)]]
    }

    pub fn nearest(&self, place: V2) -> T {
        self.get(place.x as isize, place.y as isize, Edge::Held)
    }

    fn row(&self, y: usize) -> &[T] {
        &self.values[y * self.width..][..self.width]
    }
}

impl<T: Value> Plane<T> {
    pub fn mean(&self) -> T {
        let rows = self.values.chunks(self.width).map(|row| row.iter().fold(T::default(), |sum, &value| sum + value));
        rows.fold(T::default(), Add::add) * (1.0 / self.values.len() as f32)
    }

    pub fn bilinear(&self, place: V2) -> T {
        let x = (place.x - 0.5).clamp(0.0, self.width as f32 - 1.001);
        let y = (place.y - 0.5).clamp(0.0, self.height as f32 - 1.001);
        let (first, u, v) = (y as usize * self.width + x as usize, x - x as u32 as f32, y - y as u32 as f32);
        let along = |at: usize| self.values[at] * (1.0 - u) + self.values[at + 1] * u;
        along(first) * (1.0 - v) + along(first + self.width) * v
    }

    /// Catmull–Rom, which keeps the bristle marks that a bilinear filter would soften.
    pub fn cubic(&self, place: V2) -> T {
        let weights = |t: f32| {
            let s = 1.0 - t;
            [-0.5 * t * s * s, 1.0 + t * t * (1.5 * t - 2.5), 1.0 + s * s * (1.5 * s - 2.5), -0.5 * s * t * t]
        };
        let (x, y) = ((place.x - 0.5).max(0.0), (place.y - 0.5).max(0.0));
        let (across, down) = (weights(x - x as u32 as f32), weights(y - y as u32 as f32));
        let mut sum = T::default();
        for (row, column) in (0..16).map(|tap| (tap / 4, tap % 4)) {
            let value = self.get(x as isize + column as isize - 1, y as isize + row as isize - 1, Edge::Held);
            sum = sum + value * (across[column] * down[row]);
        }
        sum
    }

    pub fn blurred(&self, sigma: f32, edge: Edge) -> Self {
        let reach = (2.6 * sigma).ceil() as isize;
        let bell = |step: isize| (-0.5 * (step as f32 / sigma).powi(2)).exp();
        let total: f32 = (-reach..=reach).map(bell).sum();
        let taps: Vec<(isize, f32)> = (-reach..=reach).map(|step| (step, bell(step) / total)).collect();
        let add = |sums: &mut [T], values: &[T], weight: f32| {
            sums.iter_mut().zip(values).for_each(|(sum, &value)| *sum = *sum + value * weight)
        };
        Self::from_rows(self.size(), |y, row| {
            let mut column_sums = vec![T::default(); self.width];
            for &(step, weight) in &taps {
                add(&mut column_sums, self.row(edge.inside(y as isize + step, self.height)), weight);
            }
            let padded = (-reach..self.width as isize + reach).map(|x| column_sums[edge.inside(x, self.width)]);
            let padded: Vec<T> = padded.collect();
            taps.iter().for_each(|&(step, weight)| add(row, &padded[(step + reach) as usize..], weight));
        })
    }

    /// The mean of each square of `factor` pixels a side.
    pub fn shrunk(&self, factor: usize) -> Self {
        shrunk(self.size(), factor, |at| self[at])
    }
}

/// Like [`Plane::shrunk`], of values that need never be held at their full size.
pub fn shrunk<T: Value>(size: [usize; 2], factor: usize, value: impl Fn([usize; 2]) -> T + Sync) -> Plane<T> {
    Plane::from_fn(size.map(|side| side / factor), |[x, y]| {
        let square = (0..factor).flat_map(|down| (0..factor).map(move |right| [x * factor + right, y * factor + down]));
        square.fold(T::default(), |sum, at| sum + value(at)) * (1.0 / (factor * factor) as f32)
    })
}

/// The value that `share` of `values` lie under, or 0 if there are none.
pub fn quantile(values: impl IntoIterator<Item = f32>, share: f32) -> f32 {
    let mut values: Vec<f32> = values.into_iter().collect();
    let Some(last) = values.len().checked_sub(1) else { return 0.0 };
    *values.select_nth_unstable_by((last as f32 * share) as usize, f32::total_cmp).1
}

pub fn smoothstep(from: f32, to: f32, value: f32) -> f32 {
    let t = ((value - from) / (to - from)).clamp(0.0, 1.0);
    t * t * (3.0 - 2.0 * t)
}
