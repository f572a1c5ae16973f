//! A two-dimensional array of values, and the filters that the stages share.
//!
//! A *pixel* is a pair of whole coordinates. A *position* is continuous, and pixel centres are at half units.

use std::ops::{Add, Index, IndexMut, Mul};

use rayon::prelude::*;

use crate::math::Vec2;

/// The fewest values that rayon gives a thread at a time.
const VALUES_PER_TASK_MIN: usize = 8192;
/// A Gaussian is cut off this many σ from its centre, where under 1% of its weight is left.
const GAUSSIAN_RADIUS_SIGMAS: f32 = 2.6;

/// What a grid can hold.
pub trait Element: Copy + Default + Send + Sync {}

impl<T: Copy + Default + Send + Sync> Element for T {}

/// An element that can be filtered.
pub trait Linear: Element + Add<Output = Self> + Mul<f32, Output = Self> {}

impl<T: Element + Add<Output = T> + Mul<f32, Output = T>> Linear for T {}

/// What lies past the edge of a grid.
#[derive(Clone, Copy)]
pub enum Border {
    Clamp,
    Wrap,
}

impl Border {
    /// The coordinate within `0..len` that stands for `coordinate`.
    pub fn resolve(self, coordinate: isize, len: usize) -> usize {
        // A negative coordinate is large as a `usize`.
        if (coordinate as usize) < len {
            return coordinate as usize;
        }
        match self {
            Self::Clamp => coordinate.clamp(0, len as isize - 1) as usize,
            Self::Wrap => coordinate.rem_euclid(len as isize) as usize,
        }
    }
}

#[derive(Clone)]
pub struct Grid<T> {
    pub width: usize,
    pub height: usize,
    /// Row by row, from the top.
    pub values: Vec<T>,
}

impl<T> Index<[usize; 2]> for Grid<T> {
    type Output = T;

    fn index(&self, [x, y]: [usize; 2]) -> &T {
        &self.values[y * self.width + x]
    }
}

impl<T> IndexMut<[usize; 2]> for Grid<T> {
    fn index_mut(&mut self, [x, y]: [usize; 2]) -> &mut T {
        &mut self.values[y * self.width + x]
    }
}

pub fn pixel_centre([x, y]: [usize; 2]) -> Vec2 {
    Vec2::new(x as f32 + 0.5, y as f32 + 0.5)
}

impl<T: Element> Grid<T> {
    pub fn filled([width, height]: [usize; 2], value: T) -> Self {
        Self { width, height, values: vec![value; width * height] }
    }

    pub fn from_fn(size: [usize; 2], value_at: impl Fn([usize; 2]) -> T + Sync) -> Self {
        Self::from_rows(size, |y, row| {
            for (x, value) in row.iter_mut().enumerate() {
                *value = value_at([x, y]);
            }
        })
    }

    /// `fill_row` is given each y and that row, which holds default values.
    fn from_rows(size: [usize; 2], fill_row: impl Fn(usize, &mut [T]) + Sync) -> Self {
        let mut grid = Self::filled(size, T::default());
        let rows = grid.values.par_chunks_mut(grid.width).with_min_len(VALUES_PER_TASK_MIN / grid.width);
        rows.enumerate().for_each(|(y, row)| fill_row(y, row));
        grid
    }

    pub fn size(&self) -> [usize; 2] {
        [self.width, self.height]
    }

    pub fn shorter_side(&self) -> usize {
        self.width.min(self.height)
    }

    fn extent(&self) -> Vec2 {
        Vec2::new(self.width as f32, self.height as f32)
    }

    /// The position at `uv`, which runs from 0 to 1 across and down the grid.
    pub fn position_of_uv(&self, uv: Vec2) -> Vec2 {
        uv.component_mul(&self.extent())
    }

    pub fn uv_of_pixel(&self, pixel: [usize; 2]) -> Vec2 {
        pixel_centre(pixel).component_div(&self.extent())
    }

    /// The pixel that `values[index]` is at.
    pub fn pixel_of_index(&self, index: usize) -> [usize; 2] {
        [index % self.width, index / self.width]
    }

    pub fn map<U: Element>(&self, function: impl Fn(T) -> U + Sync) -> Grid<U> {
        Grid::from_fn(self.size(), |pixel| function(self[pixel]))
    }

    pub fn get(&self, x: isize, y: isize, border: Border) -> T {
        self[[border.resolve(x, self.width), border.resolve(y, self.height)]]
    }

    /// The value so many pixels to the `right` of `pixel`, and `down` from it.
    pub fn neighbour(&self, [x, y]: [usize; 2], right: isize, down: isize, border: Border) -> T {
        self.get(x as isize + right, y as isize + down, border)
    }

    pub fn sample_nearest(&self, position: Vec2) -> T {
        self.get(position.x as isize, position.y as isize, Border::Clamp)
    }

