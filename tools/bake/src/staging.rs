//! Chooses how a model is first shown: its outline for framing, its floor and its best side.

use std::collections::HashSet;

use impasto_formats::asset::Staging;
use impasto_formats::color::srgb_from_oklab;
use rayon::prelude::*;

use crate::curvature::Curvature;
use crate::math::{Box3, V3, percentile, sparse, spiral_direction};
use crate::sets::Sets;
use crate::subject;
use crate::survey::Survey;
use crate::viewpoint::{self, Front};

const OUTLINE_POINTS: usize = 128;
/// The share of a scan that may fall outside the picture on each side.
const STRAY_SHARE: f32 = 0.004;
/// A lid or a wheel may not quite touch, but this many loose pieces are in flight.
const AIRBORNE_PIECES_MAX: usize = 100;

pub fn stage(survey: &Survey, curvatures: &[Curvature], front: Front) -> Staging {
    let core = if survey.is_scan {
        Box3::without_outliers(&survey.positions, 0.25)
    } else {
        subject::bounds(&survey.positions)
    };
    let inside: Vec<V3> = survey.positions.iter().filter(|point| core.contains(point)).copied().collect();
    let mut points: Vec<V3> = sparse(&inside, 60_000).copied().collect();
    if points.is_empty() {
        points.push(core.centre());
    }
    let strays = if survey.is_scan { (points.len() as f32 * STRAY_SHARE) as usize } else { 0 };
    let directions = (0..OUTLINE_POINTS).into_par_iter().map(|index| spiral_direction(index, OUTLINE_POINTS));
    let outline: Vec<V3> =
        directions.map(|direction| extreme(&points, direction, strays) + direction * survey.spacing).collect();
    let bounds = Box3::around(&outline);
    let floor = extreme(&points, -V3::y(), strays).y;

    let (yaw, pitch) = viewpoint::choose(survey, curvatures, &bounds, front);
    let colors = sparse(&survey.colors, 50_000);
    Staging {
        outline: outline.into_iter().map(Into::into).collect(),
        yaw,
        pitch,
        floor,
        // A sensor may have been tilted, so nothing says that its scan is level.
        stands: !matches!(front, Front::Sensor(_)) && (survey.is_scan || stands(survey, &points, &bounds, floor)),
        mean_color: srgb_from_oklab((colors.clone().sum::<V3>() / colors.clone().count() as f32).into()),
        bright: percentile(
            colors.map(|&color| V3::from(srgb_from_oklab(color.into()).map(f32::from)).max() / 255.0),
            0.6,
        ),
    }
}

/// The point farthest along `direction`, after passing over `strays` of them.
fn extreme(points: &[V3], direction: V3, strays: usize) -> V3 {
    let mut reaches: Vec<(f32, usize)> = points.iter().map(|point| -point.dot(&direction)).zip(0..).collect();
    points[reaches.select_nth_unstable_by(strays, |a, b| a.0.total_cmp(&b.0)).1.1]
}

/// A model stands if its weight is over its lowest parts, give or take a stride, and little of it
/// hangs in the air.
fn stands(survey: &Survey, points: &[V3], bounds: &Box3, floor: f32) -> bool {
    let foot_height = floor + 0.06 * bounds.extent().y;
    let feet = Box3::around(points.iter().filter(|point| point.y <= foot_height));
    let weight = points.iter().sum::<V3>() / points.len() as f32;
    let overhang = (feet.min - weight).sup(&(weight - feet.max));
    overhang.xz().max() <= 0.1 * bounds.extent().max() && airborne_pieces(survey, foot_height) < AIRBORNE_PIECES_MAX
}

/// How many pieces of the model touch neither the floor nor anything that does.
fn airborne_pieces(survey: &Survey, foot_height: f32) -> usize {
    let mut pieces = Sets::new(survey.len());
    for (point, position) in survey.positions.iter().enumerate() {
        let touches = |&other: &usize| (survey.positions[other] - position).norm() < 3.0 * survey.spacing;
        survey.graph.nearest(point, usize::MAX).filter(touches).for_each(|other| _ = pieces.join(point, other));
    }
    let mut airborne: HashSet<usize> = (0..survey.len()).map(|point| pieces.find(point)).collect();
    for point in (0..survey.len()).filter(|&point| survey.positions[point].y <= foot_height) {
        airborne.remove(&pieces.find(point));
    }
    airborne.len()
}
