//! Holds a frame rate by lowering the resolution while anything moves, and gives all of it back at rest.

use std::time::Duration;

/// With fewer rows, brushwork turns to blur.
const ROWS_MIN: f32 = 360.0;
/// A hand is at rest after this. It outlasts the gaps between the events of a slow drag.
const REST: Duration = Duration::from_millis(200);
/// A frame is late when it takes this many periods, which allows for a display's jitter.
const LATE: f32 = 1.12;
/// A display hides how early a frame was, so the resolution creeps up by this share a second until one is late.
const CREEP: f32 = 0.06;
/// However late one frame is, this share of the resolution is kept. A page or a new shader may have held it up.
const KEPT_MIN: f32 = 0.75;

/// The resolution that a player's frames can afford.
#[derive(Clone, Debug)]
pub struct Pace {
    /// The longest that a moving frame should take, if anything is to be given up for that.
    period: Option<Duration>,
    /// The share that moving frames have, which is kept through a rest.
    affordable: f32,
    /// How long nothing has moved.
    rest: Duration,
}

impl Default for Pace {
    fn default() -> Self {
        Self::new(Self::USUAL_FPS)
    }
}

impl Pace {
    /// What is held unless the user says otherwise.
    pub const USUAL_FPS: f64 = 30.0;

    /// With an `fps` of 0, every frame has its full resolution.
    pub fn new(fps: f64) -> Self {
        let period = Duration::try_from_secs_f64(fps.recip()).ok();
        Self { period, affordable: 1.0, rest: REST }
    }

    /// That of the last frame, as a share of its rows and of its columns.
    pub fn resolution(&self) -> f32 {
        if self.is_at_rest() { 1.0 } else { self.affordable }
    }

    /// Until it is, each frame must follow the last at once: the time between them is all that tells of their cost.
    pub fn is_at_rest(&self) -> bool {
        self.rest >= REST
    }

    /// Chooses the resolution of a frame of so many `rows`, which comes `elapsed` after the last.
    pub fn advance(&mut self, elapsed: Duration, has_moved: bool, rows: u32) -> f32 {
        // A frame at rest had its full resolution, so its time says nothing of the affordable one.
        if let Some(period) = self.period.filter(|_| !self.is_at_rest()) {
            // A frame's cost goes with its area.
            let fitting = period.div_duration_f32(elapsed).sqrt();
            self.affordable *= match elapsed.div_duration_f32(period) > LATE {
                true => fitting.max(KEPT_MIN),
                false => 1.0 + CREEP * elapsed.as_secs_f32() + 0.1 * (fitting - LATE).clamp(0.0, 1.0),
            };
        }
        self.affordable = self.affordable.max(ROWS_MIN / rows as f32).min(1.0);
        self.rest = if has_moved { Duration::ZERO } else { self.rest.saturating_add(elapsed) };
        self.resolution()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The resolution and the time of each moving frame, on a GPU that takes `full` ms and a display of 60 Hz.
    fn moving(pace: &mut Pace, full: f32, frames: usize) -> Vec<(f32, f32)> {
        let mut ms = 16.0;
        let frame = |_| {
            let share = pace.advance(Duration::from_secs_f32(ms / 1e3), true, 2160);
            ms = ((3.0 + full * share * share) / 16.67).ceil() * 16.67;
            (share, ms)
        };
        (0..frames).map(frame).collect()
    }

    #[test]
    fn a_slow_gpu_holds_the_rate_with_most_of_what_it_can_afford() {
        let frames = &moving(&mut Pace::default(), 120.0, 600)[10..];
        assert!(frames.iter().filter(|(_, ms)| *ms > 34.0).count() < frames.len() / 20);
        assert!(frames.iter().all(|(share, _)| (0.4..0.51).contains(share)));
    }

    #[test]
    fn frames_go_on_after_a_move_even_at_full_resolution() {
        let mut pace = Pace::default();
        assert!(pace.is_at_rest());
        assert_eq!(pace.advance(REST, true, 2160), 1.0);
        assert!(!pace.is_at_rest());
        assert!(pace.advance(REST / 2, false, 2160) < 1.0);
        assert_eq!(pace.advance(REST / 2, false, 2160), 1.0);
        assert!(pace.is_at_rest());
    }

    #[test]
    fn nothing_is_given_up_without_need_or_for_long() {
        assert!(moving(&mut Pace::default(), 25.0, 50).iter().all(|(share, _)| *share == 1.0));
        assert!(moving(&mut Pace::new(0.0), 500.0, 50).iter().all(|(share, _)| *share == 1.0));
        let mut pace = Pace::default();
        assert_eq!(moving(&mut pace, 9000.0, 20)[19].0, ROWS_MIN / 2160.0);
        assert!(pace.advance(REST / 2, false, 2160) < 1.0);
        assert_eq!(pace.advance(REST / 2, false, 2160), 1.0);
        assert_eq!(moving(&mut pace, 5.0, 90)[89].0, 1.0);
    }
}
