//! When each painted frame is shown: at its video's own time, or else at an even rate.

use std::time::Duration;

use impasto_video::{Facts, Reading};

use crate::reel::USUAL_FPS;

pub struct Clock {
    /// The time of the frame in hand.
    pub now: Duration,
    fps: f64,
    frames: u64,
    /// Whether frames come from moving footage.
    follows_footage: bool,
    /// The usual time between frames: the footage's, or else the length of the first frame.
    step: Option<Duration>,
    /// How long the footage's last frame stays, if that is known.
    last: Option<Duration>,
}

impl Clock {
    /// `first` is the time of moving footage's first frame.
    pub fn new(first: Option<Duration>, facts: Option<&Facts>, reading: Reading) -> Self {
        let facts = facts.filter(|_| reading.rate.is_none());
        Self {
            now: first.unwrap_or_default(),
            fps: reading.rate.unwrap_or(USUAL_FPS),
            frames: 0,
            follows_footage: first.is_some(),
            step: facts.map(|facts| facts.duration.div_f64(facts.frames as f64).min(facts.last_frame)),
            last: facts.map(|facts| facts.last_frame.min(facts.duration.saturating_sub(reading.start))),
        }
    }

    /// Ends the frame in hand, at the time of the footage's `next` if there is one. Returns the time that it had, and
    /// the usual step.
    pub fn tick(&mut self, next: Option<Duration>) -> [Duration; 2] {
        self.frames += 1;
        let end = next.unwrap_or_else(|| match self.last.or(self.step).filter(|_| self.follows_footage) {
            Some(length) => self.now + length,
            None => Duration::from_secs_f64(self.frames as f64 / self.fps).max(self.now),
        });
        let time = std::mem::replace(&mut self.now, end);
        [time, *self.step.get_or_insert((end - time).max(Duration::from_millis(1)))]
    }
}

/// Reads seconds, `M:SS` or `H:MM:SS`.
pub fn parse_seconds(text: &str) -> Result<f64, String> {
    let part = |text: &str| text.parse::<f64>().ok().filter(|part| *part >= 0.0);
    let seconds = text.splitn(3, ':').try_fold(0.0, |sum, own| Some(60.0 * sum + part(own)?));
    seconds.filter(|seconds| *seconds <= 1e6).ok_or("use seconds up to a million, such as 2.5, or M:SS".into())
}

#[test]
fn times_are_read_as_a_clock_shows_them() {
    let read = ["2.5", "1:02.5", "1:00:01", "1:", "-1", "nan", "1:1:1:1"].map(|text| parse_seconds(text).ok());
    assert_eq!(read, [Some(2.5), Some(62.5), Some(3601.0), None, None, None, None]);
}
