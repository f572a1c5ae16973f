//! Makes the finished file from a draft, in a quick second run that adds the sound, or gives a GIF one palette for all
//! its frames. So memory does not grow with the length, and trouble with the sound costs no painting.

use std::ffi::OsString;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::time::Duration;

use crate::ffmpeg::{Process, as_file, command, every_frame, with_all_tracks, words};
use crate::{Container, Source, VideoError};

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

pub struct Draft {
    folder: PathBuf,
    /// The video that errors are put down to.
    name: PathBuf,
}

fn input(file: OsString) -> Vec<OsString> {
    vec!["-i".into(), file]
}

fn output(container: Container, path: &Path) -> Vec<OsString> {
    let flags = if container == Container::Mp4 { "-movflags +faststart" } else { "" };
    [words(&format!("{flags} -f {}", container.name())), vec![as_file(path)]].concat()
}

fn seconds(option: &str, time: Option<Duration>) -> Vec<OsString> {
    time.map(|time| words(&format!("{option} {}", time.as_secs_f64()))).unwrap_or_default()
}

impl Draft {
    pub fn new(name: &Path, folder: &Path) -> Self {
        Self { folder: folder.to_owned(), name: name.to_owned() }
    }

    /// As ffmpeg names it.
    pub fn file(&self) -> OsString {
        as_file(&self.folder.join("draft"))
    }

    pub fn unwritable(&self, said: &str) -> VideoError {
        let remedy = "check the free space, or write numbered pictures such as frames/%04d.png";
        VideoError::new(&self.name, format!("ffmpeg cannot write it ({said})"), remedy)
    }

    /// `last` is how long its last frame stays.
    pub fn write_gif(&self, path: &Path, last: Duration) -> Result<(), VideoError> {
        let palette = as_file(&self.folder.join("palette"));
        self.run(&[input(self.file()), words("-vf palettegen -c:v png -f image2pipe"), vec![palette.clone()]])?;
        // An ordered dither does not crawl from frame to frame.
        let mapping = words("-lavfi paletteuse=dither=bayer:bayer_scale=4 -enc_time_base 1/100");
        let delay = (100.0 * last.as_secs_f64()).clamp(2.0, 65_535.0);
        let timing = words(&format!("-final_delay {delay:.0} {}", every_frame().join(" ")));
        self.run(&[input(self.file()), input(palette), mapping, timing, output(Container::Gif, path)])
    }

    /// Its frames are `shown` over that time of the sound. Returns a warning if the sound had to be left out.
    pub fn write_with_sound(
        &self,
        container: Container,
        path: &Path,
        shown: Range<Duration>,
        sound: Option<&Sound>,
    ) -> Result<Option<String>, VideoError> {
        let silent = || self.run(&[input(self.file()), words("-c copy"), output(container, path)]);
        let Some(sound) = sound.filter(|sound| !sound.codecs.is_empty()) else { return silent().map(|()| None) };
        let (kept, coding): (&[&str], _) = match container {
            Container::Mp4 => (&["aac", "mp3", "ac3", "eac3", "alac"], "aac -b:a 192k"),
            _ => (&["opus", "vorbis"], "libopus -af aformat=channel_layouts=7.1|5.1|stereo|mono"),
        };
        // A copy can start only at a packet.
        let is_copied = sound.start.is_zero() && sound.codecs.iter().all(|codec| kept.contains(&codec.as_str()));
        let coding = if is_copied { "copy" } else { coding };
        let join = |tracks: &str| {
            self.run(&[
                seconds("-itsoffset", Some(shown.start)),
                input(self.file()),
                seconds("-ss", Some(sound.start).filter(|start| !start.is_zero())),
                sound.source.arguments(),
                words(&format!("-map 0:v -map 1:{tracks} -map_chapters -1 -c:v copy -c:a {coding}")),
                seconds("-t", sound.is_cut.then_some(shown.end)),
                output(container, path),
                with_all_tracks(1),
            ])
        };
        let name = self.name.display();
        match join("a") {
            Ok(()) => Ok(None),
            // A phone's spatial sound is a second track, which ffmpeg cannot decode.
            Err(_) if join("a:0").is_ok() => Ok(Some(format!("{name}: it has only the first track of sound"))),
            Err(VideoError { cause, .. }) => silent().map(|()| Some(format!("{name}: it has no sound, since {cause}"))),
        }
    }

    fn run(&self, arguments: &[Vec<OsString>]) -> Result<(), VideoError> {
        let mut running = command("ffmpeg", "error");
        let ending =
            Process::start(running.args(["-nostdin", "-y"]).args(arguments.concat()), &self.name, |_| {})?.wait();
        // A disk that fills as the file is closed is logged, but is not always a failure.
        let is_full = ending.errors.iter().any(|said| said.contains("No space left"));
        if ending.is_success && !is_full { Ok(()) } else { Err(self.unwritable(ending.cause())) }
    }
}
