//! Paints the editor's frames, and measures them for the status line.

use std::time::{Duration, Instant};

use impasto_render::Progress;
use impasto_scene::Result;

use super::state::{Editor, FrameStats};

/// The time that is taken to have passed before the first frame after a rest.
const FRAME_TIME_AFTER_REST: Duration = Duration::from_millis(16);
/// The frame rate is averaged over about this long, so that it can be read.
const FRAME_RATE_AVERAGING_SECONDS: f32 = 0.5;

impl Editor {
    /// Paints a frame into `target`, and updates the frame's statistics if the caller `wants_stats`.
    ///
    /// Only an error in the first frame is returned. A later one is shown in the window.
    pub fn paint(&mut self, target: &wgpu::Texture, wants_stats: bool) -> Result<()> {
        let start = Instant::now();
        let elapsed = self.last_frame_start.map_or(FRAME_TIME_AFTER_REST, |last_start| start - last_start);
        match self.viewer.paint(target, elapsed) {
            Ok(progress) => {
                self.needs_paint = progress != Progress::Final;
                self.has_painted = true;
            }
            Err(error) if self.has_painted => self.report_error(error),
            Err(error) => return Err(error),
        }
        self.last_frame_start = self.needs_paint.then_some(start);

        if wants_stats && self.needs_paint {
            self.update_frame_rate(elapsed);
        } else if wants_stats {
            // Counting the strokes waits for the GPU, so the time that is taken afterwards is the whole frame's.
            let strokes = self.viewer.painter().stats();
            self.frame_stats = strokes.map(|strokes| FrameStats::Resting { strokes, paint_time: start.elapsed() });
            self.needs_redraw = true;
        }
        Ok(())
    }

    fn update_frame_rate(&mut self, elapsed: Duration) {
        let old_period = match self.frame_stats {
            Some(FrameStats::Moving { frame_period, .. }) => frame_period,
            _ => elapsed,
        };
        let weight = (elapsed.as_secs_f32() / FRAME_RATE_AVERAGING_SECONDS).min(1.0);
        let frame_period = old_period.mul_f32(1.0 - weight) + elapsed.mul_f32(weight);
        self.frame_stats = Some(FrameStats::Moving { frame_period, resolution_scale: self.viewer.resolution.scale() });
    }
}
