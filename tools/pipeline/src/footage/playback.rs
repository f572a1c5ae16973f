//! Plays footage in real time on a thread of its own, for a window. A window that is too slow for every frame gets the
//! newest.

use std::sync::{Arc, Mutex, PoisonError, Weak};
use std::time::{Duration, Instant};

use impasto_render::Image;
use impasto_scene::Footage;
use impasto_video::Reading;

use super::reader::{FootageReader, SourceFrame};
use super::source::{DEFAULT_FPS, FrameSource};
use crate::error::Result;
use crate::observer::Observer;

/// The longest wait for a frame, since a stream's times can leap.
const WAIT_MAX: Duration = Duration::from_secs(5);

/// The newest frame that the window has not yet taken, with its time in the footage, or the error that ended playback.
type Mailbox = Mutex<Option<Result<(Image, Duration)>>>;

impl FrameSource {
    /// Starts to play. Footage of a known length loops. Errors are put down to `name`.
    pub(crate) fn play(self, name: &str, reading: Reading, observer: &Arc<dyn Observer>) -> Result<Footage> {
        let (first, reader) = FootageReader::start(&self, name, reading, observer)?;
        if self.is_photo() {
            return Ok(Footage { frame: first.image, feed: None, duration: None });
        }
        let duration = self.duration();
        let mailbox = Arc::new(Mailbox::default());
        let playback = Playback {
            source: self,
            name: name.to_owned(),
            reading,
            reader,
            observer: Arc::clone(observer),
            mailbox: Arc::downgrade(&mailbox),
            last_time: first.time,
            last_due: Instant::now(),
        };
        std::thread::spawn(move || playback.run());

        let feed = move || {
            let newest = mailbox.lock().unwrap_or_else(PoisonError::into_inner).take();
            newest.transpose().map_err(impasto_scene::Error::other)
        };
        Ok(Footage { frame: first.image, feed: Some(Box::new(feed)), duration })
    }
}

struct Playback {
    source: FrameSource,
    name: String,
    /// How `reader` was started. Its frames' times count from the start of this.
    reading: Reading,
    reader: FootageReader,
    observer: Arc<dyn Observer>,
    /// Playback stops when the window drops the other end.
    mailbox: Weak<Mailbox>,
    /// The previous frame's own time, and the moment at which it was to be shown.
    last_time: Duration,
    last_due: Instant,
}

impl Playback {
    fn run(mut self) {
        loop {
            let frame = match self.next_frame() {
                Ok(Some(frame)) => frame,
                Ok(None) => return,
                Err(error) => {
                    self.deliver(Err(error));
                    return;
                }
            };
            self.wait_until_due(frame.time);
            let is_wanted = self.deliver(Ok((frame.image, self.reading.start + frame.time)));
            if !is_wanted {
                return;
            }
        }
    }

    /// After the last frame comes the first again, unless the footage is live or has only one.
    fn next_frame(&mut self) -> Result<Option<SourceFrame>> {
        if let Some(frame) = self.reader.next_frame()? {
            return Ok(Some(frame));
        }
        self.reading.start = Duration::ZERO;
        if self.source.frame_count(self.reading).is_none_or(|count| count < 2) {
            return Ok(None);
        }
        let (first, reader) = FootageReader::start(&self.source, &self.name, self.reading, &self.observer)?;
        self.reader = reader;
        Ok(Some(first))
    }

    fn wait_until_due(&mut self, frame_time: Duration) {
        // Time runs backwards where the footage loops.
        let step = frame_time.checked_sub(self.last_time).unwrap_or(Duration::from_secs_f64(DEFAULT_FPS.recip()));
        self.last_time = frame_time;
        self.last_due += step.min(WAIT_MAX);
        std::thread::sleep(self.last_due.saturating_duration_since(Instant::now()));
    }

    /// Returns whether the window is still there to take it.
    fn deliver(&self, newest: Result<(Image, Duration)>) -> bool {
        let Some(mailbox) = self.mailbox.upgrade() else { return false };
        *mailbox.lock().unwrap_or_else(PoisonError::into_inner) = Some(newest);
        true
    }
}
