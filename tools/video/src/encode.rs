//! Encodes frames as they come, into a draft.

use std::io::Write;
use std::path::Path;
use std::process::Stdio;
use std::sync::Arc;
use std::sync::mpsc::{SyncSender, sync_channel};
use std::time::Duration;

use crate::draft::Draft;
use crate::ffmpeg::{Process, command, every_frame, offers, words};
use crate::{Container, Sound, TICKS, VideoError, matroska};

/// How many frames may wait for the encoder.
const BEHIND: usize = 2;
/// Browsers show a quicker frame of a GIF for a tenth of a second.
const GIF_STEP_MIN: Duration = Duration::from_micros(19_900);

/// What is to be written.
#[derive(Clone, Copy, Debug)]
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

/// A video that is being written.
pub struct Encoder {
    frames: Option<SyncSender<(Duration, Arc<Vec<u8>>)>>,
    process: Process,
    draft: Draft,
    writing: Writing,
    first: Option<Duration>,
    last: Option<(Duration, Arc<Vec<u8>>)>,
}

impl Encoder {
    /// Fails at once if ffmpeg is missing, or lacks the encoder, which is better than after the long work.
    pub fn check(name: &Path, container: Container) -> Result<(), VideoError> {
        let drafting = container.drafting(false);
        let encoder = drafting.split_whitespace().skip_while(|word| *word != "-c:v").nth(1).unwrap_or_default();
        if offers(&["-encoders"], encoder) {
            return Ok(());
        }
        Process::start(command("ffmpeg", "quiet").arg("-version"), name, |_| {})?;
        Err(VideoError::new(
            name,
            format!("this ffmpeg lacks {encoder}"),
            "install a full one, or write another kind of file",
        ))
    }

    /// The draft is kept in `folder`, which the caller clears away. Errors are put down to `name`.
    pub fn start(name: &Path, folder: &Path, writing: Writing) -> Result<Self, VideoError> {
        let draft = Draft::new(name, folder);
        let mut drafting = command("ffmpeg", "error");
        drafting.args(words("-nostdin -probesize 32 -f matroska -i pipe:0")).args(every_frame());
        drafting
            .args(["-enc_time_base", &format!("1/{TICKS}")])
            .args(words(&writing.container.drafting(writing.has_alpha)));
        drafting.arg(draft.file()).stdin(Stdio::piped());
        let mut process = Process::start(&mut drafting, name, |_| {})?;
        let (mut pipe, (frames, waiting)) =
            (process.child.stdin.take().expect("its input is piped"), sync_channel(BEHIND));
        std::thread::spawn(move || {
            pipe.write_all(&matroska::head(writing.size, writing.step))?;
            waiting
                .iter()
                .try_for_each(|(time, pixels): (_, Arc<Vec<u8>>)| matroska::write_frame(&mut pipe, time, &pixels))
        });
        Ok(Self { frames: Some(frames), process, draft, writing, first: None, last: None })
    }

    /// Adds rows of RGBA. Times must rise.
    pub fn push(&mut self, time: Duration, pixels: Vec<u8>) -> Result<(), VideoError> {
        let time = time - *self.first.get_or_insert(time);
        let is_too_soon = self.last.as_ref().is_some_and(|(last, _)| time < *last + GIF_STEP_MIN);
        if self.writing.container == Container::Gif && is_too_soon { Ok(()) } else { self.send(time, pixels.into()) }
    }

    fn send(&mut self, time: Duration, pixels: Arc<Vec<u8>>) -> Result<(), VideoError> {
        self.last = Some((time, Arc::clone(&pixels)));
        match self.frames.as_ref().map(|frames| frames.send((time, pixels))) {
            Some(Ok(())) => Ok(()),
            _ => Err(self.draft.unwritable(self.process.wait().cause())),
        }
    }

    /// Writes the whole video to `path`, with its last frame shown until `end`. Returns what the user should know.
    pub fn finish(mut self, path: &Path, end: Duration, sound: Option<&Sound>) -> Result<Option<String>, VideoError> {
        let (first, Writing { step, container, .. }) = (self.first.unwrap_or_default(), self.writing);
        // ffmpeg gives the last frame the usual length, so a long one is shown twice.
        let (length, pixels) =
            self.last.take().map(|(last, pixels)| (end.saturating_sub(first + last), pixels)).unwrap_or_default();
        if length > step * 3 / 2 && container != Container::Gif {
            self.send(end - first - step, pixels)?;
        }
        self.frames = None;
        let ending = self.process.wait();
        if !ending.is_success || !ending.errors.is_empty() {
            return Err(self.draft.unwritable(ending.cause()));
        }
        match container {
            Container::Gif => self.draft.write_gif(path, length).map(|()| None),
            _ => self.draft.write_with_sound(container, path, first..end, sound),
        }
    }
}
