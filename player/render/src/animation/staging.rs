//! Finds the outline and the floor of an animated model, so that a camera frames all of its motion.

use impasto_formats::asset::{Manifest, Staging};
use nalgebra::Vector3;

use super::clip::Animation;
use crate::camera::direction;
use crate::stage::bounding_ball;

/// A clip is framed by this many of its poses, and by at most this many vertices of each.
const POSES: usize = 48;
const VERTICES_MAX: usize = 4096;
/// Vertices that lie farther out than this many of the model's radii are outliers, which the bake left out too.
const OUTLIER_RADII: f64 = 1.1;
/// The outline is the farthest point in each of this many directions, on a Fibonacci spiral.
const DIRECTIONS: u32 = 128;
const GOLDEN_ANGLE: f64 = 137.508;

/// The model's staging, with an outline that holds the pose at a `moment` in seconds, or else the whole clip.
pub fn staging_for(animation: &Animation, manifest: &Manifest, moment: Option<f64>) -> Staging {
    let times = match moment {
        Some(moment) => vec![moment],
        None => (0..POSES).map(|pose| f64::from(animation.seconds()) * pose as f64 / POSES as f64).collect(),
    };
    let mut points = Vec::new();
    let mut lowest_heights = Vec::new();
    for time in times {
        let pose = framed_vertices(animation, manifest, time);
        lowest_heights.extend(pose.iter().map(|point| point.y).reduce(f32::min));
        points.extend(pose);
    }

    let mut staging = manifest.staging.clone();
    if !points.is_empty() {
        staging.outline = outline_of(&points, manifest.spacing);
        // The lower quartile, since a runner is in the air for part of the time, and a foot may dip through the ground.
        let rank = lowest_heights.len() / 4;
        staging.floor = *lowest_heights.select_nth_unstable_by(rank, f32::total_cmp).1;
    }
    staging
}

/// A sample of the vertices at `time`, without outliers.
fn framed_vertices(animation: &Animation, manifest: &Manifest, time: f64) -> Vec<Vector3<f32>> {
    let (centre, radius) = bounding_ball(manifest);
    let posed = animation.mesh_at(time).positions;
    let mut vertices = Vec::new();
    for (position, rest) in posed.iter().zip(&animation.rest.positions).step_by(posed.len().div_ceil(VERTICES_MAX)) {
        if (rest.cast() - centre).norm() < OUTLIER_RADII * radius && position.sum().is_finite() {
            vertices.push(*position);
        }
    }
    vertices
}

/// The extreme points of `points`, each moved out by `margin`.
fn outline_of(points: &[Vector3<f32>], margin: f32) -> Vec<[f32; 3]> {
    let mut outline = Vec::new();
    for index in (0..DIRECTIONS).map(f64::from) {
        let height = index / (0.5 * f64::from(DIRECTIONS - 1)) - 1.0;
        let outwards: Vector3<f32> = direction(GOLDEN_ANGLE * index, height.asin().to_degrees()).cast();
        if let Some(farthest) = points.iter().max_by(|a, b| a.dot(&outwards).total_cmp(&b.dot(&outwards))) {
            outline.push((farthest + outwards * margin).into());
        }
    }
    outline
}
