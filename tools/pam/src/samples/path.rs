//! Chooses samples with no help: the best path from dark to light through the painting's colours.
//!
//! Tones that are picked one by one jump in hue. So each colour is scored by the brushwork that has it,
//! each step by its change of hue, and the path by dynamic programming.

use nalgebra::Vector3;
use rayon::prelude::*;

use super::Sample;
use crate::plane::quantile;
use crate::study::Study;

/// Sites within this of a colour, in Oklab, have that colour.
const COLOR_REACH: f32 = 0.038;
/// A colour is as good as the best so many of its sites.
const SITES_WANTED: usize = 220;
/// Keys are at least this far apart in lightness.
const STEP_MIN: f32 = 0.025;
/// The costs of a change of hue and chroma, of uneven steps, and of leaving out the darkest and lightest.
const HUE_COST: f32 = 22.0;
const UNEVEN_COST: f32 = 0.5;
const SHORT_COST: f32 = 9.0;
/// A key is dropped if it is worth less than this share of each of its neighbours.
const POOR_SHARE: f32 = 0.7;

/// What a path is for.
pub struct Aim {
    keys: usize,
    /// The share of the darkest sites, and of the lightest, that it need not reach.
    extremes: f32,
    /// It takes no colour whose brushwork is worth less than this share of the best.
    worth_min: f32,
    /// The weights of a colour's strength and of how much of the painting has it. A painter is known by both.
    chroma_weight: f32,
    area_weight: f32,
}

pub const SUBJECT: Aim = Aim { keys: 6, extremes: 0.01, worth_min: 0.06, chroma_weight: 0.9, area_weight: 0.16 };
pub const SKY: Aim = Aim { keys: 3, extremes: 0.2, worth_min: 0.3, chroma_weight: 0.5, area_weight: 0.7 };

struct Stop {
    color: Vector3<f32>,
    /// The summed worth of its best sites.
    total: f32,
    score: f32,
}

pub fn samples(study: &Study, clarity: &[f32], aim: &Aim) -> Vec<Sample> {
    let sites: Vec<usize> = (0..clarity.len()).filter(|&site| clarity[site] > 0.0).collect();
    let gap = |site: usize, color: &Vector3<f32>| (study.sites.values[site].color - color).norm() / COLOR_REACH;
    let worth = |site: usize, color: &Vector3<f32>| clarity[site] * (1.0 - 0.6 * gap(site, color).powi(2));
    let near = |color: &Vector3<f32>| sites.iter().copied().filter(|&site| gap(site, color) < 1.0).collect::<Vec<_>>();

    let mut colors: Vec<[i32; 3]> =
        sites.iter().map(|&site| (study.sites.values[site].color / 0.02).map(|v| v.round() as i32).into()).collect();
    colors.sort_unstable();
    colors.dedup();
    let strong = quantile(sites.iter().map(|&site| study.sites.values[site].color.yz().norm()), 0.9).max(0.05);
    let stop = |code: &[i32; 3]| {
        let wanted = Vector3::from(*code).cast() * 0.02;
        let mut worths: Vec<(f32, usize)> =
            near(&wanted).into_iter().map(|site| (worth(site, &wanted), site)).collect();
        let area = worths.len() as f32 / sites.len() as f32;
        if worths.len() > SITES_WANTED {
            worths.select_nth_unstable_by(SITES_WANTED, |a, b| b.0.total_cmp(&a.0));
            worths.truncate(SITES_WANTED);
        }
        let total: f32 = worths.iter().map(|(worth, _)| worth).sum();
        let color =
            worths.iter().map(|&(worth, site)| study.sites.values[site].color * worth).sum::<Vector3<f32>>() / total;
        let chroma = (color.yz().norm() / strong).min(1.3);
        Stop { color, total, score: 0.6 * total.ln() + aim.chroma_weight * chroma + aim.area_weight * area.ln() }
    };
    let mut stops: Vec<Stop> = colors.par_iter().map(stop).collect();
    let least = aim.worth_min * stops.iter().map(|stop| stop.total).fold(0.0, f32::max);
    stops.retain(|stop| stop.total >= least);
    stops.sort_by(|a, b| a.color.x.total_cmp(&b.color.x));

    let range = [aim.extremes, 1.0 - aim.extremes]
        .map(|share| quantile(sites.iter().map(|&site| study.sites.values[site].color.x), share));
    let most = (((range[1] - range[0]) / (2.0 * STEP_MIN)) as usize + 1).min(aim.keys);
    let mut path = (1..=most).rev().find_map(|keys| best_path(&stops, keys, range)).unwrap_or_default();
    // A poor key between two good ones is worse than a blend of those.
    for key in (1..path.len().saturating_sub(1)).rev() {
        if stops[path[key]].total < POOR_SHARE * stops[path[key - 1]].total.min(stops[path[key + 1]].total) {
            path.remove(key);
        }
    }
    let sample = |stop: usize| {
        let color = &stops[stop].color;
        Some(near(color)).filter(|near| !near.is_empty()).map(|near| {
            let share = (SITES_WANTED as f32 / near.len() as f32).clamp(0.3, 1.0);
            Sample::of_best(study, near, share, |site| worth(site, color))
        })
    };
    path.into_par_iter().filter_map(sample).collect()
}

/// `stops` are darkest first, and `range` is the painting's lightness.
fn best_path(stops: &[Stop], keys: usize, [dark, light]: [f32; 2]) -> Option<Vec<usize>> {
    let range = (light - dark).max(STEP_MIN);
    let short = |by: f32| SHORT_COST * (by / range).max(0.0);
    let step_cost = |from: &Stop, to: &Stop| {
        let step = to.color - from.color;
        HUE_COST * step.yz().norm_squared() + UNEVEN_COST * (step.x * (keys - 1) as f32 / range - 1.0).powi(2)
    };
    // For each length of path and each last stop: the best score, and the stop before.
    let mut bests = vec![stops.iter().map(|stop| (stop.score - short(stop.color.x - dark), 0)).collect::<Vec<_>>()];
    for key in 1..keys {
        let extend = |to: &Stop| {
            let darker = stops.iter().zip(&bests[key - 1]).take_while(|(from, _)| from.color.x < to.color.x - STEP_MIN);
            let scores = darker.map(|(from, (score, _))| score + to.score - step_cost(from, to)).zip(0..);
            scores.max_by(|a, b| a.0.total_cmp(&b.0)).unwrap_or((f32::NEG_INFINITY, 0))
        };
        bests.push(stops.par_iter().map(extend).collect());
    }
    let ends =
        stops.iter().zip(&bests[keys - 1]).map(|(stop, (score, _))| score - short(light - stop.color.x)).zip(0..);
    let (_, last) = ends.filter(|(score, _)| score.is_finite()).max_by(|a, b| a.0.total_cmp(&b.0))?;
    Some(bests.iter().rev().scan(last, |stop, best| Some(std::mem::replace(stop, best[*stop].1))).collect())
}
