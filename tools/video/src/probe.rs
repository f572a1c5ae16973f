//! Finds out what a video file holds, through ffprobe.

use std::io::{BufRead, BufReader};
use std::process::ChildStdout;
use std::time::Duration;

use serde_json::Value;

use crate::error::VideoError;
use crate::ffmpeg::{self, Process, options};
use crate::source::{Source, has_video_signature};

/// How ffmpeg's demuxers say that a file ends early.
const TRUNCATION_MESSAGES: [&str; 4] =
    ["partial file", "ended prematurely", "moov atom not found", "Truncating packet"];
/// A file is cut short if its frames end more than this many frames before its header says.
const MISSING_FRAMES_MAX: f64 = 2.5;
/// For a video that states no frame rate: 25 frames a second.
const DEFAULT_FRAME_SECONDS: f64 = 0.04;
/// A header that leaves the last frame no more than this is not believed.
const LAST_FRAME_SECONDS_MIN: f64 = 1e-4;
/// Keeps the times of a damaged file within what a `Duration` holds.
const SECONDS_MAX: f64 = 1e7;
/// The most rows of standard-definition video.
const SD_ROWS_MAX: f64 = 576.0;

/// What is known of a video before it is decoded.
#[derive(Clone, Debug)]
#[non_exhaustive]
#[doc(alias = "Metadata")]
pub struct Facts {
    /// The width and height as shown: upright, and in square pixels.
    pub size: [u32; 2],
    /// How many frames the video has.
    pub frames: u64,
    /// From the start of the first frame to the end of the last.
    pub duration: Duration,
    /// How long the last frame stays.
    pub last_frame: Duration,
    /// The codec of each audio track.
    pub sounds: Vec<String>,
    pub(crate) quirks: Quirks,
}

/// What decoding must put right.
#[derive(Clone, Copy, Debug, Default)]
pub struct Quirks {
    pub is_hdr: bool,
    pub is_interlaced: bool,
    /// High definition that names no colour matrix. ffmpeg takes it for BT.601, where players take it for BT.709.
    pub is_untagged_hd: bool,
    /// The decoder to ask for if the video is a WebM with alpha, which ffmpeg's own decoders leave out.
    pub alpha_decoder: Option<&'static str>,
}

impl Quirks {
    fn of(stream: &Value) -> Self {
        let [width, height] = stored_size(stream);
        let is_untagged = stream["color_space"].as_str().is_none_or(|name| name == "unknown");
        let has_alpha = stream["tags"]["alpha_mode"] == "1" || stream["tags"]["ALPHA_MODE"] == "1";
        Self {
            is_hdr: matches!(stream["color_transfer"].as_str(), Some("smpte2084" | "arib-std-b67")),
            is_interlaced: matches!(stream["field_order"].as_str(), Some("tt" | "bb" | "tb" | "bt")),
            is_untagged_hd: is_untagged && width.min(height) > SD_ROWS_MAX,
            alpha_decoder: match stream["codec_name"].as_str() {
                Some("vp8") if has_alpha => Some("libvpx"),
                Some("vp9") if has_alpha => Some("libvpx-vp9"),
                _ => None,
            },
        }
    }
}

/// Goes through the whole file without decoding it, so that one that is cut short is refused before the long work.
/// `None` for a live source.
pub fn probe(source: &Source) -> Result<Option<Facts>, VideoError> {
    if source.is_live() {
        return Ok(None);
    }
    let read_json = |stdout| serde_json::from_reader(stdout).unwrap_or_default();
    let report: Value = run_ffprobe(source, "-of json -show_streams -show_format", read_json)?;
    // Cover art is a video stream too.
    let video = streams(&report, "video").find(|stream| stream["disposition"]["attached_pic"] != 1);
    let video = video.ok_or_else(|| VideoError::no_pictures(&source.name))?;
    let size = display_size(video);

    let list_packets = "-of csv=p=0 -select_streams V:0 -show_entries packet=pts_time,dts_time,duration_time,flags";
    let packets = run_ffprobe(source, list_packets, Packets::read)?;
    if packets.shown_count == 0 || size.contains(&0) {
        return Err(VideoError::unreadable(&source.name, "it has no frames"));
    }

    let frame_rate = ratio(&video["avg_frame_rate"]).or(ratio(&video["r_frame_rate"]));
    let frame_seconds = frame_rate.map_or(DEFAULT_FRAME_SECONDS, f64::recip);
    let last_frame_start = if packets.lack_times {
        (packets.shown_count - 1) as f64 * frame_seconds
    } else {
        packets.latest_time - packets.earliest_time
    };

    // The header also counts frames that an editor left out or a recorder dropped, but those leave no gap at the end.
    // So a file is cut short only if it lacks both frames and time.
    let stated_frames = number(&video["nb_frames"]).unwrap_or(0.0);
    let stated_seconds = number(&video["duration"]);
    let is_avi = report["format"]["format_name"] == "avi";
    let expected_seconds = if is_avi { stated_frames * frame_seconds } else { stated_seconds.unwrap_or(0.0) };
    let found_seconds = packets.decode_seconds.max(last_frame_start);
    if stated_frames > packets.count as f64 && expected_seconds > found_seconds + MISSING_FRAMES_MAX * frame_seconds {
        return Err(VideoError::truncated(&source.name));
    }

    // Frames that are stored out of order have each other's durations, and then only the header knows the end.
    let from_header = stated_seconds
        .map(|seconds| seconds - last_frame_start)
        .filter(|&seconds| !packets.lack_times && seconds > LAST_FRAME_SECONDS_MIN);
    let last_frame_seconds =
        from_header.or(packets.latest_duration).filter(|&seconds| seconds > 0.0).unwrap_or(frame_seconds);

    let duration = |seconds: f64| Duration::from_secs_f64(seconds.clamp(0.0, SECONDS_MAX));
    let audio_codecs = streams(&report, "audio").filter_map(|stream| stream["codec_name"].as_str());
    Ok(Some(Facts {
        size,
        frames: packets.shown_count,
        duration: duration(last_frame_start + last_frame_seconds),
        last_frame: duration(last_frame_seconds),
        sounds: audio_codecs.map(str::to_owned).collect(),
        quirks: Quirks::of(video),
    }))
}

