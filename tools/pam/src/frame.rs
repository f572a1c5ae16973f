//! Finds the painting within its frame, mount or margin.
//!
//! A frame leaves straight lines that run the length of a side. A horizon or a table's edge does too, so
//! lines count only where three sides have one.

use crate::plane::{Edge, Plane, V4, quantile};

/// A frame is no wider than this share of the picture.
const DEPTH_MAX: f32 = 0.27;
/// Along a line, the colour steps the same way over this share of the side.
const LINE_SHARE: f32 = 0.8;
const STEP_MIN: f32 = 0.02;
/// A photograph is seldom square to its frame.
const SLOPE_STEP: f32 = 0.009;
const SLOPE_STEPS: i32 = 8;
/// Bare canvas, the frame's shadow and stamps lie within this share of the edge.
const MARGIN: f32 = 0.02;

/// The left, top, right and bottom of the painting, as shares of a picture some 300 pixels wide.
pub fn painted_area(picture: &Plane<V4>) -> [f32; 4] {
    let picture = picture.blurred(0.8, Edge::Held);
    let [width, height] = picture.size();
    let depths = [
        innermost_line(width, height, |depth, along| picture[[depth, along]]),
        innermost_line(height, width, |depth, along| picture[[along, depth]]),
        innermost_line(width, height, |depth, along| picture[[width - 1 - depth, along]]),
        innermost_line(height, width, |depth, along| picture[[along, height - 1 - depth]]),
    ];
    let found = || depths.iter().flatten().copied();
    let usual = if found().count() >= 3 { quantile(found(), 0.5) } else { 0.0 };
    let [left, top, right, bottom] =
        depths.map(|depth| MARGIN + if usual > 0.0 { depth.unwrap_or(usual).max(0.7 * usual) } else { 0.0 });
    [left, top, 1.0 - right, 1.0 - bottom]
}

/// How deep the last line parallel to a side lies, as a share of `across`.
fn innermost_line(across: usize, length: usize, color: impl Fn(usize, usize) -> V4) -> Option<f32> {
    let span = length / 4..length - length / 4;
    let is_line = |depth: usize, slope: f32| {
        let step = |along: usize| {
            let at = (depth as f32 + slope * (along as f32 - length as f32 / 2.0)).round().max(1.0) as usize;
            (color((at + 1).min(across - 1), along) - color((at - 1).min(across - 1), along)).xyz()
        };
        let mean = span.clone().map(step).sum::<nalgebra::Vector3<f32>>() / span.len() as f32;
        let agrees = |&along: &usize| step(along).dot(&mean) > STEP_MIN * mean.norm();
        span.clone().filter(agrees).count() as f32 > LINE_SHARE * span.len() as f32
    };
    let slopes = || (0..=2 * SLOPE_STEPS).map(|step| SLOPE_STEP * ((step + 1) / 2 * (2 * (step % 2) - 1)) as f32);
    let mut depths = (1..(DEPTH_MAX * across as f32) as usize).rev();
    let (depth, slope) = depths.find_map(|depth| Some((depth, slopes().find(|&slope| is_line(depth, slope))?)))?;
    // A tilted line is deepest at one end.
    Some((depth as f32 + 0.5 * slope.abs() * length as f32) / across as f32)
}
