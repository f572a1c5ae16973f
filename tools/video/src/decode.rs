//! Decodes a video's frames, upright and in sRGB, each with its time.
//!
//! The pictures come through a pipe. Their times come through ffmpeg's log, from a `showinfo` filter that each frame
//! passes before it is written.

use std::io::{BufRead, BufReader};
use std::process::{Command, Stdio};
use std::sync::mpsc::{Receiver, SendError, SyncSender, channel, sync_channel};
use std::time::Duration;

use crate::error::VideoError;
use crate::ffmpeg::{self, Process, TICKS_PER_SECOND, options};
use crate::piped::{FrameInfo, SIDE_MAX, parse_frame_info, read_picture};
use crate::probe::{Facts, Quirks};
use crate::source::Source;

/// How many frames are decoded ahead of the caller.
const QUEUE_LEN: usize = 2;
/// Filters from high dynamic range to BT.709, which is near enough to sRGB.
const TONE_MAPPING: &str = "format=yuv444p16le,setparams=color_primaries=bt2020:colorspace=bt2020nc,\
    zscale=t=linear:npl=203,format=gbrpf32le,zscale=p=bt709,tonemap=mobius:desat=0,zscale=t=bt709,format=gbrp";
/// A frame within this many ticks of the start (half a millisecond) counts as being at the start.
const START_TOLERANCE_TICKS: i64 = 60;
/// The time between frames that have no times, until two frames have shown the true one.
const DEFAULT_INTERVAL_TICKS: i64 = TICKS_PER_SECOND / 25;
/// A change in aspect ratio of more than this fraction gets a warning.
const ASPECT_TOLERANCE: f64 = 0.02;

/// Which frames to read, and how.
#[derive(Clone, Copy, Debug)]
#[doc(alias = "DecodeOptions")]
pub struct Reading {
    /// Where to start. Times are counted from there.
    pub start: Duration,
    /// Drops or repeats frames to give this many in a second.
    pub rate: Option<f64>,
    /// Taller frames are shrunk to this many rows.
    pub rows_max: u32,
}

/// One picture of a video.
#[non_exhaustive]
pub struct Frame {
    /// The width and height, in pixels.
    pub size: [u32; 2],
    /// Rows of RGBA, top first.
    pub pixels: Vec<u8>,
    /// The size before the frame was shrunk.
    pub full_size: [u32; 2],
    /// When the frame is shown.
    pub time: Duration,
}

/// An iterator that gives frames until the video ends, or one error.
pub struct Decoder {
    /// `None` once the video has ended.
    frames: Option<Receiver<Frame>>,
    process: Process,
    source: Source,
    /// The full size of the latest frame, once there has been one.
    latest_size: Option<[u32; 2]>,
    /// Warnings from the thread that reads the log.
    log_warnings: Receiver<&'static str>,
    /// What the user should know so far.
    pub warnings: Vec<String>,
}

impl Decoder {
    /// Starts decoding. `facts` are what [`probe`](crate::probe) gave.
    pub fn start(source: &Source, facts: Option<&Facts>, reading: Reading) -> Result<Self, VideoError> {
        let quirks = facts.map(|facts| facts.quirks).unwrap_or_default();
        let maps_tones = quirks.is_hdr && ffmpeg::supports(&["-filters"], "zscale");
        let mut command = decode_command(source, quirks, maps_tones, reading);

        let (info_sender, infos) = channel();
        let (warning_sender, log_warnings) = channel();
        let is_live = source.is_live();
        // A send fails only once the decoder has been dropped.
        let on_log_line = move |line: &str| {
            if let Some(info) = parse_frame_info(line) {
                _ = info_sender.send(info);
            }
            if let Some(warning) = stream_warning(line, is_live, maps_tones) {
                _ = warning_sender.send(warning);
            }
        };
        let mut process = Process::start_watching_log(&mut command, &source.name, on_log_line)?;

        let pipe = BufReader::new(process.child.stdout.take().expect("its output is piped"));
        let (frame_sender, frames) = sync_channel(QUEUE_LEN);
        std::thread::spawn(move || send_frames(pipe, infos, frame_sender));
        Ok(Self {
            frames: Some(frames),
            process,
            source: source.clone(),
            latest_size: None,
            log_warnings,
            warnings: Vec::new(),
        })
    }

    fn warn_once(&mut self, message: &str) {
        let warning = format!("{}: {message}", self.source.name.display());
        if !self.warnings.contains(&warning) {
            self.warnings.push(warning);
        }
    }

    fn collect_warnings(&mut self, frame: &Frame) {
        while let Ok(warning) = self.log_warnings.try_recv() {
            self.warn_once(warning);
        }
        let aspect = |[width, height]: [u32; 2]| f64::from(width) / f64::from(height);
        if let Some(previous_size) = self.latest_size
            && (aspect(previous_size) / aspect(frame.full_size) - 1.0).abs() > ASPECT_TOLERANCE
        {
            self.warn_once("it changes shape, and all is stretched to that of its first frame");
        }
    }

    /// Waits for ffmpeg to end. If it gave frames and succeeded, the errors in its log are only a warning.
    fn finish(&mut self) -> Result<(), VideoError> {
        self.frames = None;
        let outcome = self.process.wait();
        let has_errors = !outcome.errors.is_empty();
        let gave_frames = self.latest_size.is_some();
        if !outcome.is_success || (has_errors && !gave_frames) {
            return Err(VideoError::unreadable(&self.source.name, outcome.first_error()));
        }
        if has_errors {
            self.warn_once(&format!("some of its frames are damaged ({})", outcome.first_error()));
        }
        Ok(())
    }
}

