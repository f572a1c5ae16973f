//! Chooses how a model is first shown: its outline for framing, its floor and its best side.

use std::collections::HashSet;

use impasto_formats::asset::Staging;
use impasto_formats::color::srgb_from_oklab;
use impasto_segment::disjoint_sets::DisjointSets;
use impasto_segment::spatial::Aabb;
use rayon::prelude::*;

use crate::curvature::Curvature;
use crate::math::{Vec3, fibonacci_direction, percentile, subsample};
use crate::subject;
use crate::survey::Survey;
use crate::viewpoint::{self, Front};

/// The outline is the model's extreme point in each of this many directions.
const OUTLINE_DIRECTIONS: usize = 128;
/// About how many points the outline is found from, and how many the colours are.
const OUTLINE_SAMPLE_POINTS: usize = 60_000;
const COLOR_SAMPLE_POINTS: usize = 50_000;
/// A scan's points are not framed if they lie farther outside the bulk of the scan than this share of its width.
const SCAN_OUTLIER_SLACK: f32 = 0.25;
/// The share of a scan's other points that may fall outside the picture on each side.
const STRAY_SHARE: f32 = 0.004;
/// The share of the surface that is darker than [`Staging::bright`].
const BRIGHT_PERCENTILE: f32 = 0.6;

/// A model's feet are this lowest share of its height.
const FOOT_HEIGHT_SHARE: f32 = 0.06;
/// A standing model's centroid may lie outside its feet by this share of its size, as it does in mid-stride.
const OVERHANG_SHARE_MAX: f32 = 0.1;
/// Points nearer than this many spacings belong to one piece.
const CONTACT_SPACINGS: f32 = 3.0;
/// A lid or a wheel may not quite touch the rest, but a model with this many loose pieces is in flight.
const AIRBORNE_PIECES_MAX: usize = 100;

/// `survey` must cover the whole model.
pub fn choose(survey: &Survey, curvatures: &[Curvature], front: Front) -> Staging {
    let points = points_to_frame(survey);
    let stray_count = if survey.is_scan { (points.len() as f32 * STRAY_SHARE) as usize } else { 0 };
    let outline_point = |index: usize| {
        let direction = fibonacci_direction(index, OUTLINE_DIRECTIONS);
        extreme_point(&points, direction, stray_count) + direction * survey.spacing
    };
    let outline: Vec<Vec3> = (0..OUTLINE_DIRECTIONS).into_par_iter().map(outline_point).collect();
    let bounds = Aabb::from_points(&outline);
    let floor = extreme_point(&points, -Vec3::y(), stray_count).y;
    let view = viewpoint::choose(survey, curvatures, &bounds, front);

    // A sensor may have been tilted, so nothing says that its scan is level.
    let is_from_sensor = matches!(front, Front::Sensor(_));
    let stands = !is_from_sensor && (survey.is_scan || can_stand(survey, &points, &bounds, floor));

    let colors: Vec<Vec3> = subsample(&survey.colors, COLOR_SAMPLE_POINTS).copied().collect();
    let mean_color = colors.iter().sum::<Vec3>() / colors.len() as f32;
    Staging {
        outline: outline.into_iter().map(Into::into).collect(),
        yaw: view.yaw_degrees,
        pitch: view.pitch_degrees,
        floor,
        stands,
        mean_color: srgb_from_oklab(mean_color.into()),
        bright: percentile(colors.into_iter().map(brightest_srgb_channel), BRIGHT_PERCENTILE),
    }
}

/// A sample of the points that the picture should hold. It is never empty.
fn points_to_frame(survey: &Survey) -> Vec<Vec3> {
    let bounds = if survey.is_scan {
        Aabb::without_outliers(&survey.positions, SCAN_OUTLIER_SLACK)
    } else {
        subject::bounds(&survey.positions)
    };
    let inside: Vec<Vec3> = survey.positions.iter().filter(|point| bounds.contains(point)).copied().collect();
    if inside.is_empty() {
        return vec![bounds.centre()];
    }
    subsample(&inside, OUTLINE_SAMPLE_POINTS).copied().collect()
}

/// From 0 to 1.
fn brightest_srgb_channel(oklab: Vec3) -> f32 {
    let srgb = srgb_from_oklab(oklab.into());
    Vec3::from(srgb.map(f32::from)).max() / 255.0
}

/// The point farthest along `direction`, after passing over the `stray_count` farthest.
fn extreme_point(points: &[Vec3], direction: Vec3, stray_count: usize) -> Vec3 {
    #[derive(Clone, Copy)]
    struct Projected {
        depth: f32,
        index: usize,
    }

    let project = |(index, point): (usize, &Vec3)| Projected { depth: -point.dot(&direction), index };
    let mut projected: Vec<Projected> = points.iter().enumerate().map(project).collect();
    let (_, extreme, _) = projected.select_nth_unstable_by(stray_count, |a, b| a.depth.total_cmp(&b.depth));
    points[extreme.index]
}

/// A model can stand if its centroid is roughly over its lowest parts, and little of it hangs in the air.
fn can_stand(survey: &Survey, points: &[Vec3], bounds: &Aabb, floor: f32) -> bool {
    let foot_height = floor + FOOT_HEIGHT_SHARE * bounds.extent().y;
    let feet = Aabb::from_points(points.iter().filter(|point| point.y <= foot_height));
    let centroid = points.iter().sum::<Vec3>() / points.len() as f32;
    let overhang = (feet.min - centroid).sup(&(centroid - feet.max));
    let is_balanced = overhang.xz().max() <= OVERHANG_SHARE_MAX * bounds.extent().max();
    is_balanced && count_airborne_pieces(survey, foot_height) < AIRBORNE_PIECES_MAX
}

/// How many pieces of the model touch neither the floor nor anything that does.
fn count_airborne_pieces(survey: &Survey, foot_height: f32) -> usize {
    let mut pieces = DisjointSets::new(survey.point_count());
    for (point, position) in survey.positions.iter().enumerate() {
        for neighbour in survey.graph.all_neighbours(point) {
            if (survey.positions[neighbour] - position).norm() < CONTACT_SPACINGS * survey.spacing {
                pieces.union(point, neighbour);
            }
        }
    }
    let mut airborne: HashSet<usize> = (0..survey.point_count()).map(|point| pieces.find(point)).collect();
    for (point, position) in survey.positions.iter().enumerate() {
        if position.y <= foot_height {
            airborne.remove(&pieces.find(point));
        }
    }
    airborne.len()
}
