//! What a picture's maps say of each place on its plane: the region, and the way that strokes run.

use std::collections::BTreeMap;

use image::RgbaImage;
use impasto_formats::asset::PICTURE_DISTANCE;
use impasto_formats::style::Color;
use serde::{Deserialize, Serialize};

use crate::{Position, Problem};

/// The cells along the longer side of each grid.
const REGION_CELLS: u32 = 1024;
const DIRECTION_CELLS: u32 = 256;
const REGIONS_MAX: usize = 32;
/// In 8-bit sRGB. Closer colours are one, blurred by JPEG.
const SAME_COLOR: i32 = 28;

#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub(super) struct Grid<T> {
    pub width: usize,
    pub height: usize,
    pub cells: Vec<T>,
}

impl<T: Copy + Default> Grid<T> {
    fn over(aspect: f64, cells: u32) -> Self {
        let [width, height] =
            [aspect.min(1.0), aspect.recip().min(1.0)].map(|side| (side * f64::from(cells)).ceil() as usize);
        Self { width, height, cells: vec![T::default(); width * height] }
    }

    /// Where a cell's centre is, as shares of the picture from its top left.
    pub fn place_of(&self, cell: usize) -> [f64; 2] {
        [
            ((cell % self.width) as f64 + 0.5) / self.width as f64,
            ((cell / self.width) as f64 + 0.5) / self.height as f64,
        ]
    }

    pub fn cell_at(&self, [x, y]: [f64; 2]) -> usize {
        let index = |share: f64, len: usize| ((share * len as f64) as usize).min(len.saturating_sub(1));
        index(y, self.height) * self.width + index(x, self.width)
    }

    pub fn at(&self, place: [f64; 2]) -> T {
        self.cells.get(self.cell_at(place)).copied().unwrap_or_default()
    }
}

pub(super) fn pixel_at(picture: &RgbaImage, [x, y]: [f64; 2]) -> [u8; 4] {
    picture[((x * f64::from(picture.width())) as u32, (y * f64::from(picture.height())) as u32)].0
}

/// A picture lies about the origin, one unit high, and faces +Z.
#[derive(Clone, Debug, Default, Serialize, Deserialize)]
pub struct Layout {
    /// Its width over its height.
    pub aspect: f64,
    /// How many pixels it has.
    pub pixels: u64,
    /// Whether a depth map shaped it.
    pub is_relief: bool,
    /// Each region's colour in the region map, as `#rrggbb`. Empty if there is no map.
    pub region_names: Vec<String>,
    pub(super) regions: Grid<u8>,
    /// Rightwards and upwards, in 127ths. Empty with no map or guides, and 0 where they say nothing.
    pub(super) directions: Grid<[i8; 2]>,
}

impl Layout {
    pub(super) fn of(picture: &RgbaImage) -> Self {
        let (width, height) = picture.dimensions();
        Self {
            aspect: f64::from(width) / f64::from(height),
            pixels: u64::from(width) * u64::from(height),
            ..Self::default()
        }
    }

    /// A place on the picture, pushed back by `depth` along its ray, so that from the front nothing moves.
    pub(super) fn position_of(&self, [x, y]: [f64; 2], depth: f64) -> Position {
        let growth = 1.0 + depth / PICTURE_DISTANCE;
        [(x - 0.5) * self.aspect * growth, (0.5 - y) * growth, -depth]
    }

    fn place_of(&self, [x, y, z]: &Position) -> [f64; 2] {
        let growth = 1.0 - z / PICTURE_DISTANCE;
        [x / (self.aspect * growth) + 0.5, 0.5 - y / growth]
    }

    /// The number of the region at a point of the surface.
    pub fn region_at(&self, position: &Position) -> u8 {
        self.regions.at(self.place_of(position))
    }

    /// The way that strokes run and flow there, where the user has said.
    pub fn direction_at(&self, position: &Position) -> Option<[f32; 3]> {
        let [x, y] = self.directions.at(self.place_of(position)).map(f32::from);
        Some(x.hypot(y)).filter(|&length| length > 0.0).map(|length| [x / length, y / length, 0.0])
    }

    /// Whether the user has given directions.
    pub fn is_guided(&self) -> bool {
        !self.directions.cells.is_empty()
    }

    pub(super) fn start_directions(&mut self) {
        if !self.is_guided() {
            self.directions = Grid::over(self.aspect, DIRECTION_CELLS);
        }
    }

    /// Takes the flat colours of `map` as regions. The soft edge between two goes to the nearer.
    pub(super) fn divide(&mut self, map: &RgbaImage) -> Result<(), Problem> {
        let mut grid = Grid::<u8>::over(self.aspect, REGION_CELLS.min(map.width().max(map.height())));
        // What is left transparent is a black region.
        let color = |[red, green, blue, alpha]: [u8; 4]| if alpha < 128 { [0; 3] } else { [red, green, blue] };
        let colors: Vec<[u8; 3]> =
            (0..grid.cells.len()).map(|cell| color(pixel_at(map, grid.place_of(cell)))).collect();
        let gap = |a: [u8; 3], b: [u8; 3]| (0..3).map(|c| (i32::from(a[c]) - i32::from(b[c])).pow(2)).sum::<i32>();
        let is_near = |a, b| gap(a, b) < SAME_COLOR * SAME_COLOR;

        let mut counts = BTreeMap::new();
        for (cell, &own) in colors.iter().enumerate() {
            let around = [2, 2 * grid.width].into_iter().flat_map(|step| [cell.wrapping_sub(step), cell + step]);
            if around.filter_map(|other| colors.get(other)).all(|&other| gap(own, other) < 100) {
                *counts.entry(own).or_insert(0) += 1;
            }
        }
        let mut counts: Vec<([u8; 3], usize)> = counts.into_iter().collect();
        counts.sort_by_key(|&(_, count)| std::cmp::Reverse(count));
        let mut palette: Vec<[u8; 3]> = Vec::new();
        for &(color, _) in counts.iter().filter(|(_, count)| *count >= 8) {
            palette.extend(Some(color).filter(|&color| !palette.iter().any(|&known| is_near(known, color))));
        }
        let is_flat = |&&color: &&[u8; 3]| palette.iter().any(|&known| gap(known, color) < 64);
        if palette.len() > REGIONS_MAX || 10 * colors.iter().filter(is_flat).count() < 7 * colors.len() {
            let remedy = "fill each region with one flat colour, using at most 32";
            return Err(Problem::new("it has too many colours to be a map of regions", remedy));
        }
        for (cell, &color) in grid.cells.iter_mut().zip(&colors) {
            *cell = (0..palette.len()).min_by_key(|&region| gap(palette[region], color)).unwrap_or(0) as u8;
        }
        (self.regions, self.region_names) = (grid, palette.into_iter().map(|color| Color(color).into()).collect());
        Ok(())
    }
}
