//! Writes frames as MP4, WebM or GIF.
//!
//! Frames are encoded as they come, into a draft. A quick second run adds the sound, or gives a GIF one palette for
//! all its frames. So memory does not grow with the length, and trouble with the sound costs no painting.

use std::ffi::OsString;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::process::Stdio;
use std::sync::Arc;
use std::sync::mpsc::{SyncSender, sync_channel};
use std::time::Duration;

use tempfile::TempDir;

use crate::ffmpeg::{Process, as_file, command, every_frame, offers, with_all_tracks, words};
use crate::{Source, TICKS, VideoError, matroska};

/// How many frames may wait for the encoder.
const BEHIND: usize = 2;
/// Browsers show a quicker frame of a GIF for a tenth of a second.
const GIF_STEP_MIN: Duration = Duration::from_micros(19_900);
const BT709: &str = "-vf scale=out_color_matrix=bt709:out_range=tv:flags=bicubic+accurate_rnd+full_chroma_inp \
    -colorspace bt709 -color_primaries bt709 -color_trc bt709 -color_range tv";

/// A kind of video file.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Container {
    Mp4,
    WebM,
    Gif,
}

impl Container {
    /// The kind that a file's name asks for.
    pub fn of(path: &Path) -> Option<Self> {
        let is = |own: &Self| path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case(own.name()));
        [Self::Mp4, Self::WebM, Self::Gif].into_iter().find(is)
    }

    /// The nearest size that it can hold. The H.264 that every player reads has even sides.
    pub fn fitted(self, size: [u32; 2]) -> [u32; 2] {
        size.map(|side| if self == Self::Mp4 { side.next_multiple_of(2) } else { side })
    }

    /// Whether it can be transparent.
    pub fn has_alpha(self) -> bool {
        self != Self::Mp4
    }

    fn name(self) -> &'static str {
        match self {
            Self::Mp4 => "mp4",
            Self::WebM => "webm",
            Self::Gif => "gif",
        }
    }

    /// Brushwork is all fine detail, which lower qualities smear. With B-frames, an MP4 of uneven times would state
    /// the wrong length.
    fn drafting(self, has_alpha: bool) -> String {
        let format = if has_alpha { "yuva420p" } else { "yuv420p" };
        match self {
            Self::Mp4 => format!("{BT709} -pix_fmt yuv420p -c:v libx264 -crf 17 -preset fast -bf 0 -f mp4"),
            Self::WebM => {
                format!("{BT709} -pix_fmt {format} -c:v libvpx-vp9 -crf 24 -b:v 0 -cpu-used 4 -row-mt 1 -f webm")
            }
            Self::Gif => "-c:v ffv1 -pix_fmt bgra -f matroska".into(),
        }
    }
}

/// Sound to take from another video.
pub struct Sound {
    /// The video.
    pub source: Source,
    /// The codec of each of its tracks.
    pub codecs: Vec<String>,
    /// Where in it the frames' times count from.
    pub start: Duration,
    /// Whether the frames stop before it does, so that the sound must be cut too.
    pub is_cut: bool,
}

/// What is to be written.
#[derive(Clone, Copy, Debug)]
pub struct Writing {
    /// The kind of file.
    pub container: Container,
    /// One that the container can hold.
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
    folder: TempDir,
    name: PathBuf,
    writing: Writing,
    first: Option<Duration>,
    last: Option<(Duration, Arc<Vec<u8>>)>,
}

