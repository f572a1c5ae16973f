//! Makes a sample for each scribble that the user drew: Yan et al. 2008, §4.1.

use std::cmp::Reverse;

use image::GrayImage;

use crate::analysis::{Analysis, CONTRAST_MIN};
use crate::error::LearnError;
use crate::grid::{Border, Grid};
use crate::math::median;
use crate::regions::Regions;
use crate::samples::sample::{Sample, ScoredCell};

/// With more keys, there would be no room for tones between them.
const KEYS_MAX: usize = 8;
/// Scribbles on passages this alike in Oklab make one sample.
const SAME_COLOR_DISTANCE: f32 = 0.03;
/// Only this many of the longest scribbles are used.
const SCRIBBLES_MAX: usize = 48;
/// A pixel of the scribbles is marked if it is brighter than this.
const MARK_THRESHOLD: u8 = 127;
/// A line on a copy of the painting vanishes where it crosses its own colour. So marked cells are connected
/// when they are up to this many cells apart.
const GAP_CELLS_MAX: usize = 2;

/// A sample keeps this share of the cells that its scribble grew to.
const SAMPLE_SHARE: f32 = 0.5;
/// Cells score less within about this σ of the border of the grown regions, where a patch would reach outside.
const BORDER_SIGMA: f32 = 2.2;
/// The user has seen what lies under the scribble, and only the merging has seen the rest. So cells score more
/// within about this σ of the scribble. Those far from it keep this weight.
const SCRIBBLE_SIGMA: f32 = 6.0;
const FAR_CELL_WEIGHT: f32 = 0.05;

struct ScribbledSample {
    scribble: Vec<usize>,
    sample: Sample,
}

struct Pair {
    /// Two indices, of which the first is the lower.
    first: usize,
    second: usize,
    color_distance: f32,
}

pub fn choose(
    analysis: &Analysis,
    regions: &Regions,
    clarity: &[f32],
    scribbles: &GrayImage,
) -> Result<Vec<Sample>, LearnError> {
    let mut found = Vec::new();
    for scribble in connected_scribbles(marked_cells(scribbles, analysis.cell_colors.size())) {
        if let Some(sample) = sample_under(&scribble, analysis, regions, clarity) {
            found.push(ScribbledSample { scribble, sample });
        }
    }
    if found.is_empty() {
        return Err(LearnError::ScribblesMiss);
    }

    while let Some(pair) = closest_pair(&found) {
        if pair.color_distance > SAME_COLOR_DISTANCE && found.len() <= KEYS_MAX {
            break;
        }
        let removed = found.swap_remove(pair.second);
        let kept = &mut found[pair.first];
        kept.scribble.extend(removed.scribble);
        kept.sample = sample_under(&kept.scribble, analysis, regions, clarity).unwrap_or(removed.sample);
    }
    Ok(found.into_iter().map(|scribbled| scribbled.sample).collect())
}

/// The two samples that are closest in colour, if there are two.
fn closest_pair(found: &[ScribbledSample]) -> Option<Pair> {
    let mut pairs = Vec::new();
    for second in 0..found.len() {
        for first in 0..second {
            let color_distance = (found[first].sample.color - found[second].sample.color).norm();
            pairs.push(Pair { first, second, color_distance });
        }
    }
    pairs.into_iter().min_by(|a, b| a.color_distance.total_cmp(&b.color_distance))
}

/// The sample that grows from the cells of `scribble`, unless those show no brushwork.
fn sample_under(scribble: &[usize], analysis: &Analysis, regions: &Regions, clarity: &[f32]) -> Option<Sample> {
    if median(scribble.iter().map(|&cell| analysis.stats(cell).contrast)) < CONTRAST_MIN {
        return None;
    }
    let extent = regions.grow_from_scribble(analysis, scribble);
    let share_inside = analysis.mask_of(&extent).blurred(BORDER_SIGMA, Border::Clamp).values;
    let nearness = analysis.mask_of(scribble).blurred(SCRIBBLE_SIGMA, Border::Clamp).values;
    let score_cell = |&cell: &usize| {
        let score = clarity[cell].sqrt() * share_inside[cell].powi(3) * (FAR_CELL_WEIGHT + nearness[cell]);
        ScoredCell { score, cell }
    };
    let candidates: Vec<ScoredCell> = extent.iter().filter(|&&cell| clarity[cell] > 0.0).map(score_cell).collect();
    if candidates.is_empty() {
        return None;
    }
    Some(Sample { extent, ..Sample::from_best(analysis, candidates, SAMPLE_SHARE) })
}

/// Which cells of a grid of this width and height have a marked pixel.
fn marked_cells(scribbles: &GrayImage, [width, height]: [usize; 2]) -> Grid<bool> {
    let mut is_marked = Grid::filled([width, height], false);
    for (x, y, pixel) in scribbles.enumerate_pixels() {
        if pixel[0] > MARK_THRESHOLD {
            let column = x as usize * width / scribbles.width() as usize;
            let row = y as usize * height / scribbles.height() as usize;
            is_marked[[column, row]] = true;
        }
    }
    is_marked
}

/// The cells of each connected scribble, longest first.
fn connected_scribbles(mut is_marked: Grid<bool>) -> Vec<Vec<usize>> {
    let mut scribbles = Vec::new();
    for cell in 0..is_marked.values.len() {
        if is_marked.values[cell] {
            scribbles.push(take_scribble(&mut is_marked, cell));
        }
    }
    scribbles.sort_by_key(|scribble| Reverse(scribble.len()));
    scribbles.truncate(SCRIBBLES_MAX);
    scribbles
}

/// Unmarks the cells that are connected to `start`, and returns them.
fn take_scribble(is_marked: &mut Grid<bool>, start: usize) -> Vec<usize> {
    let within_gap =
        |centre: usize, len: usize| centre.saturating_sub(GAP_CELLS_MAX)..(centre + GAP_CELLS_MAX + 1).min(len);
    let mut scribble = Vec::new();
    let mut pending = vec![start];
    while let Some(cell) = pending.pop() {
        if !is_marked.values[cell] {
            continue;
        }
        is_marked.values[cell] = false;
        scribble.push(cell);
        let [x, y] = is_marked.pixel_of_index(cell);
        for row in within_gap(y, is_marked.height) {
            pending.extend(within_gap(x, is_marked.width).map(|column| row * is_marked.width + column));
        }
    }
    scribble
}
