//! What a video file holds, from ffprobe.

use std::io::{BufRead, BufReader, Read};
use std::time::Duration;

use serde_json::Value;

use crate::ffmpeg::{Ending, Process, command};
use crate::source::has_signature;
use crate::{Source, VideoError};

/// How ffmpeg's readers say that a file ends early.
const SIGNS_OF_A_CUT: [&str; 4] = ["partial file", "ended prematurely", "moov atom not found", "Truncating packet"];

/// What is known of a video before it is decoded.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Facts {
    /// As it is shown: upright, and in square pixels.
    pub size: [u32; 2],
    /// How many frames it has.
    pub frames: u64,
    /// From the start of the first frame to the end of the last.
    pub duration: Duration,
    /// How long the last frame stays.
    pub last_frame: Duration,
    /// The codec of each track of sound.
    pub sounds: Vec<String>,
    /// What decoding must put right.
    pub(crate) quirks: Quirks,
}

#[derive(Clone, Copy, Debug, Default)]
pub struct Quirks {
    pub is_hdr: bool,
    pub is_interlaced: bool,
    /// ffmpeg takes video that names no matrix for BT.601, where players take a large one for BT.709.
    pub is_unnamed_hd: bool,
    /// ffmpeg's own decoders for WebM leave out its alpha.
    pub alpha_decoder: Option<&'static str>,
}

fn ask(source: &Source, words: &str, read: impl FnOnce(&mut dyn Read)) -> Result<(), VideoError> {
    let mut asking = command("ffprobe", "error");
    let mut process = Process::start(asking.args(words.split(' ')).args(source.arguments()), &source.name, |_| {})?;
    if let Some(mut stdout) = process.child.stdout.take() {
        read(&mut stdout);
    }
    let is_sign = |said: &String| SIGNS_OF_A_CUT.iter().any(|sign| said.contains(sign));
    match process.wait() {
        Ending { errors, .. } if errors.iter().any(is_sign) && has_signature(&source.name) => Err(cut_short(source)),
        Ending { is_success: true, .. } => Ok(()),
        ending => Err(VideoError::unreadable(&source.name, ending.cause())),
    }
}

fn cut_short(source: &Source) -> VideoError {
    VideoError::new(
        &source.name,
        "the video is cut short",
        "copy it again, or save what is left with `ffmpeg -i IN -c copy OUT`",
    )
}