fn unwritable(name: &Path, said: impl std::fmt::Display) -> VideoError {
    let remedy = "check the free space, or write numbered pictures such as frames/%04d.png";
    VideoError::new(name, format!("ffmpeg cannot write it ({said})"), remedy)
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

    /// The draft is kept in `folder`. Errors are put down to `name`.
    pub fn start(name: &Path, folder: &Path, writing: Writing) -> Result<Self, VideoError> {
        let folder = tempfile::Builder::new()
            .prefix(".impasto-")
            .tempdir_in(folder)
            .map_err(|error| unwritable(name, error.kind()))?;
        let mut drafting = command("ffmpeg", "error");
        drafting.args(words("-nostdin -probesize 32 -f matroska -i pipe:0")).args(every_frame());
        drafting
            .args(["-enc_time_base", &format!("1/{TICKS}")])
            .args(words(&writing.container.drafting(writing.has_alpha)));
        drafting.arg(as_file(&folder.path().join("draft"))).stdin(Stdio::piped());
        let mut process = Process::start(&mut drafting, name, |_| {})?;
        let (mut pipe, (frames, waiting)) =
            (process.child.stdin.take().expect("its input is piped"), sync_channel(BEHIND));
        std::thread::spawn(move || {
            pipe.write_all(&matroska::head(writing.size, writing.step))?;
            waiting
                .iter()
                .try_for_each(|(time, pixels): (_, Arc<Vec<u8>>)| matroska::write_frame(&mut pipe, time, &pixels))
        });
        Ok(Self { frames: Some(frames), process, folder, name: name.to_owned(), writing, first: None, last: None })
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
            _ => Err(unwritable(&self.name, self.process.wait().cause())),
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
            return Err(unwritable(&self.name, ending.cause()));
        }
        let input = |name: &str| vec!["-i".into(), as_file(&self.folder.path().join(name))];
        let mut output = words(&format!("-f {}", container.name()));
        output.extend(
            words(if container == Container::Mp4 { "-movflags +faststart" } else { "" })
                .into_iter()
                .chain([as_file(path)]),
        );
        if container == Container::Gif {
            let palette = as_file(&self.folder.path().join("palette"));
            self.run([input("draft"), words("-vf palettegen -c:v png -f image2pipe"), vec![palette]].concat())?;
            // An ordered dither does not crawl from frame to frame.
            let mapping = format!(
                "-lavfi paletteuse=dither=bayer:bayer_scale=4 -enc_time_base 1/100 -final_delay {:.0}",
                (100.0 * length.as_secs_f64()).clamp(2.0, 65_535.0)
            );
            return self
                .run(
                    [input("draft"), input("palette"), words(&mapping), words(&every_frame().join(" ")), output]
                        .concat(),
                )
                .map(|()| None);
        }
        let silent = || self.run([input("draft"), words("-c copy"), output.clone()].concat());
        let Some(sound) = sound.filter(|sound| !sound.codecs.is_empty()) else { return silent().map(|()| None) };
        let (kept, coding): (&[&str], _) = match container {
            Container::Mp4 => (&["aac", "mp3", "ac3", "eac3", "alac"], "aac -b:a 192k"),
            _ => (&["opus", "vorbis"], "libopus -af aformat=channel_layouts=7.1|5.1|stereo|mono"),
        };
        // A copy can start only at a packet.
        let is_copied = sound.start.is_zero() && sound.codecs.iter().all(|codec| kept.contains(&codec.as_str()));
        let seconds = |option: &str, time: Duration, is_used: bool| {
            words(&if is_used { format!("{option} {}", time.as_secs_f64()) } else { String::new() })
        };
        let arguments = [
            seconds("-itsoffset", first, true),
            input("draft"),
            seconds("-ss", sound.start, !sound.start.is_zero()),
            sound.source.arguments(),
            words(&format!(
                "-map 0:v -map 1:a -map_chapters -1 -c:v copy -c:a {}",
                if is_copied { "copy" } else { coding }
            )),
            seconds("-t", end, sound.is_cut),
            output.clone(),
            with_all_tracks(1),
        ];
        match self.run(arguments.concat()) {
            Ok(()) => Ok(None),
            Err(error) => {
                silent().map(|()| Some(format!("{}: it has no sound, since {}", self.name.display(), error.cause)))
            }
        }
    }

    fn run(&self, arguments: Vec<OsString>) -> Result<(), VideoError> {
        let ending =
            Process::start(command("ffmpeg", "error").args(["-nostdin", "-y"]).args(arguments), &self.name, |_| {})?
                .wait();
        // A disk that fills as the file is closed is logged, but is not always a failure.
        let is_full = ending.errors.iter().any(|said| said.contains("No space left"));
        if ending.is_success && !is_full { Ok(()) } else { Err(unwritable(&self.name, ending.cause())) }
    }
}
