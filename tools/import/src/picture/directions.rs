//! The way that strokes run on a picture, from a direction map or from guide lines (Yan et al. 2008, §6.5).

use std::collections::{BTreeMap, BinaryHeap};

use image::{GrayImage, RgbaImage};
use nalgebra::Vector2;

use super::layout::{Grid, Layout, pixel_at};
use crate::Problem;

type V2 = Vector2<f32>;

/// A shorter vector than this, out of 127, means no direction.
const LENGTH_MIN: f32 = 12.0;
/// A guide's direction is that of its cells within this many.
const GUIDE_REACH: i32 = 6;
const GUIDE_POINTS_MAX: usize = 3000;

fn coded(direction: V2) -> [i8; 2] {
    (direction.normalize() * 127.0).map(|value| value.round() as i8).into()
}

pub fn from_map(layout: &mut Layout, map: &RgbaImage) -> Result<(), Problem> {
    layout.start_directions();
    let grid = &mut layout.directions;
    for cell in 0..grid.cells.len() {
        let [red, green, _, alpha] = pixel_at(map, grid.place_of(cell));
        let direction = V2::new(red.into(), green.into()).add_scalar(-127.5);
        if alpha > 127 && direction.norm() > LENGTH_MIN {
            grid.cells[cell] = coded(direction);
        }
    }
    match grid.cells.iter().any(|&cell| cell != [0; 2]) {
        true => Ok(()),
        false => Err(Problem::new(
            "it gives no direction anywhere",
            "use red for rightwards and green for upwards, about 128",
        )),
    }
}

/// Each region follows the guides that lie in it. One that has none keeps the directions that it had.
pub fn from_guides(layout: &mut Layout, marks: &GrayImage) -> Result<(), Problem> {
    layout.start_directions();
    let (grid, regions) = (&mut layout.directions, &layout.regions);
    let region_from_cell: Vec<u8> = (0..grid.cells.len()).map(|cell| regions.at(grid.place_of(cell))).collect();
    let points = guide_points(grid, marks);
    if points.is_empty() {
        return Err(Problem::new(
            "its marks are dots or blots, with no direction",
            "draw thin lines along the strokes' way",
        ));
    }
    let place = |cell: usize| V2::new((cell % grid.width) as f32, (cell / grid.width) as f32);
    let mut by_region = BTreeMap::<u8, Vec<(V2, V2)>>::new();
    for &(cell, line) in points.iter().step_by(points.len().div_ceil(GUIDE_POINTS_MAX)) {
        by_region.entry(region_from_cell[cell]).or_default().push((place(cell), line));
    }
    // Shepard's interpolation of doubled lines, in which d and −d agree.
    let direction = |cell: usize| {
        let weighted = |(point, line): &(V2, V2)| line / ((point - place(cell)).norm_squared() + 4.0).powi(2);
        let line: V2 = by_region.get(&region_from_cell[cell])?.iter().map(weighted).sum();
        let angle = 0.5 * line.y.atan2(line.x);
        Some(V2::new(angle.cos(), angle.sin()))
    };
    let mut directions: Vec<Option<V2>> = (0..grid.cells.len()).map(direction).collect();
    orient(&mut directions, &region_from_cell, grid.width);
    for (cell, direction) in grid.cells.iter_mut().zip(directions) {
        *cell = direction.map_or(*cell, coded);
    }
    Ok(())
}

/// The cells under a guide, each with the guide's doubled direction there, with y up.
fn guide_points(grid: &Grid<[i8; 2]>, marks: &GrayImage) -> Vec<(usize, V2)> {
    let mut is_marked = vec![false; grid.cells.len()];
    for (x, y, _) in marks.enumerate_pixels().filter(|(.., pixel)| pixel[0] > 127) {
        is_marked[grid.cell_at([f64::from(x) / f64::from(marks.width()), f64::from(y) / f64::from(marks.height())])] =
            true;
    }
    let point = |cell: usize| {
        let (x, y, steps) = ((cell % grid.width) as i32, (cell / grid.width) as i32, -GUIDE_REACH..=GUIDE_REACH);
        let is_near_mark = |&(right, down): &(i32, i32)| {
            right * right + down * down <= GUIDE_REACH * GUIDE_REACH
                && (0..grid.width as i32).contains(&(x + right))
                && is_marked.get(((y + down) * grid.width as i32 + x + right) as usize) == Some(&true)
        };
        let near = steps.clone().flat_map(|right| steps.clone().map(move |down| (right, down))).filter(is_near_mark);
        let near: Vec<V2> = near.map(|(right, down)| V2::new(right as f32, -down as f32)).collect();
        let mean = near.iter().sum::<V2>() / near.len() as f32;
        let offsets = near.iter().map(|point| point - mean);
        let line: V2 =
            offsets.clone().map(|step| V2::new(step.x * step.x - step.y * step.y, 2.0 * step.x * step.y)).sum();
        let spread: f32 = offsets.map(|step| step.norm_squared()).sum();
        (line.norm() > 0.3 * spread && spread > 2.0 * near.len() as f32).then(|| (cell, line.normalize()))
    };
    (0..is_marked.len()).filter(|&cell| is_marked[cell]).filter_map(point).collect()
}

/// Gives lines a sign, so that a swirl flows round and not into itself. Each region starts rightwards at
/// its top, and the sign spreads where lines agree best first, which leaves any clash where they do not.
fn orient(directions: &mut [Option<V2>], region_from_cell: &[u8], width: usize) {
    let mut is_done = vec![false; directions.len()];
    for start in 0..directions.len() {
        let mut pending = BinaryHeap::from([(0, start, start)]);
        while let Some((_, cell, from)) = pending.pop() {
            let (Some(own), Some(before), false) = (directions[cell], directions[from], is_done[cell]) else {
                continue;
            };
            (directions[cell], is_done[cell]) = (Some(own * own.dot(&before).signum()), true);
            let beside = [(cell % width > 0).then(|| cell - 1), (cell % width + 1 < width).then_some(cell + 1)];
            for other in [cell.checked_sub(width), Some(cell + width)].into_iter().chain(beside).flatten() {
                if let Some(Some(line)) =
                    directions.get(other).filter(|_| region_from_cell.get(other) == Some(&region_from_cell[cell]))
                {
                    pending.push((line.dot(&own).abs().to_bits(), other, cell));
                }
            }
        }
    }
}