/// Goes through the whole file without decoding it, so that one that is cut short is refused before the long work.
/// `None` for a live source.
pub fn probe(source: &Source) -> Result<Option<Facts>, VideoError> {
    if source.is_live() {
        return Ok(None);
    }
    let mut found = Value::Null;
    ask(source, "-of json -show_streams -show_format", |stdout| {
        found = serde_json::from_reader(stdout).unwrap_or_default()
    })?;
    let of_kind = |kind| found["streams"].as_array().into_iter().flatten().filter(move |own| own["codec_type"] == kind);
    let Some(video) = of_kind("video").find(|own| own["disposition"]["attached_pic"] != 1) else {
        return Err(VideoError::new(&source.name, "it has no pictures", "name a video"));
    };
    let number = |value: &Value| value.as_f64().or_else(|| value.as_str()?.parse().ok());
    let ratio = |key: &str| {
        let (over, under) = video[key].as_str()?.split_once([':', '/'])?;
        Some(over.parse::<f64>().ok()? / under.parse::<f64>().ok()?).filter(|ratio| ratio.is_normal())
    };
    let [width, height] = ["width", "height"].map(|key| number(&video[key]).unwrap_or(0.0));
    let stretch = ratio("sample_aspect_ratio").unwrap_or(1.0);
    let turns = video["side_data_list"].as_array().into_iter().flatten().filter_map(|data| number(&data["rotation"]));
    let turn = turns.chain(number(&video["tags"]["rotate"])).next().unwrap_or(0.0);
    let size =
        if (turn.abs() % 180.0 - 90.0).abs() < 1.0 { [height / stretch, width] } else { [width * stretch, height] };
    let size = size.map(|side| side.round() as u32);

    let packets = Packets::of(source)?;
    if packets.shown == 0 || size.contains(&0) {
        return Err(VideoError::unreadable(&source.name, "it has no frames"));
    }
    let step = ratio("avg_frame_rate").or(ratio("r_frame_rate")).map_or(0.04, f64::recip);
    let span = if packets.lack_times { (packets.shown - 1) as f64 * step } else { packets.last - packets.first };
    let (counted, stated) = (number(&video["nb_frames"]).unwrap_or(0.0), number(&video["duration"]));
    // Frames that an editor left out, or that a recorder dropped, are counted too. They leave no gap at the end.
    let whole = if found["format"]["format_name"] == "avi" { counted * step } else { stated.unwrap_or(0.0) };
    if counted > packets.all as f64 && whole > packets.last_decoded.max(span) + 2.5 * step {
        return Err(cut_short(source));
    }
    // Frames that are stored out of order have each other's lengths, and only the header knows the end.
    let stated = stated.filter(|_| !packets.lack_times).map(|whole| whole - span).filter(|&length| length > 1e-4);
    let length = stated.or(packets.last_length).filter(|&length| length > 0.0).unwrap_or(step);
    let seconds = |seconds: f64| Duration::from_secs_f64(seconds.clamp(0.0, 1e7));
    let has_alpha = ["alpha_mode", "ALPHA_MODE"].iter().any(|tag| video["tags"][tag] == "1");
    let decoders = [("vp8", "libvpx"), ("vp9", "libvpx-vp9")];
    Ok(Some(Facts {
        size,
        frames: packets.shown,
        duration: seconds(span + length),
        last_frame: seconds(length),
        sounds: of_kind("audio").filter_map(|own| own["codec_name"].as_str().map(str::to_owned)).collect(),
        quirks: Quirks {
            is_hdr: matches!(video["color_transfer"].as_str(), Some("smpte2084" | "arib-std-b67")),
            is_interlaced: matches!(video["field_order"].as_str(), Some("tt" | "bb" | "tb" | "bt")),
            is_unnamed_hd: video["color_space"].as_str().is_none_or(|name| name == "unknown")
                && width.min(height) > 576.0,
            alpha_decoder: decoders
                .into_iter()
                .find(|(codec, _)| has_alpha && video["codec_name"] == *codec)
                .map(|(_, own)| own),
        },
    }))
}

/// What the stored frames say of themselves. Times are in seconds.
struct Packets {
    all: u64,
    /// Those that no edit list leaves out.
    shown: u64,
    lack_times: bool,
    first: f64,
    last: f64,
    last_length: Option<f64>,
    /// From the first that is decoded.
    last_decoded: f64,
}

impl Packets {
    fn of(source: &Source) -> Result<Self, VideoError> {
        let (first, last, mut start) = (f64::INFINITY, f64::NEG_INFINITY, None);
        let mut found = Self { all: 0, shown: 0, lack_times: false, first, last, last_length: None, last_decoded: 0.0 };
        ask(
            source,
            "-of csv=p=0 -select_streams V:0 -show_entries packet=pts_time,dts_time,duration_time,flags",
            |stdout| {
                for line in BufReader::new(stdout).lines().map_while(Result::ok) {
                    let [shown, decoded, length, flags, ..] = line.split(',').collect::<Vec<_>>()[..] else { continue };
                    found.all += 1;
                    if flags.contains('D') {
                        continue;
                    }
                    found.shown += 1;
                    found.last_decoded =
                        decoded.parse().map_or(found.last_decoded, |time: f64| time - *start.get_or_insert(time));
                    match shown.parse::<f64>() {
                        Ok(time) => {
                            found.last_length = if time > found.last { length.parse().ok() } else { found.last_length };
                            (found.first, found.last) = (found.first.min(time), found.last.max(time));
                        }
                        Err(_) => found.lack_times = true,
                    }
                }
            },
        )?;
        Ok(found)
    }
}
