//! Holds a frame rate by lowering the resolution while anything moves, and restores the full resolution at rest.

use std::time::Duration;

/// With fewer rows, brushwork turns to blur.
const ROWS_MIN: f32 = 360.0;
/// The view is at rest once nothing has moved for this long, which outlasts the gaps between a slow drag's events.
const REST_DELAY: Duration = Duration::from_millis(200);
/// A frame is late when it takes more than this many target periods, which allows for a display's jitter.
const LATE_RATIO: f32 = 1.12;
/// Vertical sync hides how early a frame was, so the scale grows by this fraction a second until a frame is late.
const GROWTH_PER_SECOND: f32 = 0.06;
/// After a frame that was plainly early, the scale also grows by this fraction of the room to spare.
const HEADROOM_GAIN: f32 = 0.1;
/// One late frame shrinks the scale by this factor at most, since a page or a new shader may have held it up.
const SHRINK_FACTOR_MIN: f32 = 0.75;

/// Chooses the resolution that a player's frames can afford, as a scale on both the rows and the columns.
#[derive(Clone, Debug)]
pub struct DynamicResolution {
    /// The longest that a moving frame should take, or `None` if the resolution is never lowered.
    target_period: Option<Duration>,
    /// The scale of moving frames, which is remembered through a rest.
    moving_scale: f32,
    time_since_move: Duration,
}

impl Default for DynamicResolution {
    fn default() -> Self {
        Self::new(Self::DEFAULT_FPS)
    }
}

impl DynamicResolution {
    /// The frame rate that is held unless the user chooses another.
    pub const DEFAULT_FPS: f64 = 30.0;

    /// Holds `fps` frames a second. With 0, every frame has the full resolution.
    pub fn new(fps: f64) -> Self {
        let target_period = Duration::try_from_secs_f64(fps.recip()).ok();
        Self { target_period, moving_scale: 1.0, time_since_move: REST_DELAY }
    }

    /// The scale of the last frame.
    pub fn scale(&self) -> f32 {
        if self.is_at_rest() { 1.0 } else { self.moving_scale }
    }

    /// Whether the view has come to rest.
    ///
    /// Until then each frame must follow the last at once, because the time between frames is the only measure of
    /// their cost.
    pub fn is_at_rest(&self) -> bool {
        self.time_since_move >= REST_DELAY
    }

    /// Returns the scale for a frame of `full_rows` rows, which comes `elapsed` after the last.
    pub fn advance(&mut self, elapsed: Duration, has_moved: bool, full_rows: u32) -> f32 {
        // A frame at rest had the full resolution, so its time says nothing about the moving scale.
        if let Some(target_period) = self.target_period
            && !self.is_at_rest()
        {
            self.moving_scale *= scale_correction(elapsed, target_period);
        }
        self.moving_scale = self.moving_scale.max(ROWS_MIN / full_rows as f32).min(1.0);
        self.time_since_move = if has_moved { Duration::ZERO } else { self.time_since_move.saturating_add(elapsed) };
        self.scale()
    }
}

/// The factor on the scale after a frame that took `elapsed`.
fn scale_correction(elapsed: Duration, target_period: Duration) -> f32 {
    // A frame's cost goes with its area, and so with the square of the scale.
    let exact_correction = target_period.div_duration_f32(elapsed).sqrt();
    if elapsed.div_duration_f32(target_period) > LATE_RATIO {
        return exact_correction.max(SHRINK_FACTOR_MIN);
    }
    let headroom = (exact_correction - LATE_RATIO).clamp(0.0, 1.0);
    1.0 + GROWTH_PER_SECOND * elapsed.as_secs_f32() + HEADROOM_GAIN * headroom
}

#[cfg(test)]
mod tests {
    use super::*;

    const ROWS: u32 = 2160;

    struct Frame {
        scale: f32,
        ms: f32,
    }

    /// Simulates moving frames on a 60 Hz display, with a GPU that takes `full_frame_ms` at the full resolution.
    fn simulate(resolution: &mut DynamicResolution, full_frame_ms: f32, frame_count: usize) -> Vec<Frame> {
        const REFRESH_MS: f32 = 16.67;
        const FIXED_COST_MS: f32 = 3.0;
        let mut frames = Vec::new();
        let mut ms = 16.0;
        for _ in 0..frame_count {
            let scale = resolution.advance(Duration::from_secs_f32(ms / 1e3), true, ROWS);
            ms = ((FIXED_COST_MS + full_frame_ms * scale * scale) / REFRESH_MS).ceil() * REFRESH_MS;
            frames.push(Frame { scale, ms });
        }
        frames
    }

    #[test]
    fn a_slow_gpu_holds_the_rate_with_most_of_what_it_can_afford() {
        let frames = simulate(&mut DynamicResolution::default(), 120.0, 600);
        let settled = &frames[10..];
        let late_count = settled.iter().filter(|frame| frame.ms > 34.0).count();
        assert!(late_count < settled.len() / 20);
        assert!(settled.iter().all(|frame| (0.4..0.51).contains(&frame.scale)));
    }

    #[test]
    fn frames_go_on_after_a_move_even_at_full_resolution() {
        let mut resolution = DynamicResolution::default();
        assert!(resolution.is_at_rest());
        assert_eq!(resolution.advance(REST_DELAY, true, ROWS), 1.0);
        assert!(!resolution.is_at_rest());
        assert!(resolution.advance(REST_DELAY / 2, false, ROWS) < 1.0);
        assert_eq!(resolution.advance(REST_DELAY / 2, false, ROWS), 1.0);
        assert!(resolution.is_at_rest());
    }

    #[test]
    fn the_resolution_is_not_lowered_without_need() {
        let on_fast_gpu = simulate(&mut DynamicResolution::default(), 25.0, 50);
        assert!(on_fast_gpu.iter().all(|frame| frame.scale == 1.0));
        let with_no_target = simulate(&mut DynamicResolution::new(0.0), 500.0, 50);
        assert!(with_no_target.iter().all(|frame| frame.scale == 1.0));
    }

    #[test]
    fn the_resolution_has_a_floor_and_recovers_from_it() {
        let mut resolution = DynamicResolution::default();
        assert_eq!(simulate(&mut resolution, 9000.0, 20)[19].scale, ROWS_MIN / ROWS as f32);
        assert!(resolution.advance(REST_DELAY / 2, false, ROWS) < 1.0);
        assert_eq!(resolution.advance(REST_DELAY / 2, false, ROWS), 1.0);
        assert_eq!(simulate(&mut resolution, 5.0, 90)[89].scale, 1.0);
    }
}
