//! The direction of strokes on a picture, from a direction map or from guide lines (Yan et al. 2008, §6.5).
//!
//! A guide line has no sign: d and −d are the same line. So lines are averaged as double-angle vectors,
//! (cos 2θ, sin 2θ), in which those two agree, and get a sign only at the end.

use std::collections::{BTreeMap, BinaryHeap};

use image::{GrayImage, RgbaImage};
use nalgebra::Vector2;

use crate::error::Problem;
use crate::grid::Grid;
use crate::layout::Layout;

type Vec2 = Vector2<f32>;
type DirectionGrid = Grid<[i8; 2]>;

/// The cells along the longer side of the grid of directions.
const GRID_SIDE: u32 = 256;
/// In a direction map, a vector shorter than this, out of 127, means no direction.
const MAP_LENGTH_MIN: f32 = 12.0;
/// A guide's direction at a cell is fitted to the marked cells within this radius, in cells.
const FIT_RADIUS: i32 = 6;
/// Marks form a line, and not a blot, if their covariance is at least this anisotropic: 0 is round, and 1 is straight.
const ANISOTROPY_MIN: f32 = 0.3;
/// Marks form a line, and not a dot, if their variance is more than this, in square cells.
const VARIANCE_MIN: f32 = 2.0;
/// Guide points are thinned to this many, since every cell looks at all those of its region.
const GUIDE_POINTS_MAX: usize = 3000;
/// Added to each squared distance, in square cells, so that a weight stays finite on the guide itself.
const DISTANCE_SOFTENING: f32 = 4.0;

/// A cell that lies under a guide.
#[derive(Clone, Copy)]
struct GuidePoint {
    cell: usize,
    /// The guide's direction there, with y up, as a unit double-angle vector.
    double_angle: Vec2,
}

fn encode(direction: Vec2) -> [i8; 2] {
    (direction.normalize() * 127.0).map(|value| value.round() as i8).into()
}

fn create_grid_if_absent(layout: &mut Layout) {
    if !layout.is_guided() {
        layout.directions = Grid::new(layout.aspect, GRID_SIDE);
    }
}

/// In the map, red is rightwards and green is upwards, about a middle grey.
pub fn apply_direction_map(layout: &mut Layout, map: &RgbaImage) -> Result<(), Problem> {
    create_grid_if_absent(layout);
    let grid = &mut layout.directions;
    for cell in 0..grid.cells.len() {
        let [red, green, _, alpha] = grid.pixel_under(cell, map);
        let direction = Vec2::new(red.into(), green.into()).add_scalar(-127.5);
        if alpha > 127 && direction.norm() > MAP_LENGTH_MIN {
            grid.cells[cell] = encode(direction);
        }
    }
    if grid.cells.iter().all(|&direction| direction == [0; 2]) {
        let remedy = "use red for rightwards and green for upwards, about 128";
        return Err(Problem::new("it gives no direction anywhere", remedy));
    }
    Ok(())
}

/// Each region follows the guides that lie in it. A region with no guides keeps the directions that it had.
pub fn apply_guides(layout: &mut Layout, marks: &GrayImage) -> Result<(), Problem> {
    create_grid_if_absent(layout);
    let grid = &mut layout.directions;
    let points = find_guide_points(grid, marks);
    if points.is_empty() {
        let remedy = "draw thin lines along the strokes' way";
        return Err(Problem::new("its marks are dots or blots, with no direction", remedy));
    }

    let cells = 0..grid.cells.len();
    let region_from_cell: Vec<u8> = cells.clone().map(|cell| layout.regions.value_at(grid.center_of(cell))).collect();
    let position_of = |cell: usize| Vec2::from(grid.column_and_row(cell).map(|index| index as f32));
    let mut guides_from_region = BTreeMap::<u8, Vec<(Vec2, Vec2)>>::new();
    for point in points.iter().step_by(points.len().div_ceil(GUIDE_POINTS_MAX)) {
        let guides = guides_from_region.entry(region_from_cell[point.cell]).or_default();
        guides.push((position_of(point.cell), point.double_angle));
    }
    let line_at = |cell: usize| Some(interpolate(guides_from_region.get(&region_from_cell[cell])?, position_of(cell)));
    let mut directions: Vec<Option<Vec2>> = cells.map(line_at).collect();
    orient(&mut directions, &region_from_cell, grid.width);

    for (cell, direction) in grid.cells.iter_mut().zip(directions) {
        if let Some(direction) = direction {
            *cell = encode(direction);
        }
    }
    Ok(())
}

