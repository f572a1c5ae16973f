//! When each painted frame is shown: at the time of its frame of footage, or else at an even rate.

use std::time::Duration;

use impasto_video::{Facts, Reading};

use super::source::DEFAULT_FPS;

/// A frame of footage may have no length, but an encoder needs a step above zero.
const STEP_MIN: Duration = Duration::from_millis(1);

/// When one frame is shown.
#[derive(Clone, Copy)]
pub struct FrameTime {
    /// From the start of the output.
    pub start: Duration,
    /// The usual time between the frames of the output.
    pub usual_step: Duration,
}

pub struct FrameClock {
    /// The time of the current frame. After the last tick, it is the end of the output.
    pub now: Duration,
    fps: f64,
    frames_ended: u64,
    /// Whether the frames come from moving footage.
    follows_footage: bool,
    /// The footage's usual time between frames, or else the length of the first frame, once that is known.
    usual_step: Option<Duration>,
    /// How long the footage's last frame stays, if that is known.
    last_frame_length: Option<Duration>,
}

impl FrameClock {
    /// `footage_start` is the time of the first frame of moving footage, if there is any.
    pub fn new(footage_start: Option<Duration>, facts: Option<&Facts>, reading: Reading) -> Self {
        let mut clock = Self {
            now: footage_start.unwrap_or_default(),
            fps: reading.rate.unwrap_or(DEFAULT_FPS),
            frames_ended: 0,
            follows_footage: footage_start.is_some(),
            usual_step: None,
            last_frame_length: None,
        };
        // A video that is read at another rate loses its own times.
        if let Some(facts) = facts
            && reading.rate.is_none()
        {
            let mean_step = facts.duration.div_f64(facts.frames as f64);
            let time_left = facts.duration.saturating_sub(reading.start);
            clock.usual_step = Some(mean_step.min(facts.last_frame));
            clock.last_frame_length = Some(facts.last_frame.min(time_left));
        }
        clock
    }

    /// Ends the current frame, at the time of the footage's next frame if it has one. Returns the ended frame's time.
    pub fn tick(&mut self, next_footage_time: Option<Duration>) -> FrameTime {
        self.frames_ended += 1;
        let start = self.now;
        self.now = next_footage_time.unwrap_or_else(|| self.end_without_next_frame());
        let usual_step = *self.usual_step.get_or_insert((self.now - start).max(STEP_MIN));
        FrameTime { start, usual_step }
    }

    fn end_without_next_frame(&self) -> Duration {
        if self.follows_footage
            && let Some(length) = self.last_frame_length.or(self.usual_step)
        {
            return self.now + length;
        }
        Duration::from_secs_f64(self.frames_ended as f64 / self.fps).max(self.now)
    }
}
