//! A video's frames, upright and in sRGB, each with its time.
//!
//! Pictures come through a pipe. Their times come through the log, from a filter that each passes before it is written.

use std::ffi::OsString;
use std::io::{BufRead, BufReader};
use std::process::Stdio;
use std::sync::mpsc::{Receiver, SyncSender, channel, sync_channel};
use std::time::Duration;

use crate::ffmpeg::{Process, command, every_frame, offers, with_all_tracks, words};
use crate::piped::{SIDE_MAX, picture, stamp};
use crate::probe::Quirks;
use crate::{Facts, Source, TICKS, VideoError};

/// How many frames are decoded ahead of the caller.
const AHEAD: usize = 2;
/// From high dynamic range to BT.709, which is near enough to sRGB.
const TONE_MAPPING: &str = "format=yuv444p16le,setparams=color_primaries=bt2020:colorspace=bt2020nc,\
    zscale=t=linear:npl=203,format=gbrpf32le,zscale=p=bt709,tonemap=mobius:desat=0,zscale=t=bt709,format=gbrp";
/// A frame this near the start, in ticks, is at it.
const AT_START: i64 = 60;

/// Which frames to read, and how.
#[derive(Clone, Copy, Debug)]
pub struct Reading {
    /// Where to start. Times are counted from there.
    pub start: Duration,
    /// Drops or repeats frames to give this many in a second.
    pub rate: Option<f64>,
    /// Taller frames are shrunk to this.
    pub rows_max: u32,
}

/// One picture of a video.
#[non_exhaustive]
pub struct Frame {
    /// Its width and height, in pixels.
    pub size: [u32; 2],
    /// Rows of RGBA, top first.
    pub pixels: Vec<u8>,
    /// Its size before it was shrunk.
    pub full_size: [u32; 2],
    /// When it is shown.
    pub time: Duration,
}

/// Gives frames until the video ends, or one error.
pub struct Decoder {
    frames: Option<Receiver<Frame>>,
    process: Process,
    source: Source,
    /// The latest frame's full size, once there has been one.
    shape: Option<[u32; 2]>,
    notices: Receiver<&'static str>,
    /// What the user should know so far.
    pub warnings: Vec<String>,
}

/// ffmpeg's arguments for one video. `maps_tones` if it is HDR, and ffmpeg can.
fn arguments(source: &Source, quirks: Quirks, maps_tones: bool, reading: Reading) -> Vec<OsString> {
    let rows = format!("min(min(ih,{}),{SIDE_MAX}/dar)", reading.rows_max);
    let matrix = if quirks.is_unnamed_hd && !maps_tones { ":in_color_matrix=bt709" } else { "" };
    let start = if reading.start.is_zero() { "" } else { ":start_time=0" };
    let filters = [
        quirks.is_interlaced.then(|| "yadif".into()),
        reading.rate.map(|rate| format!("fps={rate}:eof_action=pass{start}")),
        Some(format!("settb=1/{TICKS},showinfo=checksum=0")),
        Some(format!("scale='max(1,{rows}*dar)':'max(1,{rows})':flags=bicubic+accurate_rnd+full_chroma_int{matrix}")),
        maps_tones.then(|| TONE_MAPPING.into()),
    ];
    let filters = filters.into_iter().flatten().collect::<Vec<_>>().join(",");
    // An exact seek would drop the frame that is showing at the start.
    let seek = (!reading.start.is_zero()).then(|| format!("-noaccurate_seek -ss {}", reading.start.as_secs_f64()));
    let decoder = quirks.alpha_decoder.filter(|name| offers(&["-decoders"], name)).map(|name| format!("-c:v {name}"));
    let output = format!("-enc_time_base 1/{TICKS} -pix_fmt rgba -c:v pam -threads 1 -f image2pipe -");
    [
        words(&format!("-nostdin -nostats {} {}", seek.unwrap_or_default(), decoder.unwrap_or_default())),
        source.arguments(),
        words(&format!("-map 0:V:0 -vf {filters} {} {output}", every_frame().join(" "))),
        if source.is_live() { Vec::new() } else { with_all_tracks(0) },
    ]
    .concat()
}

