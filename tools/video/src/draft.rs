//! Makes the finished file from a draft, which is the encoded frames alone.
//!
//! A quick second run of ffmpeg adds the sound, or gives a GIF one palette for all its frames. So memory does not grow
//! with the video's length, and trouble with the sound costs no painting.

use std::ffi::OsString;
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::process::Command;
use std::time::Duration;

use crate::container::Container;
use crate::error::VideoError;
use crate::ffmpeg::{self, Process, file_url, options};
use crate::source::Source;

/// The range of the time for which a GIF shows a frame, in hundredths of a second.
const GIF_DELAY_MIN: f64 = 2.0;
const GIF_DELAY_MAX: f64 = 65_535.0;

/// Sound to take from another video.
pub struct Sound {
    /// The video that has the sound.
    pub source: Source,
    /// The codec of each of its audio tracks.
    pub codecs: Vec<String>,
    /// The time in that video from which the frames' times count.
    pub start: Duration,
    /// Whether the frames stop before that video does, so that the sound must be cut too.
    pub is_cut: bool,
}

impl Sound {
    /// ffmpeg's audio codec, with its options, that puts this sound in a `container`.
    fn codec_for(&self, container: Container) -> &'static str {
        let (accepted, encoder): (&[&str], _) = match container {
            Container::Mp4 => (&["aac", "mp3", "ac3", "eac3", "alac"], "aac -b:a 192k"),
            _ => (&["opus", "vorbis"], "libopus -af aformat=channel_layouts=7.1|5.1|stereo|mono"),
        };
        // A copy can start only at a packet.
        let can_copy = self.start.is_zero() && self.codecs.iter().all(|codec| accepted.contains(&codec.as_str()));
        if can_copy { "copy" } else { encoder }
    }
}

/// The temporary file that frames are encoded into.
pub struct Draft {
    folder: PathBuf,
    /// The name that errors and warnings give.
    name: PathBuf,
}

impl Draft {
    pub fn new(name: &Path, folder: &Path) -> Self {
        Self { folder: folder.to_owned(), name: name.to_owned() }
    }

    /// The draft's file, as ffmpeg names it.
    pub fn url(&self) -> OsString {
        file_url(&self.folder.join("draft"))
    }

    pub fn unwritable(&self, reason: &str) -> VideoError {
        VideoError::unwritable(&self.name, reason)
    }

    /// Writes a GIF whose last frame stays for `last_frame_duration`.
    pub fn write_gif(&self, path: &Path, last_frame_duration: Duration) -> Result<(), VideoError> {
        let palette = file_url(&self.folder.join("palette"));
        let mut make_palette = overwriting_command();
        make_palette.arg("-i").arg(self.url());
        make_palette.args(options("-vf palettegen -c:v png -f image2pipe")).arg(&palette);
        self.run(make_palette)?;

        let final_delay = (100.0 * last_frame_duration.as_secs_f64()).clamp(GIF_DELAY_MIN, GIF_DELAY_MAX);
        let mut command = overwriting_command();
        command.arg("-i").arg(self.url());
        command.arg("-i").arg(&palette);
        // An ordered dither does not crawl from frame to frame.
        command.args(options("-lavfi paletteuse=dither=bayer:bayer_scale=4 -enc_time_base 1/100"));
        command.args(["-final_delay", &format!("{final_delay:.0}")]);
        command.args(ffmpeg::keep_every_frame());
        add_output(&mut command, Container::Gif, path);
        self.run(command)
    }

    /// Writes an MP4 or a WebM, whose frames cover the times `shown` of the sound. Returns a warning if some or all of
    /// the sound had to be left out.
    pub fn write_with_sound(
        &self,
        container: Container,
        path: &Path,
        shown: Range<Duration>,
        sound: Option<&Sound>,
    ) -> Result<Option<String>, VideoError> {
        let Some(sound) = sound.filter(|sound| !sound.codecs.is_empty()) else {
            self.write_silent(container, path)?;
            return Ok(None);
        };
        let mux = |audio_tracks: &str| {
            let mut command = overwriting_command();
            add_seconds(&mut command, "-itsoffset", shown.start);
            command.arg("-i").arg(self.url());
            if !sound.start.is_zero() {
                add_seconds(&mut command, "-ss", sound.start);
            }
            command.args(sound.source.input_arguments());
            command.args(options(&format!("-map 0:v -map 1:{audio_tracks} -map_chapters -1 -c:v copy")));
            command.arg("-c:a").args(options(sound.codec_for(container)));
            if sound.is_cut {
                add_seconds(&mut command, "-t", shown.end);
            }
            add_output(&mut command, container, path);
            command.args(options(&ffmpeg::null_output_of_all_tracks(1)));
            self.run(command)
        };

        let Err(error) = mux("a") else { return Ok(None) };
        let name = self.name.display();
        // A phone's spatial sound is a second track, which ffmpeg cannot decode.
        if mux("a:0").is_ok() {
            return Ok(Some(format!("{name}: it has only the first track of sound")));
        }
        self.write_silent(container, path)?;
        Ok(Some(format!("{name}: it has no sound, since {}", error.cause)))
    }

    fn write_silent(&self, container: Container, path: &Path) -> Result<(), VideoError> {
        let mut command = overwriting_command();
        command.arg("-i").arg(self.url());
        command.args(["-c", "copy"]);
        add_output(&mut command, container, path);
        self.run(command)
    }

    fn run(&self, mut command: Command) -> Result<(), VideoError> {
        let outcome = Process::start(&mut command, &self.name)?.wait();
        // When the disk fills as the file is closed, ffmpeg logs it but does not always fail.
        let is_disk_full = outcome.errors.iter().any(|error| error.contains("No space left"));
        if !outcome.is_success || is_disk_full {
            return Err(self.unwritable(outcome.first_error()));
        }
        Ok(())
    }
}

/// An ffmpeg that replaces its output without asking.
fn overwriting_command() -> Command {
    let mut command = ffmpeg::command("ffmpeg", "error");
    command.args(["-nostdin", "-y"]);
    command
}

fn add_seconds(command: &mut Command, option: &str, time: Duration) {
    command.args([option, &time.as_secs_f64().to_string()]);
}

fn add_output(command: &mut Command, container: Container, path: &Path) {
    if container == Container::Mp4 {
        command.args(["-movflags", "+faststart"]);
    }
    command.args(["-f", container.name()]).arg(file_url(path));
}