    /// A copy of the rectangle of `size` whose top left is at `corner`, wrapping round the edges.
    pub fn crop_wrapped(&self, corner: [usize; 2], [width, height]: [usize; 2]) -> Self {
        let mut values = Vec::with_capacity(width * height);
        for y in 0..height as isize {
            values.extend((0..width as isize).map(|x| self.neighbour(corner, x, y, Border::Wrap)));
        }
        Self { width, height, values }
    }

    fn row(&self, y: usize) -> &[T] {
        &self.values[y * self.width..][..self.width]
    }
}

impl<T: Linear> Grid<T> {
    pub fn mean(&self) -> T {
        // Summing each row apart loses less to rounding.
        let row_sums = self.values.chunks(self.width).map(|row| row.iter().copied().fold(T::default(), Add::add));
        row_sums.fold(T::default(), Add::add) * (1.0 / self.values.len() as f32)
    }

    pub fn sample_bilinear(&self, position: Vec2) -> T {
        // Stopping just short of the last pixel keeps the next pixel inside the grid.
        let x = (position.x - 0.5).clamp(0.0, self.width as f32 - 1.001);
        let y = (position.y - 0.5).clamp(0.0, self.height as f32 - 1.001);
        let right_weight = fraction(x);
        let bottom_weight = fraction(y);
        let top_left = y as usize * self.width + x as usize;
        let blend_row = |left: usize| self.values[left] * (1.0 - right_weight) + self.values[left + 1] * right_weight;
        blend_row(top_left) * (1.0 - bottom_weight) + blend_row(top_left + self.width) * bottom_weight
    }

    /// Catmull–Rom, which keeps the bristle marks that a bilinear filter would soften.
    pub fn sample_bicubic(&self, position: Vec2) -> T {
        let x = (position.x - 0.5).max(0.0);
        let y = (position.y - 0.5).max(0.0);
        let column_weights = catmull_rom_weights(fraction(x));
        let row_weights = catmull_rom_weights(fraction(y));
        let left = x as isize - 1;
        let top = y as isize - 1;
        let mut sum = T::default();
        for (row, row_weight) in row_weights.into_iter().enumerate() {
            for (column, column_weight) in column_weights.into_iter().enumerate() {
                let value = self.get(left + column as isize, top + row as isize, Border::Clamp);
                sum = sum + value * (column_weight * row_weight);
            }
        }
        sum
    }

    /// A Gaussian blur: first down the columns, and then along the rows.
    pub fn blurred(&self, sigma: f32, border: Border) -> Self {
        let radius = (GAUSSIAN_RADIUS_SIGMAS * sigma).ceil() as isize;
        let gaussian = |offset: isize| (-0.5 * (offset as f32 / sigma).powi(2)).exp();
        let total: f32 = (-radius..=radius).map(gaussian).sum();
        let weights: Vec<f32> = (-radius..=radius).map(|offset| gaussian(offset) / total).collect();

        Self::from_rows(self.size(), |y, row| {
            let mut column_sums = vec![T::default(); self.width];
            for (source_y, &weight) in (y as isize - radius..).zip(&weights) {
                add_weighted(&mut column_sums, self.row(border.resolve(source_y, self.height)), weight);
            }
            let padded_columns = -radius..self.width as isize + radius;
            let padded: Vec<T> = padded_columns.map(|x| column_sums[border.resolve(x, self.width)]).collect();
            for (tap, &weight) in weights.iter().enumerate() {
                add_weighted(row, &padded[tap..], weight);
            }
        })
    }

    /// The mean of each square of `factor` pixels a side.
    pub fn downsampled(&self, factor: usize) -> Self {
        Self::downsampled_from_fn(self.size(), factor, |pixel| self[pixel])
    }

    /// Like [`Self::from_fn`] and then [`Self::downsampled`], but the values are never held at their `full_size`.
    pub fn downsampled_from_fn(
        full_size: [usize; 2],
        factor: usize,
        value_at: impl Fn([usize; 2]) -> T + Sync,
    ) -> Self {
        Self::from_fn(full_size.map(|side| side / factor), |[x, y]| {
            let mut sum = T::default();
            for down in 0..factor {
                for right in 0..factor {
                    sum = sum + value_at([x * factor + right, y * factor + down]);
                }
            }
            sum * (1.0 / (factor * factor) as f32)
        })
    }
}

/// The fractional part of a number that is not negative. `f32::fract` is a library call on baseline x86-64.
fn fraction(value: f32) -> f32 {
    value - value as u32 as f32
}

/// The weights of four pixels in a row, at `t` of the way from the second to the third.
fn catmull_rom_weights(t: f32) -> [f32; 4] {
    let s = 1.0 - t;
    [-0.5 * t * s * s, 1.0 + t * t * (1.5 * t - 2.5), 1.0 + s * s * (1.5 * s - 2.5), -0.5 * s * t * t]
}

fn add_weighted<T: Linear>(sums: &mut [T], values: &[T], weight: f32) {
    for (sum, &value) in sums.iter_mut().zip(values) {
        *sum = *sum + value * weight;
    }
}