/// Sends each picture with its time, until there are no more or nobody listens.
fn relay(mut pipe: impl BufRead, stamps: Receiver<(Option<i64>, [u32; 2])>, frames: SyncSender<Frame>) -> Option<()> {
    let (mut last, mut step, mut early) = (None, TICKS as i64 / 25, None);
    while let Some((size, pixels)) = picture(&mut pipe) {
        let (ticks, full_size) = stamps.recv().ok()?;
        // A time that is missing, or that runs backwards, keeps the pace so far.
        let ticks = ticks.filter(|&ticks| Some(ticks) > last).or(last.map(|last| last + step)).unwrap_or(0);
        step = last.replace(ticks).map_or(step, |last| (ticks - last).min(TICKS as i64));
        let frame =
            Frame { size, pixels, full_size, time: Duration::from_secs_f64(ticks.max(0) as f64 / TICKS as f64) };
        // Of the frames before the start, only the last is still showing then.
        if ticks < -AT_START {
            early = Some(frame);
        } else {
            early
                .take()
                .filter(|_| ticks > AT_START)
                .into_iter()
                .chain([frame])
                .try_for_each(|frame| frames.send(frame))
                .ok()?;
        }
    }
    frames.send(early?).ok()
}

impl Decoder {
    /// Starts decoding. `facts` are what [`probe`](crate::probe) gave.
    pub fn start(source: &Source, facts: Option<&Facts>, reading: Reading) -> Result<Self, VideoError> {
        let quirks = facts.map(|facts| facts.quirks).unwrap_or_default();
        let maps_tones = quirks.is_hdr && offers(&["-filters"], "zscale");
        let mut decoding = command("ffmpeg", "info");
        decoding.args(arguments(source, quirks, maps_tones, reading));
        decoding.stdin(if source.is_stdin() { Stdio::inherit() } else { Stdio::null() });

        let ((stamping, stamps), (sending, frames), (noting, notices)) = (channel(), sync_channel(AHEAD), channel());
        let is_live = source.is_live();
        let hear = move |line: &str| {
            _ = stamp(line).map(|own| stamping.send(own));
            let stream = line.strip_prefix("[info]   Stream #0:").unwrap_or_default();
            if is_live && stream.contains(": Audio: ") {
                _ = noting.send("its sound is left out, since it can be read only once");
            } else if !maps_tones && (stream.contains("/smpte2084") || stream.contains("/arib-std-b67")) {
                _ = noting
                    .send("it is HDR, and will look pale; that is put right for a file, by an ffmpeg with zscale");
            }
        };
        let mut process = Process::start(&mut decoding, &source.name, hear)?;
        let pipe = BufReader::new(process.child.stdout.take().expect("its output is piped"));
        std::thread::spawn(move || relay(pipe, stamps, sending));
        Ok(Self { frames: Some(frames), process, source: source.clone(), shape: None, notices, warnings: Vec::new() })
    }

    fn warn(&mut self, notice: &str) {
        let warning = format!("{}: {notice}", self.source.name.display());
        self.warnings.extend(Some(warning).filter(|warning| !self.warnings.contains(warning)));
    }
}

impl Iterator for Decoder {
    type Item = Result<Frame, VideoError>;

    fn next(&mut self) -> Option<Self::Item> {
        if let Ok(frame) = self.frames.as_ref()?.recv() {
            while let Ok(notice) = self.notices.try_recv() {
                self.warn(notice);
            }
            let aspect = |[width, height]: [u32; 2]| f64::from(width) / f64::from(height);
            if self
                .shape
                .replace(frame.full_size)
                .is_some_and(|last| (aspect(last) / aspect(frame.full_size) - 1.0).abs() > 0.02)
            {
                self.warn("it changes shape, and all is stretched to that of its first frame");
            }
            return Some(Ok(frame));
        }
        self.frames = None;
        let ending = self.process.wait();
        if !ending.is_success || (self.shape.is_none() && !ending.errors.is_empty()) {
            return Some(Err(VideoError::unreadable(&self.source.name, ending.cause())));
        }
        if !ending.errors.is_empty() {
            self.warn(&format!("some of its frames are damaged ({})", ending.cause()));
        }
        None
    }
}