impl Iterator for Decoder {
    type Item = Result<Frame, VideoError>;

    fn next(&mut self) -> Option<Self::Item> {
        let Ok(frame) = self.frames.as_ref()?.recv() else {
            return self.finish().err().map(Err);
        };
        self.collect_warnings(&frame);
        self.latest_size = Some(frame.full_size);
        Some(Ok(frame))
    }
}

/// `maps_tones` is true if the video is HDR and this ffmpeg can convert that.
fn decode_command(source: &Source, quirks: Quirks, maps_tones: bool, reading: Reading) -> Command {
    let mut command = ffmpeg::command("ffmpeg", "info");
    command.args(["-nostdin", "-nostats"]);
    if !reading.start.is_zero() {
        // An exact seek would drop the frame that is showing at the start.
        command.args(["-noaccurate_seek", "-ss", &reading.start.as_secs_f64().to_string()]);
    }
    if let Some(decoder) = quirks.alpha_decoder
        && ffmpeg::supports(&["-decoders"], decoder)
    {
        command.args(["-c:v", decoder]);
    }
    command.args(source.input_arguments());
    if source.is_stdin() {
        command.stdin(Stdio::inherit());
    }

    command.args(["-map", "0:V:0", "-vf", &filter_chain(quirks, maps_tones, reading)]);
    command.args(ffmpeg::keep_every_frame());
    command.args(["-enc_time_base", &format!("1/{TICKS_PER_SECOND}")]);
    command.args(options("-pix_fmt rgba -c:v pam -threads 1 -f image2pipe -"));
    if !source.is_live() {
        command.args(options(&ffmpeg::null_output_of_all_tracks(0)));
    }
    command
}

/// The filters that deinterlace, set the rate, log each frame's time, scale to square pixels and map tones.
fn filter_chain(quirks: Quirks, maps_tones: bool, reading: Reading) -> String {
    let mut filters = Vec::new();
    if quirks.is_interlaced {
        filters.push("yadif".to_owned());
    }
    if let Some(rate) = reading.rate {
        let start_time = if reading.start.is_zero() { "" } else { ":start_time=0" };
        filters.push(format!("fps={rate}:eof_action=pass{start_time}"));
    }
    filters.push(format!("settb=1/{TICKS_PER_SECOND},showinfo=checksum=0"));

    // In ffmpeg's expressions, `ih` is the input's height and `dar` its display aspect ratio.
    let rows = format!("min(min(ih,{}),{SIDE_MAX}/dar)", reading.rows_max);
    let matrix = if quirks.is_untagged_hd && !maps_tones { ":in_color_matrix=bt709" } else { "" };
    filters
        .push(format!("scale='max(1,{rows}*dar)':'max(1,{rows})':flags=bicubic+accurate_rnd+full_chroma_int{matrix}"));
    if maps_tones {
        filters.push(TONE_MAPPING.to_owned());
    }
    filters.join(",")
}

/// The warning, if any, that a log line calls for when it describes a stream of the input.
fn stream_warning(line: &str, is_live: bool, maps_tones: bool) -> Option<&'static str> {
    let stream = line.strip_prefix("[info]   Stream #0:")?;
    let is_hdr = stream.contains("/smpte2084") || stream.contains("/arib-std-b67");
    if is_live && stream.contains(": Audio: ") {
        Some("its sound is left out, since it can be read only once")
    } else if is_hdr && !maps_tones {
        Some("it is HDR, and will look pale; that is put right for a file, by an ffmpeg with zscale")
    } else {
        None
    }
}

/// Makes the times of frames rise. A frame whose time is missing, or runs backwards, keeps the pace so far.
struct RisingTimes {
    previous_ticks: Option<i64>,
    interval_ticks: i64,
}

impl RisingTimes {
    fn next(&mut self, stated_ticks: Option<i64>) -> i64 {
        let ticks = match (self.previous_ticks, stated_ticks) {
            (None, stated) => stated.unwrap_or(0),
            (Some(previous), Some(stated)) if stated > previous => stated,
            (Some(previous), _) => previous + self.interval_ticks,
        };
        if let Some(previous) = self.previous_ticks {
            self.interval_ticks = (ticks - previous).min(TICKS_PER_SECOND);
        }
        self.previous_ticks = Some(ticks);
        ticks
    }
}

/// Pairs each picture with its time and sends it, until there are no more or the decoder is dropped.
fn send_frames(
    mut pipe: impl BufRead,
    infos: Receiver<FrameInfo>,
    frames: SyncSender<Frame>,
) -> Result<(), SendError<Frame>> {
    let mut times = RisingTimes { previous_ticks: None, interval_ticks: DEFAULT_INTERVAL_TICKS };
    // A seek lands before the start. Of the frames that come before it, only the last may still be showing then.
    let mut last_before_start = None;
    while let Some((size, pixels)) = read_picture(&mut pipe) {
        let Ok(info) = infos.recv() else { return Ok(()) };
        let ticks = times.next(info.ticks);
        let time = Duration::from_secs_f64(ticks.max(0) as f64 / TICKS_PER_SECOND as f64);
        let frame = Frame { size, pixels, full_size: info.size, time };
        if ticks < -START_TOLERANCE_TICKS {
            last_before_start = Some(frame);
            continue;
        }
        if let Some(earlier) = last_before_start.take()
            && ticks > START_TOLERANCE_TICKS
        {
            frames.send(earlier)?;
        }
        frames.send(frame)?;
    }
    if let Some(earlier) = last_before_start {
        frames.send(earlier)?;
    }
    Ok(())
}
