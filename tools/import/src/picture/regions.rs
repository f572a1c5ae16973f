//! Divides a picture into regions, by a map that gives each region a flat colour.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use image::RgbaImage;
use impasto_formats::style::Color;

use crate::error::Problem;
use crate::grid::Grid;
use crate::layout::Layout;

/// The most cells along the longer side of the grid of regions.
const GRID_SIDE_MAX: u32 = 1024;
const REGIONS_MAX: usize = 32;

// Distances between colours, in 8-bit sRGB.
/// Colours closer than this are one region's, blurred by JPEG.
const SAME_REGION_DISTANCE: i32 = 28;
/// A cell is inside a region, and not on its soft edge, if its neighbours are closer than this.
const INTERIOR_DISTANCE: i32 = 10;
/// A cell closer than this to a region's colour has that colour.
const FLAT_DISTANCE: i32 = 8;

/// How many cells away those neighbours are, which is past the width of a soft edge.
const NEIGHBOR_STEP: usize = 2;
/// A colour with fewer interior cells than this is noise.
const INTERIOR_CELLS_MIN: usize = 8;
/// In a map of regions, at least this many cells in ten have a region's colour. A photo has fewer.
const FLAT_TENTHS_MIN: usize = 7;

type Srgb = [u8; 3];

/// Takes the flat colours of `map` as regions. A cell on the soft edge between two goes to the nearer colour.
pub fn apply_region_map(layout: &mut Layout, map: &RgbaImage) -> Result<(), Problem> {
    let mut grid = Grid::<u8>::new(layout.aspect, GRID_SIDE_MAX.min(map.width().max(map.height())));
    let colors: Vec<Srgb> = (0..grid.cells.len()).map(|cell| black_if_clear(grid.pixel_under(cell, map))).collect();
    let palette = find_palette(&colors, grid.width);

    let is_flat = |color: Srgb| palette.iter().any(|&region_color| is_within(region_color, color, FLAT_DISTANCE));
    let is_mostly_flat =
        || 10 * colors.iter().filter(|&&color| is_flat(color)).count() >= FLAT_TENTHS_MIN * colors.len();
    if palette.len() > REGIONS_MAX || !is_mostly_flat() {
        let remedy = "fill each region with one flat colour, using at most 32";
        return Err(Problem::new("it has too many colours to be a map of regions", remedy));
    }

    for (cell, &color) in grid.cells.iter_mut().zip(&colors) {
        let nearest = (0..palette.len()).min_by_key(|&region| distance_squared(palette[region], color));
        *cell = nearest.unwrap_or(0) as u8;
    }
    layout.regions = grid;
    layout.region_names = palette.into_iter().map(|color| Color(color).into()).collect();
    Ok(())
}

/// What a map leaves transparent is a black region.
fn black_if_clear([red, green, blue, alpha]: [u8; 4]) -> Srgb {
    if alpha < 128 { [0; 3] } else { [red, green, blue] }
}

/// The colours of the regions among the cells of a grid, commonest first.
fn find_palette(colors: &[Srgb], grid_width: usize) -> Vec<Srgb> {
    let mut interior_counts = BTreeMap::<Srgb, usize>::new();
    for (cell, &color) in colors.iter().enumerate() {
        let steps = [NEIGHBOR_STEP, NEIGHBOR_STEP * grid_width];
        let neighbors = steps.into_iter().flat_map(|step| [cell.wrapping_sub(step), cell + step]);
        let mut neighbor_colors = neighbors.filter_map(|neighbor| colors.get(neighbor));
        if neighbor_colors.all(|&neighbor| is_within(color, neighbor, INTERIOR_DISTANCE)) {
            *interior_counts.entry(color).or_default() += 1;
        }
    }
    let mut candidates: Vec<(Srgb, usize)> = interior_counts.into_iter().collect();
    candidates.sort_by_key(|&(_, count)| Reverse(count));

    let mut palette = Vec::new();
    for (color, count) in candidates {
        if count >= INTERIOR_CELLS_MIN && !palette.iter().any(|&known| is_within(known, color, SAME_REGION_DISTANCE)) {
            palette.push(color);
        }
    }
    palette
}

fn distance_squared(a: Srgb, b: Srgb) -> i32 {
    (0..3).map(|channel| (i32::from(a[channel]) - i32::from(b[channel])).pow(2)).sum()
}

fn is_within(a: Srgb, b: Srgb, distance: i32) -> bool {
    distance_squared(a, b) < distance * distance
}
