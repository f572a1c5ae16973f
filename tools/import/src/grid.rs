//! A grid of cells that lies over a picture.

use image::RgbaImage;
use serde::{Deserialize, Serialize};

/// A point on a picture, from (0, 0) at its top left to (1, 1) at its bottom right.
pub type Uv = [f64; 2];

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Grid<T> {
    pub width: usize,
    pub height: usize,
    /// Row by row, top first.
    pub cells: Vec<T>,
}

/// The columns and rows of a grid over a picture whose width over height is `aspect`, with square cells and
/// `longer_side` of them along its longer side.
pub fn grid_size(aspect: f64, longer_side: u32) -> [u32; 2] {
    let relative_sides = [aspect.min(1.0), aspect.recip().min(1.0)];
    relative_sides.map(|side| (side * f64::from(longer_side)).ceil() as u32)
}

impl<T: Copy + Default> Grid<T> {
    /// A grid of [`grid_size`], filled with the default value.
    pub fn new(aspect: f64, longer_side: u32) -> Self {
        let [width, height] = grid_size(aspect, longer_side).map(|side| side as usize);
        Self { width, height, cells: vec![T::default(); width * height] }
    }

    pub fn column_and_row(&self, cell: usize) -> [usize; 2] {
        [cell % self.width, cell / self.width]
    }

    pub fn center_of(&self, cell: usize) -> Uv {
        let [column, row] = self.column_and_row(cell);
        [(column as f64 + 0.5) / self.width as f64, (row as f64 + 0.5) / self.height as f64]
    }

    /// The index of the cell that is nearest to a point.
    pub fn cell_at(&self, [u, v]: Uv) -> usize {
        let index = |fraction: f64, len: usize| ((fraction * len as f64) as usize).min(len.saturating_sub(1));
        index(v, self.height) * self.width + index(u, self.width)
    }

    /// The value of the nearest cell, or the default if the grid is empty.
    pub fn value_at(&self, uv: Uv) -> T {
        self.cells.get(self.cell_at(uv)).copied().unwrap_or_default()
    }

    /// The pixel of `picture` under the centre of a cell.
    pub fn pixel_under(&self, cell: usize, picture: &RgbaImage) -> [u8; 4] {
        let [u, v] = self.center_of(cell);
        let x = (u * f64::from(picture.width())) as u32;
        let y = (v * f64::from(picture.height())) as u32;
        picture[(x, y)].0
    }
}
