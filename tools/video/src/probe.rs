//! What a video file holds, from ffprobe.

use std::io::{BufRead, BufReader, Read};
use std::time::Duration;

use serde_json::Value;

use crate::ffmpeg::{Ending, Process, command};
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
    /// Whether its light is of high dynamic range.
    pub is_hdr: bool,
    /// Whether it was stored in two fields.
    pub is_interlaced: bool,
}

fn ask(source: &Source, words: &str, read: impl FnOnce(&mut dyn Read)) -> Result<(), VideoError> {
    let mut asking = command("ffprobe", "error");
    let mut process = Process::start(asking.args(words.split(' ')).args(source.arguments()), &source.name, |_| {})?;
    if let Some(mut stdout) = process.child.stdout.take() {
        read(&mut stdout);
    }
    match process.wait() {
        Ending { errors, .. } if errors.iter().any(|said| SIGNS_OF_A_CUT.iter().any(|sign| said.contains(sign))) => {
            Err(cut_short(source))
        }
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
    ask(source, "-of json -show_streams", |stdout| found = serde_json::from_reader(stdout).unwrap_or_default())?;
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
    let mut size = [width * ratio("sample_aspect_ratio").unwrap_or(1.0), height].map(|side| side.round() as u32);
    let turns = video["side_data_list"].as_array().into_iter().flatten().filter_map(|data| number(&data["rotation"]));
    if turns.chain(number(&video["tags"]["rotate"])).next().is_some_and(|turn| (turn.abs() % 180.0 - 90.0).abs() < 1.0)
    {
        size.reverse();
    }

    let (mut frames, mut first, mut last, mut length) = (0, f64::INFINITY, f64::NEG_INFINITY, None);
    ask(source, "-of csv=p=0 -select_streams V:0 -show_entries packet=pts_time,duration_time,flags", |stdout| {
        for line in BufReader::new(stdout).lines().map_while(Result::ok) {
            // An edit list marks the frames that it leaves out with D.
            let [time, stays, flags, ..] = line.split(',').collect::<Vec<_>>()[..] else { continue };
            let time = time.parse().unwrap_or(f64::NAN);
            if !flags.contains('D') {
                length = if time > last { stays.parse::<f64>().ok() } else { length };
                (frames, first, last) = (frames + 1, first.min(time), last.max(time));
            }
        }
    })?;
    if frames == 0 || size.contains(&0) {
        return Err(VideoError::unreadable(&source.name, "it has no frames"));
    }
    let step = ratio("avg_frame_rate").or(ratio("r_frame_rate")).map_or(0.04, f64::recip);
    let span = if last > first { last - first } else { (frames - 1) as f64 * step };
    // Frames that are stored out of order have each other's lengths, and only the header knows the end.
    let stated = number(&video["duration"]).map(|whole| whole - span).filter(|&length| length > 1e-4);
    let length = stated.or(length).filter(|&length| length > 0.0).unwrap_or(step);
    let seconds = |seconds: f64| Duration::from_secs_f64(seconds.clamp(0.0, 1e7));
    Ok(Some(Facts {
        size,
        frames,
        duration: seconds(span + length),
        last_frame: seconds(length),
        sounds: of_kind("audio").filter_map(|own| own["codec_name"].as_str().map(str::to_owned)).collect(),
        is_hdr: matches!(video["color_transfer"].as_str(), Some("smpte2084" | "arib-std-b67")),
        is_interlaced: matches!(video["field_order"].as_str(), Some("tt" | "bb" | "tb" | "bt")),
    }))
}
