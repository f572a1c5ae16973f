//! Chooses samples with no help: the best path from dark to light through the painting's colours.
//!
//! Tones that are picked one by one jump in hue. So each colour is scored by the brushwork that has it, and each
//! step by its change of hue. Dynamic programming then finds the best path. All colours here are Oklab.

use rayon::prelude::*;

use crate::analysis::Analysis;
use crate::math::{Vec3, quantile};
use crate::samples::sample::{Sample, ScoredCell};

/// Candidate colours start on a lattice of this spacing.
const LATTICE_SPACING: f32 = 0.02;
/// Cells within this distance of a colour have that colour. Those at the limit lose this share of their clarity.
const COLOR_RADIUS: f32 = 0.038;
const COLOR_FALLOFF: f32 = 0.6;
/// A colour is as good as this many of its best cells.
const CELLS_WANTED: usize = 220;
/// A sample takes at least this share of the cells that have its colour.
const SAMPLE_SHARE_MIN: f32 = 0.3;

/// The weight of the logarithm of a colour's brushwork in its score.
const BRUSHWORK_WEIGHT: f32 = 0.6;
/// Chroma is measured against that of the painting's strong colours: the chroma that this share of its cells lie
/// under, but at least this much. It counts up to this many times that.
const STRONG_CHROMA_SHARE: f32 = 0.9;
const STRONG_CHROMA_MIN: f32 = 0.05;
const RELATIVE_CHROMA_MAX: f32 = 1.3;

/// Keys are at least this far apart in lightness.
const LIGHTNESS_STEP_MIN: f32 = 0.025;
/// The costs of a change of hue and chroma, of uneven steps, and of stopping short of the darkest and lightest.
const HUE_CHANGE_COST: f32 = 22.0;
const UNEVEN_STEP_COST: f32 = 0.5;
const SHORTFALL_COST: f32 = 9.0;
/// A key is dropped if its brushwork is worth less than this share of that of each of its neighbours.
const POOR_KEY_SHARE: f32 = 0.7;

/// What is wanted of a path.
pub struct Goal {
    keys_max: usize,
    /// The share of the darkest cells, and of the lightest, that the path need not reach.
    extreme_share: f32,
    /// The path takes no colour whose brushwork is worth less than this share of the best.
    brushwork_share_min: f32,
    /// The weights of a colour's chroma, and of how much of the painting has it. A painter is known by both.
    chroma_weight: f32,
    area_weight: f32,
}

pub const SUBJECT_GOAL: Goal =
    Goal { keys_max: 6, extreme_share: 0.01, brushwork_share_min: 0.06, chroma_weight: 0.9, area_weight: 0.16 };
pub const SKY_GOAL: Goal =
    Goal { keys_max: 3, extreme_share: 0.2, brushwork_share_min: 0.3, chroma_weight: 0.5, area_weight: 0.7 };

/// A colour that could be a key.
struct Candidate {
    color: Vec3,
    /// The summed score of the colour's best cells.
    brushwork: f32,
    score: f32,
}

impl Candidate {
    fn lightness(&self) -> f32 {
        self.color.x
    }
}

#[derive(Clone, Copy)]
struct LightnessRange {
    dark: f32,
    light: f32,
}

/// The cells whose clarity is not 0.
struct ClearCells<'a> {
    analysis: &'a Analysis,
    clarity: &'a [f32],
    cells: Vec<usize>,
}

/// Samples from light to dark, among the cells whose `clarity` is not 0. There may be none.
pub fn choose(analysis: &Analysis, clarity: &[f32], goal: &Goal) -> Vec<Sample> {
    let cells = (0..clarity.len()).filter(|&cell| clarity[cell] > 0.0).collect();
    let clear = ClearCells { analysis, clarity, cells };
    let candidates = clear.candidates(goal);

    let lightness_at = |share: f32| quantile(clear.colors().map(|color| color.x), share);
    let range =
        LightnessRange { dark: lightness_at(goal.extreme_share), light: lightness_at(1.0 - goal.extreme_share) };
    let keys_that_fit = ((range.light - range.dark) / (2.0 * LIGHTNESS_STEP_MIN)) as usize + 1;
    let mut key_counts = (1..=keys_that_fit.min(goal.keys_max)).rev();
    let mut path = key_counts.find_map(|key_count| best_path(&candidates, key_count, range)).unwrap_or_default();
    drop_poor_keys(&mut path);

    path.into_par_iter().filter_map(|key| clear.sample_of(&key.color)).collect()
}

