//! Finds the painting within its frame, mount or margin.
//!
//! A frame leaves straight lines that run the length of a side. A horizon or a table's edge does too, so
//! lines count only where three sides have one. A line's *depth* is its distance from its side.

use crate::grid::{Border, Grid};
use crate::math::{Vec2, Vec3, Vec4, median};

/// The picture is blurred by this many pixels first, so that its grain does not break a line.
const BLUR_SIGMA: f32 = 0.8;
/// A frame is no wider than this share of the picture.
const DEPTH_SHARE_MAX: f32 = 0.27;
const FRAMED_SIDES_MIN: usize = 3;
/// No side of a frame is narrower than this share of the median side. A line there is not the innermost one.
const DEPTH_RATIO_MIN: f32 = 0.7;
/// Across a line, the colour steps the same way, and by this much in YUV, along this share of the line.
const COLOR_STEP_MIN: f32 = 0.02;
const AGREEING_SHARE_MIN: f32 = 0.8;
/// A photograph is seldom square to its frame, so lines are tried at this many slopes to each side.
const SLOPE_STEPS: i32 = 8;
const SLOPE_STEP: f32 = 0.009;
/// Bare canvas, the frame's shadow and stamps lie within this share of the painting's edge.
const MARGIN_SHARE: f32 = 0.02;

/// A rectangle in shares of the picture's width and height.
#[derive(Clone, Copy)]
pub struct PaintedArea {
    left: f32,
    top: f32,
    right: f32,
    bottom: f32,
}

impl PaintedArea {
    /// Finds the area within the frame of `picture`, which should be some 300 pixels wide.
    pub fn find(picture: &Grid<Vec4>) -> Self {
        let picture = picture.blurred(BLUR_SIGMA, Border::Clamp);
        let [width, height] = picture.size();
        let line_depths = [
            innermost_line(width, height, |depth, along| picture[[depth, along]]),
            innermost_line(height, width, |depth, along| picture[[along, depth]]),
            innermost_line(width, height, |depth, along| picture[[width - 1 - depth, along]]),
            innermost_line(height, width, |depth, along| picture[[along, height - 1 - depth]]),
        ];

        let found: Vec<f32> = line_depths.into_iter().flatten().collect();
        let frame_depths = if found.len() >= FRAMED_SIDES_MIN {
            let usual = median(found);
            line_depths.map(|depth| depth.unwrap_or(usual).max(DEPTH_RATIO_MIN * usual))
        } else {
            [0.0; 4]
        };
        let [left, top, right, bottom] = frame_depths.map(|depth| MARGIN_SHARE + depth);
        Self { left, top, right: 1.0 - right, bottom: 1.0 - bottom }
    }

    pub fn contains(&self, uv: Vec2) -> bool {
        (self.left..self.right).contains(&uv.x) && (self.top..self.bottom).contains(&uv.y)
    }

    pub fn extent(&self) -> Vec2 {
        Vec2::new(self.right - self.left, self.bottom - self.top)
    }

    /// Takes shares of the whole picture to shares of this area.
    pub fn relative_uv(&self, uv: Vec2) -> Vec2 {
        (uv - Vec2::new(self.left, self.top)).component_div(&self.extent())
    }
}

/// The depth of the deepest line that runs along one side, as a share of the picture.
///
/// The picture is `breadth` pixels deep from that side, and the side is `length` pixels long. `color_at` takes
/// a depth, and a distance along the side.
fn innermost_line(breadth: usize, length: usize, color_at: impl Fn(usize, usize) -> Vec4) -> Option<f32> {
    // The ends of the side are left out, because the frame's other sides cross there.
    let middle_half = length / 4..length - length / 4;
    let is_line = |middle_depth: usize, slope: f32| {
        let color_step = |along: usize| {
            let from_middle = along as f32 - length as f32 / 2.0;
            let depth = (middle_depth as f32 + slope * from_middle).round().max(1.0) as usize;
            let inner = color_at((depth + 1).min(breadth - 1), along);
            let outer = color_at((depth - 1).min(breadth - 1), along);
            (inner - outer).xyz()
        };
        let mean_step = middle_half.clone().map(color_step).sum::<Vec3>() / middle_half.len() as f32;
        let agrees = |&along: &usize| color_step(along).dot(&mean_step) > COLOR_STEP_MIN * mean_step.norm();
        middle_half.clone().filter(agrees).count() as f32 > AGREEING_SHARE_MIN * middle_half.len() as f32
    };

    let mut slopes_gentlest_first = vec![0.0];
    for step in 1..=SLOPE_STEPS {
        slopes_gentlest_first.extend([SLOPE_STEP * step as f32, SLOPE_STEP * -step as f32]);
    }
    let depth_limit = (DEPTH_SHARE_MAX * breadth as f32) as usize;
    for depth in (1..depth_limit).rev() {
        if let Some(slope) = slopes_gentlest_first.iter().find(|&&slope| is_line(depth, slope)) {
            // A tilted line is deepest at one end.
            let deepest = depth as f32 + 0.5 * slope.abs() * length as f32;
            return Some(deepest / breadth as f32);
        }
    }
    None
}
