//! What particles need to know of the frame before: how long ago it was, and where its camera stood.

use std::time::Duration;

use impasto_formats::hash::derive;
use impasto_formats::style::Style;
use nalgebra::Matrix4;

use crate::Shot;
use crate::gpu_data::Frame;

/// A frame that is painted again at the same time, or at an earlier one, counts as this much later.
const USUAL_STEP: Duration = Duration::from_millis(33);

struct Last {
    shot: Shot,
    view_from_model: Matrix4<f64>,
    placing: [[f32; 2]; 2],
}

#[derive(Default)]
pub struct History {
    last: Option<Last>,
    frames: u32,
    generation: u32,
    /// The seconds since anything moved. It is endless after a fresh start, which needs no time to settle.
    rest: f32,
}

impl History {
    /// The next frame starts afresh.
    pub fn forget(&mut self) {
        self.last = None;
    }

    /// Fills in what `frame` says of the last one, and then keeps it as that.
    pub fn link(
        &mut self,
        frame: &mut Frame,
        style: &Style,
        shot: &Shot,
        view_from_model: Matrix4<f64>,
        has_new_footage: bool,
    ) {
        let placing = [frame.footage_scale, frame.footage_offset];
        let last = self.last.replace(Last { shot: *shot, view_from_model, placing }).filter(|_| style.coherence);
        frame.shuffle = if style.coherence || self.frames == 0 { 0 } else { derive(self.frames, 0) };
        self.frames = self.frames.wrapping_add(1);
        let Some(last) = last else {
            (self.generation, self.rest, frame.step) = (0, f32::INFINITY, USUAL_STEP.as_secs_f32());
            return;
        };
        let step = shot.elapsed.or(shot.time.checked_sub(last.shot.time)).filter(|step| !step.is_zero());
        let has_moved = has_new_footage || placing != last.placing;
        self.generation += 1;
        (frame.generation, frame.step) = (self.generation, step.unwrap_or(USUAL_STEP).as_secs_f32());
        (frame.has_moved, frame.previous_focal) = (has_moved.into(), last.shot.camera.focal() as f32);
        frame.previous_from_model = last.view_from_model.cast().into();
        frame.view_from_previous =
            (view_from_model * last.view_from_model.try_inverse().unwrap_or_default()).cast().into();
        let is_still = !has_moved && (shot.camera, view_from_model) == (last.shot.camera, last.view_from_model);
        self.rest = if is_still { self.rest + frame.step } else { 0.0 };
    }

    /// How many frames the last one followed.
    pub fn generation(&self) -> u32 {
        self.generation
    }

    /// Whether particles have had time to come to rest.
    pub fn has_settled(&self, style: &Style) -> bool {
        let trail = style.layers.iter().map(|layer| layer.trail).fold(0.0, f32::max);
        let turning = if style.motion.turn > 0.0 { 90.0 / style.motion.turn } else { 0.0 };
        self.rest > trail.max(turning).max(2.0 * style.motion.fade).max(4.0 * style.motion.lag)
    }
}