/// Runs ffprobe with the options of a `query`, and returns what `parse` makes of its output.
fn run_ffprobe<T>(source: &Source, query: &str, parse: impl FnOnce(ChildStdout) -> T) -> Result<T, VideoError> {
    let mut command = ffmpeg::command("ffprobe", "error");
    command.args(options(query)).args(source.input_arguments());
    let mut process = Process::start(&mut command, &source.name)?;
    let parsed = parse(process.child.stdout.take().expect("its output is piped"));
    let outcome = process.wait();

    let reports_truncation = |error: &String| TRUNCATION_MESSAGES.iter().any(|message| error.contains(message));
    if outcome.errors.iter().any(reports_truncation) && has_video_signature(&source.name) {
        return Err(VideoError::truncated(&source.name));
    }
    if !outcome.is_success {
        return Err(VideoError::unreadable(&source.name, outcome.first_error()));
    }
    Ok(parsed)
}

fn streams<'a>(report: &'a Value, codec_type: &'a str) -> impl Iterator<Item = &'a Value> {
    array(&report["streams"]).iter().filter(move |stream| stream["codec_type"] == codec_type)
}

/// The items of an array, or none if `value` is absent.
fn array(value: &Value) -> &[Value] {
    value.as_array().map_or(&[], Vec::as_slice)
}

/// ffprobe writes some numbers as strings.
fn number(value: &Value) -> Option<f64> {
    value.as_f64().or_else(|| value.as_str()?.parse().ok())
}

/// A string such as `4:3` or `30000/1001`. ffprobe writes a zero in a ratio that it does not know.
fn ratio(value: &Value) -> Option<f64> {
    let (numerator, denominator) = value.as_str()?.split_once([':', '/'])?;
    let ratio = numerator.parse::<f64>().ok()? / denominator.parse::<f64>().ok()?;
    ratio.is_normal().then_some(ratio)
}

fn stored_size(stream: &Value) -> [f64; 2] {
    ["width", "height"].map(|key| number(&stream[key]).unwrap_or(0.0))
}

/// The size of a video stream once it is upright and in square pixels.
fn display_size(stream: &Value) -> [u32; 2] {
    let [width, height] = stored_size(stream);
    let pixel_aspect = ratio(&stream["sample_aspect_ratio"]).unwrap_or(1.0);
    let from_side_data = array(&stream["side_data_list"]).iter().find_map(|data| number(&data["rotation"]));
    let rotation_degrees = from_side_data.or(number(&stream["tags"]["rotate"])).unwrap_or(0.0);
    let is_sideways = (rotation_degrees.abs() % 180.0 - 90.0).abs() < 1.0;
    let size = if is_sideways { [height / pixel_aspect, width] } else { [width * pixel_aspect, height] };
    size.map(|side| side.round() as u32)
}

/// A summary of a video stream's packets, each of which holds one frame. Times are in seconds.
struct Packets {
    count: u64,
    /// How many packets no edit list leaves out. The fields below describe only these.
    shown_count: u64,
    /// Whether any packet has no presentation time.
    lack_times: bool,
    earliest_time: f64,
    latest_time: f64,
    /// The duration of the packet that is shown last.
    latest_duration: Option<f64>,
    /// From the first decoding time to the last.
    decode_seconds: f64,
}

impl Packets {
    /// Reads ffprobe's list, which has a line of presentation time, decoding time, duration and flags for each packet.
    fn read(list: ChildStdout) -> Self {
        let mut packets = Self {
            count: 0,
            shown_count: 0,
            lack_times: false,
            earliest_time: f64::INFINITY,
            latest_time: f64::NEG_INFINITY,
            latest_duration: None,
            decode_seconds: 0.0,
        };
        let mut first_decode_time = None;
        for line in BufReader::new(list).lines().map_while(Result::ok) {
            let fields: Vec<&str> = line.split(',').collect();
            let [time, decode_time, duration, flags, ..] = fields[..] else { continue };
            packets.count += 1;
            let is_discarded = flags.contains('D');
            if is_discarded {
                continue;
            }
            packets.shown_count += 1;
            if let Ok(decode_time) = decode_time.parse::<f64>() {
                packets.decode_seconds = decode_time - *first_decode_time.get_or_insert(decode_time);
            }
            let Ok(time) = time.parse::<f64>() else {
                packets.lack_times = true;
                continue;
            };
            if time > packets.latest_time {
                packets.latest_time = time;
                packets.latest_duration = duration.parse().ok();
            }
            packets.earliest_time = packets.earliest_time.min(time);
        }
        packets
    }
}
