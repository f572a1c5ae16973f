//! A video's frames, upright and in sRGB, each with its time.
//!
//! Pictures come through a pipe. Their times come through the log, from a filter that each passes before it is written.

use std::io::{BufRead, BufReader, Read};
use std::process::Stdio;
use std::sync::mpsc::{Receiver, channel, sync_channel};
use std::time::Duration;

use crate::ffmpeg::{Process, command, every_frame, offers};
use crate::{Facts, Source, TICKS, VideoError};

/// How many frames are decoded ahead of the caller.
const AHEAD: usize = 2;
/// From high dynamic range to BT.709, which is near enough to sRGB.
const TONE_MAPPING: &str = "zscale=t=linear:npl=203,format=gbrpf32le,zscale=p=bt709,tonemap=mobius:desat=0,zscale=t=bt709:m=bt709:r=tv,format=yuv444p";
const SIDE_MAX: u32 = 8192;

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
pub struct Frame {
    /// Of its pixels.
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
    count: u64,
    /// What the user should know. It is whole once the frames have ended.
    pub warnings: Vec<String>,
}

/// The time and the shown size in a line of the `showinfo` filter.
fn stamp(line: &str) -> Option<(Option<u64>, [u32; 2])> {
    let fields = line.strip_prefix("[Parsed_showinfo_")?.split_once("] n:")?.1;
    let field = |name: &str| fields.split_once(name)?.1.split_whitespace().next();
    let pair = |name, between| {
        let (first, second) = field(name)?.split_once(between)?;
        Some([first.parse::<f64>().ok()?, second.parse::<f64>().ok()?])
    };
    let stretch = pair(" sar:", '/').map(|[over, under]| over / under).filter(|ratio| ratio.is_normal());
    let [width, height] = pair(" s:", 'x').unwrap_or([1.0; 2]);
    let size = [width * stretch.unwrap_or(1.0), height].map(|side| (side.round() as u32).max(1));
    Some((field(" pts:").and_then(|ticks| ticks.parse().ok()), size))
}

/// One picture in Netpbm's PAM format, which is a few lines of text and then the pixels.
fn picture(pipe: &mut impl BufRead) -> Option<([u32; 2], Vec<u8>)> {
    let mut size = [0; 2];
    for line in pipe.by_ref().take(256).lines().map_while(Result::ok).take_while(|line| line != "ENDHDR") {
        match line.split_once(' ') {
            Some(("WIDTH", side)) => size[0] = side.parse().ok()?,
            Some(("HEIGHT", side)) => size[1] = side.parse().ok()?,
            _ => {}
        }
    }
    let mut pixels =
        size.iter().all(|side| (1..=SIDE_MAX).contains(side)).then(|| vec![0; 4 * (size[0] * size[1]) as usize])?;
    pipe.read_exact(&mut pixels).ok().map(|()| (size, pixels))
}

impl Decoder {
    /// `facts` are what [`probe`](crate::probe) gave.
    pub fn start(source: &Source, facts: Option<&Facts>, reading: Reading) -> Result<Self, VideoError> {
        let (mut filters, mut warnings) = (Vec::new(), Vec::new());
        filters.extend(facts.filter(|facts| facts.is_interlaced).map(|_| "yadif".to_owned()));
        filters.extend(reading.rate.map(|rate| format!("fps={rate}")));
        let rows = format!("min(min(ih,{}),{SIDE_MAX}/dar)", reading.rows_max);
        filters.push(format!("settb=1/{TICKS},showinfo=checksum=0,scale='max(1,{rows}*dar)':'max(1,{rows})':flags=bicubic+accurate_rnd+full_chroma_int"));
        if facts.is_some_and(|facts| facts.is_hdr) {
            match offers(&["-filters"], "zscale") {
                true => filters.push(TONE_MAPPING.into()),
                false => warnings.push(format!(
                    "{}: it is HDR, and will look pale, since this ffmpeg lacks zscale",
                    source.name.display()
                )),
            }
        }
        let mut decoding = command("ffmpeg", "info");
        decoding.args(["-nostdin", "-nostats"]).stdin(if source.is_stdin() { Stdio::inherit() } else { Stdio::null() });
        if !reading.start.is_zero() {
            decoding.args(["-ss", &reading.start.as_secs_f64().to_string()]);
        }
        decoding.args(source.arguments()).args(["-map", "0:V:0", "-vf", &filters.join(",")]).args(every_frame());
        decoding
            .args(["-enc_time_base", &format!("1/{TICKS}")])
            .args("-pix_fmt rgba -c:v pam -threads 1 -f image2pipe -".split(' '));

        let ((stamping, stamps), (sending, frames)) = (channel(), sync_channel(AHEAD));
        let mut process =
            Process::start(&mut decoding, &source.name, move |line| _ = stamp(line).map(|own| stamping.send(own)))?;
        let mut pipe = BufReader::new(process.child.stdout.take().expect("its output is piped"));
        std::thread::spawn(move || {
            let (mut last, mut step) = (None, TICKS / 25);
            while let Some(((size, pixels), (ticks, full_size))) =
                picture(&mut pipe).and_then(|own| Some((own, stamps.recv().ok()?)))
            {
                // A time that is missing, or that runs backwards, keeps the pace so far.
                let ticks = ticks.filter(|&ticks| Some(ticks) > last).or(last.map(|last| last + step)).unwrap_or(0);
                step = last.replace(ticks).map_or(step, |last| (ticks - last).min(TICKS));
                let time = Duration::from_secs_f64(ticks as f64 / TICKS as f64);
                if sending.send(Frame { size, pixels, full_size, time }).is_err() {
                    break;
                }
            }
        });
        Ok(Self { frames: Some(frames), process, source: source.clone(), count: 0, warnings })
    }
}

impl Iterator for Decoder {
    type Item = Result<Frame, VideoError>;

    fn next(&mut self) -> Option<Self::Item> {
        if let Ok(frame) = self.frames.as_ref()?.recv() {
            self.count += 1;
            return Some(Ok(frame));
        }
        self.frames = None;
        let (ending, name) = (self.process.wait(), &self.source.name);
        if !ending.is_success || (self.count == 0 && !ending.errors.is_empty()) {
            return Some(Err(VideoError::unreadable(name, ending.cause())));
        }
        if !ending.errors.is_empty() {
            self.warnings.push(format!("{}: some of its frames are damaged ({})", name.display(), ending.cause()));
        }
        None
    }
}

#[test]
fn only_the_filter_s_own_lines_give_times() {
    let fields = "[info] n:   1 pts:   4800 pts_time:0.04 duration: 512 fmt:yuv420p sar:4/3 s:1440x1080 i:P";
    assert_eq!(stamp(&format!("[Parsed_showinfo_1 @ 0x55] {fields}")), Some((Some(4800), [1920, 1080])));
    assert_eq!(stamp(&format!("[info]     title : [Parsed_showinfo_1 @ 0x55] {fields}")), None);
    assert_eq!(stamp("[Parsed_showinfo_1 @ 0x55] [info] n: 0 pts:NOPTS sar:0/1 s:7x5"), Some((None, [7, 5])));
}
