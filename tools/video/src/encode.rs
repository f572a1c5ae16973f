//! Encodes frames as they come, into a draft.

use std::io::{self, Write};
use std::path::Path;
use std::process::{ChildStdin, Stdio};
use std::sync::Arc;
use std::sync::mpsc::{Receiver, SyncSender, sync_channel};
use std::time::Duration;

use crate::container::Container;
use crate::draft::{Draft, Sound};
use crate::error::VideoError;
use crate::ffmpeg::{self, Process, TICKS_PER_SECOND, options};
use crate::matroska;

/// How many frames may wait for ffmpeg.
const QUEUE_LEN: usize = 2;
/// Browsers show a GIF's frame for a tenth of a second if it asks for less than a fiftieth, so such frames are dropped.
const GIF_FRAME_DURATION_MIN: Duration = Duration::from_micros(19_900);

/// What is to be written.
#[derive(Clone, Copy, Debug)]
#[doc(alias = "EncodeOptions")]
pub struct Writing {
    /// The kind of file.
    pub container: Container,
    /// A width and height that [`Container::fitted`] gave.
    pub size: [u32; 2],
    /// The usual time from frame to frame. The last frame stays at least this long.
    pub step: Duration,
    /// Whether to keep alpha.
    pub has_alpha: bool,
}

#[derive(Clone)]
struct QueuedFrame {
    /// Counted from the first frame.
    time: Duration,
    pixels: Arc<Vec<u8>>,
}

/// A video that is being written.
pub struct Encoder {
    /// Frames for the thread that feeds ffmpeg. Dropping this ends ffmpeg's input.
    queue: Option<SyncSender<QueuedFrame>>,
    process: Process,
    draft: Draft,
    writing: Writing,
    /// The time that the caller gave the first frame.
    first_time: Option<Duration>,
    latest: Option<QueuedFrame>,
}

impl Encoder {
    /// Fails if ffmpeg is missing or lacks the encoder. Call it before the long work of making the frames.
    pub fn check(name: &Path, container: Container) -> Result<(), VideoError> {
        let encoder = container.draft_encoder();
        if ffmpeg::supports(&["-encoders"], encoder) {
            return Ok(());
        }
        // If ffmpeg cannot be started at all, that is the error to give.
        Process::start(ffmpeg::command("ffmpeg", "quiet").arg("-version"), name)?;
        Err(VideoError::missing_encoder(name, encoder))
    }

    /// Starts ffmpeg. Temporary files go in `folder`, which the caller clears away. Errors call the video `name`.
    pub fn start(name: &Path, folder: &Path, writing: Writing) -> Result<Self, VideoError> {
        let draft = Draft::new(name, folder);
        let mut command = ffmpeg::command("ffmpeg", "error");
        command.args(options("-nostdin -probesize 32 -f matroska -i pipe:0"));
        command.args(ffmpeg::keep_every_frame());
        command.args(["-enc_time_base", &format!("1/{TICKS_PER_SECOND}")]);
        command.args(options(&writing.container.draft_options(writing.has_alpha)));
        command.arg(draft.url());
        command.stdin(Stdio::piped());
        let mut process = Process::start(&mut command, name)?;

        let pipe = process.child.stdin.take().expect("its input is piped");
        let (queue, frames) = sync_channel(QUEUE_LEN);
        std::thread::spawn(move || write_frames(pipe, writing, frames));
        Ok(Self { queue: Some(queue), process, draft, writing, first_time: None, latest: None })
    }

    /// Adds a frame, as rows of RGBA. Times must rise.
    pub fn push(&mut self, time: Duration, pixels: Vec<u8>) -> Result<(), VideoError> {
        let first_time = *self.first_time.get_or_insert(time);
        let time = time - first_time;
        if self.writing.container == Container::Gif
            && let Some(latest) = &self.latest
            && time < latest.time + GIF_FRAME_DURATION_MIN
        {
            return Ok(());
        }
        self.send(QueuedFrame { time, pixels: Arc::new(pixels) })
    }

    fn send(&mut self, frame: QueuedFrame) -> Result<(), VideoError> {
        self.latest = Some(frame.clone());
        let is_sent = self.queue.as_ref().is_some_and(|queue| queue.send(frame).is_ok());
        if !is_sent {
            // The thread stops taking frames only when ffmpeg has stopped reading them.
            let outcome = self.process.wait();
            return Err(self.draft.unwritable(outcome.first_error()));
        }
        Ok(())
    }

    /// Writes the whole video to `path`, with its last frame shown until `end`. Returns what the user should know.
    pub fn finish(mut self, path: &Path, end: Duration, sound: Option<&Sound>) -> Result<Option<String>, VideoError> {
        let Writing { container, step, .. } = self.writing;
        let first_time = self.first_time.unwrap_or_default();
        let mut last_frame_duration = Duration::ZERO;
        if let Some(last) = self.latest.take() {
            last_frame_duration = end.saturating_sub(first_time + last.time);
            // ffmpeg gives the last frame the usual duration, so a long one is sent again, one step before the end.
            if container != Container::Gif && last_frame_duration > step * 3 / 2 {
                self.send(QueuedFrame { time: end - first_time - step, pixels: last.pixels })?;
            }
        }

        self.queue = None;
        let outcome = self.process.wait();
        if !outcome.is_success || !outcome.errors.is_empty() {
            return Err(self.draft.unwritable(outcome.first_error()));
        }
        if container == Container::Gif {
            self.draft.write_gif(path, last_frame_duration)?;
            return Ok(None);
        }
        self.draft.write_with_sound(container, path, first_time..end, sound)
    }
}

/// Feeds ffmpeg a Matroska stream, until the queue is closed or ffmpeg stops reading.
fn write_frames(mut pipe: ChildStdin, writing: Writing, frames: Receiver<QueuedFrame>) -> io::Result<()> {
    pipe.write_all(&matroska::stream_header(writing.size, writing.step))?;
    for frame in frames {
        matroska::write_frame(&mut pipe, frame.time, &frame.pixels)?;
    }
    Ok(())
}
