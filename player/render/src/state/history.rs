//! What particles need to know of the previous frame: how long ago it was, and where its camera stood.

use std::time::Duration;

use impasto_formats::hash::derive;
use impasto_formats::style::Style;
use nalgebra::Matrix4;

use crate::gpu::data;
use crate::shot::Shot;

/// A frame that is painted again at the same time, or at an earlier one, counts as this much later.
const USUAL_STEP: Duration = Duration::from_millis(33);
/// The most that a stroke has to turn, in degrees, since a line's two ends are alike.
const TURN_MAX: f32 = 90.0;

/// Where a drawable is in one frame.
#[derive(Clone, Copy)]
pub struct Pose {
    pub shot: Shot,
    pub view_from_model: Matrix4<f64>,
    /// Where any footage lies in the picture.
    pub footage: data::Footage,
}

#[derive(Default)]
pub struct History {
    previous: Option<Pose>,
    frame_count: u32,
    generation: u32,
    /// The time since anything moved. It is infinite after a fresh start, which needs no time to settle.
    seconds_at_rest: f32,
}

impl History {
    /// Has the next frame start afresh.
    pub fn forget(&mut self) {
        self.previous = None;
    }

    /// Relates a frame to the previous one, and then remembers it for the next.
    pub fn advance(&mut self, style: &Style, pose: Pose, has_new_footage: bool) -> data::History {
        let is_shuffled = !style.coherence && self.frame_count > 0;
        let shuffle = if is_shuffled { derive(self.frame_count, 0) } else { 0 };
        self.frame_count = self.frame_count.wrapping_add(1);

        let Some(previous) = self.previous.replace(pose).filter(|_| style.coherence) else {
            self.generation = 0;
            self.seconds_at_rest = f32::INFINITY;
            return data::History { step_seconds: USUAL_STEP.as_secs_f32(), shuffle, ..Default::default() };
        };
        self.generation += 1;

        let step = pose.shot.elapsed.or(pose.shot.time.checked_sub(previous.shot.time));
        let step_seconds = step.filter(|step| !step.is_zero()).unwrap_or(USUAL_STEP).as_secs_f32();
        let has_footage_moved = has_new_footage
            || pose.footage.uv_scale != previous.footage.uv_scale
            || pose.footage.uv_offset != previous.footage.uv_offset;
        let has_view_moved =
            pose.shot.camera != previous.shot.camera || pose.view_from_model != previous.view_from_model;
        if has_footage_moved || has_view_moved {
            self.seconds_at_rest = 0.0;
        } else {
            self.seconds_at_rest += step_seconds;
        }

        let model_from_previous_view = previous.view_from_model.try_inverse().unwrap_or_default();
        data::History {
            view_from_previous_view: (pose.view_from_model * model_from_previous_view).cast().into(),
            previous_view_from_model: previous.view_from_model.cast().into(),
            previous_focal: previous.shot.camera.focal() as f32,
            step_seconds,
            generation: self.generation,
            shuffle,
            has_footage_moved: has_footage_moved.into(),
            ..Default::default()
        }
    }

    /// How many frames the latest one has followed since the last fresh start.
    pub fn generation(&self) -> u32 {
        self.generation
    }

    /// Whether particles have had time to come to rest.
    pub fn has_settled(&self, style: &Style) -> bool {
        let motion = &style.motion;
        let longest_trail = style.layers.iter().map(|layer| layer.trail).fold(0.0, f32::max);
        let turning = if motion.turn > 0.0 { TURN_MAX / motion.turn } else { 0.0 };
        // One particle fades out, and then another fades in.
        let fading = 2.0 * motion.fade;
        // After four time constants, a lagging colour is within 2% of its aim.
        let lagging = 4.0 * motion.lag;
        self.seconds_at_rest > longest_trail.max(turning).max(fading).max(lagging)
    }
}