impl ClearCells<'_> {
    fn colors(&self) -> impl Iterator<Item = Vec3> {
        self.cells.iter().map(|&cell| self.analysis.stats(cell).color)
    }

    /// The cells that have `color`, scored by their clarity and their nearness to it.
    fn with_color(&self, color: &Vec3) -> Vec<ScoredCell> {
        let mut scored = Vec::new();
        for &cell in &self.cells {
            let relative_distance = (self.analysis.stats(cell).color - color).norm() / COLOR_RADIUS;
            if relative_distance < 1.0 {
                let score = self.clarity[cell] * (1.0 - COLOR_FALLOFF * relative_distance.powi(2));
                scored.push(ScoredCell { score, cell });
            }
        }
        scored
    }

    /// The colours with enough brushwork to be keys, darkest first.
    fn candidates(&self, goal: &Goal) -> Vec<Candidate> {
        let lattice_point = |color: Vec3| (color / LATTICE_SPACING).map(|channel| channel.round() as i32).into();
        let mut lattice_points: Vec<[i32; 3]> = self.colors().map(lattice_point).collect();
        lattice_points.sort_unstable();
        lattice_points.dedup();

        let chromas = self.colors().map(|color| color.yz().norm());
        let strong_chroma = quantile(chromas, STRONG_CHROMA_SHARE).max(STRONG_CHROMA_MIN);
        let candidate_at = |point: &[i32; 3]| {
            let color = Vec3::from(point.map(|coordinate| coordinate as f32)) * LATTICE_SPACING;
            self.candidate_near(&color, strong_chroma, goal)
        };
        let mut candidates: Vec<Candidate> = lattice_points.par_iter().map(candidate_at).collect();

        let best_brushwork = candidates.iter().map(|candidate| candidate.brushwork).fold(0.0, f32::max);
        candidates.retain(|candidate| candidate.brushwork >= goal.brushwork_share_min * best_brushwork);
        candidates.sort_by(|a, b| a.lightness().total_cmp(&b.lightness()));
        candidates
    }

    /// The candidate whose colour is the mean of the best cells that have `lattice_color`.
    fn candidate_near(&self, lattice_color: &Vec3, strong_chroma: f32, goal: &Goal) -> Candidate {
        let mut best = self.with_color(lattice_color);
        let area_share = best.len() as f32 / self.cells.len() as f32;
        if best.len() > CELLS_WANTED {
            best.select_nth_unstable_by(CELLS_WANTED, |a, b| b.score.total_cmp(&a.score));
            best.truncate(CELLS_WANTED);
        }
        let brushwork: f32 = best.iter().map(|scored| scored.score).sum();
        let weighted_colors = best.iter().map(|scored| self.analysis.stats(scored.cell).color * scored.score);
        let color = weighted_colors.sum::<Vec3>() / brushwork;

        let relative_chroma = (color.yz().norm() / strong_chroma).min(RELATIVE_CHROMA_MAX);
        let score = BRUSHWORK_WEIGHT * brushwork.ln()
            + goal.chroma_weight * relative_chroma
            + goal.area_weight * area_share.ln();
        Candidate { color, brushwork, score }
    }

    fn sample_of(&self, color: &Vec3) -> Option<Sample> {
        let cells = self.with_color(color);
        if cells.is_empty() {
            return None;
        }
        let share = (CELLS_WANTED as f32 / cells.len() as f32).clamp(SAMPLE_SHARE_MIN, 1.0);
        Some(Sample::from_best(self.analysis, cells, share))
    }
}

/// The best path of some length that ends at one candidate.
#[derive(Clone, Copy)]
struct PathEnd {
    /// −∞ if there is no such path.
    score: f32,
    /// The index of the candidate before the last.
    previous: usize,
}

/// The best path of `key_count` keys, lightest first. `candidates` must be darkest first. There is no path if too
/// few of them differ enough in lightness.
fn best_path(candidates: &[Candidate], key_count: usize, range: LightnessRange) -> Option<Vec<&Candidate>> {
    let span = (range.light - range.dark).max(LIGHTNESS_STEP_MIN);
    let shortfall_cost = |shortfall: f32| SHORTFALL_COST * (shortfall / span).max(0.0);
    let step_cost = |from: &Candidate, to: &Candidate| {
        let step = to.color - from.color;
        let even_steps = step.x * (key_count - 1) as f32 / span;
        HUE_CHANGE_COST * step.yz().norm_squared() + UNEVEN_STEP_COST * (even_steps - 1.0).powi(2)
    };

    // `ends[key][candidate]` is the best path of `key + 1` keys that ends at that candidate.
    let start_at = |first: &Candidate| PathEnd {
        score: first.score - shortfall_cost(first.lightness() - range.dark),
        previous: 0,
    };
    let mut ends: Vec<Vec<PathEnd>> = vec![candidates.iter().map(start_at).collect()];
    for key in 1..key_count {
        let shorter = &ends[key - 1];
        let extend_to = |to: &Candidate| {
            let is_dark_enough = |from: &Candidate| from.lightness() < to.lightness() - LIGHTNESS_STEP_MIN;
            let extended = (0..candidates.partition_point(is_dark_enough)).map(|previous| PathEnd {
                score: shorter[previous].score + to.score - step_cost(&candidates[previous], to),
                previous,
            });
            let no_path = PathEnd { score: f32::NEG_INFINITY, previous: 0 };
            extended.max_by(|a, b| a.score.total_cmp(&b.score)).unwrap_or(no_path)
        };
        let longer = candidates.par_iter().map(extend_to).collect();
        ends.push(longer);
    }

    let final_score =
        |last: usize| ends[key_count - 1][last].score - shortfall_cost(range.light - candidates[last].lightness());
    let reachable = (0..candidates.len()).filter(|&last| final_score(last).is_finite());
    let mut candidate = reachable.max_by(|&a, &b| final_score(a).total_cmp(&final_score(b)))?;

    let mut path = Vec::new();
    for ends_of_key in ends.iter().rev() {
        path.push(&candidates[candidate]);
        candidate = ends_of_key[candidate].previous;
    }
    Some(path)
}

/// A poor key between two good ones is worse than a blend of those two.
fn drop_poor_keys(path: &mut Vec<&Candidate>) {
    for key in (1..path.len().saturating_sub(1)).rev() {
        let neighbour_brushwork = path[key - 1].brushwork.min(path[key + 1].brushwork);
        if path[key].brushwork < POOR_KEY_SHARE * neighbour_brushwork {
            path.remove(key);
        }
    }
}