/// The direction at `position`, of either sign, by Shepard's inverse-distance weighting with the fourth power. Each
/// guide is a position and a double-angle vector.
fn interpolate(guides: &[(Vec2, Vec2)], position: Vec2) -> Vec2 {
    let weighted = |(guide_position, double_angle): &(Vec2, Vec2)| {
        let distance_squared = (guide_position - position).norm_squared();
        double_angle / (distance_squared + DISTANCE_SOFTENING).powi(2)
    };
    let sum: Vec2 = guides.iter().map(weighted).sum();
    let angle = 0.5 * sum.y.atan2(sum.x);
    Vec2::new(angle.cos(), angle.sin())
}

fn find_guide_points(grid: &DirectionGrid, marks: &GrayImage) -> Vec<GuidePoint> {
    let mut is_marked = vec![false; grid.cells.len()];
    for (x, y, pixel) in marks.enumerate_pixels() {
        if pixel[0] > 127 {
            let uv = [f64::from(x) / f64::from(marks.width()), f64::from(y) / f64::from(marks.height())];
            is_marked[grid.cell_at(uv)] = true;
        }
    }
    let mut points = Vec::new();
    for cell in (0..is_marked.len()).filter(|&cell| is_marked[cell]) {
        if let Some(double_angle) = fit_line(&marks_around(grid, &is_marked, cell)) {
            points.push(GuidePoint { cell, double_angle });
        }
    }
    points
}

/// The offsets, with y up, from a cell to the marked cells within [`FIT_RADIUS`] of it.
fn marks_around(grid: &DirectionGrid, is_marked: &[bool], cell: usize) -> Vec<Vec2> {
    let [column, row] = grid.column_and_row(cell).map(|index| index as i32);
    let width = grid.width as i32;
    let height = grid.height as i32;
    let mut offsets = Vec::new();
    for right in -FIT_RADIUS..=FIT_RADIUS {
        for down in -FIT_RADIUS..=FIT_RADIUS {
            let x = column + right;
            let y = row + down;
            let is_in_radius = right * right + down * down <= FIT_RADIUS * FIT_RADIUS;
            let is_in_grid = (0..width).contains(&x) && (0..height).contains(&y);
            if is_in_radius && is_in_grid && is_marked[(y * width + x) as usize] {
                offsets.push(Vec2::new(right as f32, -down as f32));
            }
        }
    }
    offsets
}

/// The principal axis of some points, as a unit double-angle vector. `None` for a dot or a blot.
fn fit_line(points: &[Vec2]) -> Option<Vec2> {
    let count = points.len() as f32;
    let mean = points.iter().sum::<Vec2>() / count;
    let mut double_angle = Vec2::zeros();
    let mut spread = 0.0;
    for point in points {
        let offset = point - mean;
        double_angle += Vec2::new(offset.x * offset.x - offset.y * offset.y, 2.0 * offset.x * offset.y);
        spread += offset.norm_squared();
    }
    let is_line = double_angle.norm() > ANISOTROPY_MIN * spread && spread > VARIANCE_MIN * count;
    is_line.then(|| double_angle.normalize())
}

/// Gives each line a sign, so that a swirl flows round and not into itself.
///
/// Each region starts rightwards at its top. The sign spreads first between the neighbours that are most nearly
/// parallel, so any clash of signs ends up where the lines disagree anyway.
fn orient(directions: &mut [Option<Vec2>], region_from_cell: &[u8], width: usize) {
    let cell_count = directions.len();
    let mut is_oriented = vec![false; cell_count];
    for seed in 0..cell_count {
        // Each entry is a priority, a cell, and the neighbour that the cell takes its sign from.
        let mut frontier = BinaryHeap::from([(0, seed, seed)]);
        while let Some((_, cell, parent)) = frontier.pop() {
            if is_oriented[cell] {
                continue;
            }
            let (Some(line), Some(parent_direction)) = (directions[cell], directions[parent]) else { continue };
            directions[cell] = Some(line * line.dot(&parent_direction).signum());
            is_oriented[cell] = true;
            for neighbor in neighbors(cell, width, cell_count) {
                if region_from_cell[neighbor] == region_from_cell[cell]
                    && let Some(neighbor_line) = directions[neighbor]
                {
                    // The bits of floats that are not negative sort as the floats do.
                    let priority = neighbor_line.dot(&line).abs().to_bits();
                    frontier.push((priority, neighbor, cell));
                }
            }
        }
    }
}

/// The cells above, below, left and right of a cell.
fn neighbors(cell: usize, width: usize, cell_count: usize) -> impl Iterator<Item = usize> {
    let column = cell % width;
    let above = cell.checked_sub(width);
    let below = (cell + width < cell_count).then_some(cell + width);
    let left = (column > 0).then(|| cell - 1);
    let right = (column + 1 < width).then_some(cell + 1);
    [above, below, left, right].into_iter().flatten()
}
