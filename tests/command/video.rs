//! Video in and out, through ffmpeg. These tests are of containers, times and colours, so their clips are narrow and
//! most have the fewest strokes.

use std::fs::File;
use std::process::Command;

use image::{Rgba, RgbaImage};
use impasto_benches::command::run;
use serde_json::Value;

use crate::support::{Color, TestDir, color_near, is_near, is_yellow, share_of_pixels};

/// An input for ffmpeg: six frames at 10 a second, [`RED`] above and [`BLUE`] below.
const HALVES: &str = "-f lavfi -i color=0xc82820:s=32x96:r=10:d=0.6,drawbox=y=48:c=0x2040c8:t=fill";
const RED: Color = [200, 40, 32];
const BLUE: Color = [32, 64, 200];
/// How far strokes and a lossy codec may together move a channel, of 255.
const COLOR_TOLERANCE: u32 = 21;
/// An input for ffmpeg: a sound as long as [`HALVES`].
const SOUND: &str = "-f lavfi -i sine=d=0.6";
/// The option for the style of [`dir_with_quick_style`].
const QUICK: &str = "--style quick.toml";

fn dir_with_quick_style() -> TestDir {
    let dir = TestDir::new();
    dir.write("quick.toml", "subject.chroma = 1\n[[layers]]\nspacing = 5");
    dir
}

/// What ffprobe finds in a video.
struct Probe {
    size: [u64; 2],
    /// When each frame is shown, in seconds.
    frame_times: Vec<f64>,
    seconds: f64,
    sound_codec: Option<String>,
}

fn probe(dir: &TestDir, name: &str) -> Probe {
    let mut ffprobe = Command::new("ffprobe");
    ffprobe.args("-v error -of json -show_streams -show_format -show_frames -i".split(' ')).arg(dir.path(name));
    let report: Value = serde_json::from_str(&run(&mut ffprobe).unwrap()).unwrap();

    let number = |text: &Value| text.as_str().unwrap().parse::<f64>().unwrap();
    let stream = |kind: &str| report["streams"].as_array().unwrap().iter().find(|stream| stream["codec_type"] == kind);
    let video = stream("video").unwrap();
    let frames = report["frames"].as_array().unwrap().iter().filter(|frame| frame["media_type"] == "video");
    Probe {
        size: ["width", "height"].map(|side| video[side].as_u64().unwrap()),
        frame_times: frames.map(|frame| number(&frame["best_effort_timestamp_time"])).collect(),
        seconds: number(&report["format"]["duration"]),
        sound_codec: stream("audio").map(|sound| sound["codec_name"].as_str().unwrap().into()),
    }
}

fn first_frame(dir: &TestDir, name: &str) -> RgbaImage {
    dir.ffmpeg(&format!("-i {name} -frames:v 1 first.png"));
    dir.picture("first.png")
}

#[track_caller]
fn assert_color(frame: &RgbaImage, [x, y]: [f32; 2], wanted: Color) {
    let found = color_near(frame, x, y);
    assert!(is_near(found, wanted, COLOR_TOLERANCE), "{found:?} is not {wanted:?}");
}

#[track_caller]
fn assert_same_times(painted: &Probe, source: &Probe) {
    /// A GIF counts time in hundredths of a second.
    const TOLERANCE: f64 = 0.011;
    let both = format!("{:?} and {:?}", painted.frame_times, source.frame_times);
    assert!(painted.frame_times.len() >= source.frame_times.len(), "{both}");
    for (painted_time, source_time) in painted.frame_times.iter().zip(&source.frame_times) {
        assert!((painted_time - source_time).abs() < TOLERANCE, "{both}");
    }
    assert!((painted.seconds - source.seconds).abs() < 0.1, "{} and {}", painted.seconds, source.seconds);
}

#[test]
fn a_clip_keeps_its_colours_its_times_and_its_sound_in_each_container() {
    let dir = dir_with_quick_style();
    dir.ffmpeg(&format!("{HALVES} {SOUND} clip.mp4"));
    let source = probe(&dir, "clip.mp4");
    for (name, sound_codec) in [("out.mp4", Some("aac")), ("out.webm", Some("opus")), ("out.gif", None)] {
        dir.run(&format!("render clip.mp4 -o {name} {QUICK}"));
        let painted = probe(&dir, name);
        assert_same_times(&painted, &source);
        assert_eq!(painted.size, [32, 96]);
        assert_eq!(painted.frame_times.len(), 6);
        assert_eq!(painted.sound_codec.as_deref(), sound_codec);
        let frame = first_frame(&dir, name);
        assert_color(&frame, [0.5, 0.25], RED);
        assert_color(&frame, [0.5, 0.75], BLUE);
    }

    dir.run(&format!("render clip.mp4 -o part.mp4 --time 0.2 --frames 2 {QUICK}"));
    let part = probe(&dir, "part.mp4");
    assert_eq!(part.frame_times.len(), 2);
    assert!(part.sound_codec.is_some());
    assert!((part.seconds - 0.2).abs() < 0.05, "{}", part.seconds);

    let info = dir.info("clip.mp4");
    assert_eq!(info["kind"], "video");
    assert_eq!(info["frames"], 6);
    assert_eq!(info["has_audio"], true);
}

#[test]
fn a_duration_is_counted_at_the_rate_of_the_video() {
    let dir = dir_with_quick_style();
    dir.ffmpeg("-f lavfi -i testsrc=size=32x96:rate=4:duration=3 -pix_fmt yuv420p clip.mp4");
    assert_eq!(dir.frames(&format!("clip.mp4 --time 0:01 --duration 0.75 {QUICK}")).len(), 3);
}

#[test]
fn a_phone_s_turn_an_odd_size_and_ten_bits_come_out_right() {
    /// From the name of an MP4's track header to its matrix.
    const MATRIX_OFFSET: usize = 44;
    /// The start of the matrix that a phone writes for a quarter turn clockwise, in 16.16 fixed point.
    const QUARTER_TURN: [i32; 5] = [0, 1 << 16, 0, -1 << 16, 0];
    let dir = dir_with_quick_style();
    dir.ffmpeg(&format!("{HALVES} -vf transpose=cclock -frames:v 2 sideways.mp4"));
    let mut bytes = dir.read("sideways.mp4");
    let matrix = bytes.windows(4).position(|name| name == b"tkhd").unwrap() + MATRIX_OFFSET;
    bytes[matrix..][..size_of_val(&QUARTER_TURN)].copy_from_slice(QUARTER_TURN.map(i32::to_be_bytes).as_flattened());
    dir.write("phone.mp4", bytes);
    dir.run(&format!("render phone.mp4 -o out.mp4 {QUICK}"));
    let painted = probe(&dir, "out.mp4");
    assert_eq!(painted.size, [32, 96]);
    assert_eq!(painted.sound_codec, None);
    let frame = first_frame(&dir, "out.mp4");
    assert_eq!(frame.dimensions(), (32, 96));
    assert_color(&frame, [0.5, 0.25], RED);

    dir.ffmpeg(&format!("{HALVES} -vf scale=33:97,setsar=1 -frames:v 2 -c:v ffv1 -pix_fmt yuv444p10le odd.mkv"));
    dir.run(&format!("render odd.mkv -o out.webm {QUICK}"));
    assert_eq!(probe(&dir, "out.webm").size, [33, 97]);
    assert_color(&first_frame(&dir, "out.webm"), [0.5, 0.75], BLUE);
    assert!(dir.warnings(&format!("render odd.mkv -o out.mp4 {QUICK}")).contains("even sides"));
    assert_eq!(probe(&dir, "out.mp4").size, [34, 98]);
}

#[test]
fn a_variable_frame_rate_is_kept_unless_one_is_asked_for() {
    let dir = dir_with_quick_style();
    // Of a second's 30 frames, this keeps the first three, the eleventh and the last three.
    dir.ffmpeg("-f lavfi -i testsrc2=s=32x96:r=30:d=1 -vf select='lt(n,3)+eq(n,10)+gt(n,26)' -vsync vfr uneven.mkv");
    let source = probe(&dir, "uneven.mkv");
    assert_eq!(source.frame_times.len(), 7);
    for name in ["out.mp4", "out.webm"] {
        dir.run(&format!("render uneven.mkv -o {name} {QUICK}"));
        let painted = probe(&dir, name);
        assert_same_times(&painted, &source);
        assert!((painted.seconds - source.seconds).abs() < 1.0 / 30.0, "{name}: {}", painted.seconds);
    }
    assert_eq!(dir.frames(&format!("uneven.mkv --fps 5 {QUICK}")).len(), 5);
}

#[test]
fn a_long_frame_keeps_its_length_and_is_the_one_showing_at_a_time() {
    let dir = dir_with_quick_style();
    // Each has three frames, of which the first or the last stays for 1.5 seconds.
    dir.ffmpeg(&format!("{HALVES} -vf trim=end_frame=3,setpts='(N+14*gt(N,0))/10/TB' -vsync vfr first.gif"));
    dir.ffmpeg(&format!("{HALVES} -frames:v 3 -final_delay 150 last.gif"));
    for (input, output) in
        [("first.gif", "out.mp4"), ("first.gif", "out.gif"), ("last.gif", "out.mp4"), ("last.gif", "out.webm")]
    {
        dir.run(&format!("render {input} -o {output} {QUICK}"));
        let seconds = probe(&dir, output).seconds;
        assert!((seconds - 1.7).abs() < 0.03, "{input} to {output}: {seconds}");
    }

    // Two red frames and a blue one, of a second each.
    dir.ffmpeg("-f lavfi -i color=red:s=32x96:r=1:d=3,drawbox=c=blue:t=fill:enable='gte(n,2)' slow.mp4");
    for (time, strong_channel) in [("1.5", 0), ("2.5", 2)] {
        let frames = dir.frames(&format!("slow.mp4 --time {time} {QUICK}"));
        assert!(color_near(&frames[0], 0.5, 0.5)[strong_channel] > 200, "at {time}");
    }
}

#[test]
fn pictures_that_start_after_their_sound_still_do() {
    let dir = dir_with_quick_style();
    let encoding = "-vsync passthrough -c:v libx264 -c:a aac";
    for name in ["late.ts", "late.mkv"] {
        dir.ffmpeg(&format!("-itsoffset 0.5 {HALVES} -f lavfi -i sine=d=1.1 {encoding} {name}"));
        dir.run(&format!("render {name} -o out.mp4 {QUICK}"));
        let painted = probe(&dir, "out.mp4");
        assert!((painted.frame_times[0] - 0.5).abs() < 0.05, "{name}: {:?}", painted.frame_times);
        assert!(painted.sound_codec.is_some(), "{name}");
    }
}

#[test]
fn hdr_unnamed_hd_and_transparent_video_keep_their_colours() {
    let dir = dir_with_quick_style();
    // A video that names no colour matrix is taken for BT.709 only if it is as large as this.
    let large_red = "-f lavfi -i color=0xc82820:s=1002x1200:d=0.04,format=rgb24";
    let to_hlg = "zscale=tin=bt709:pin=bt709:t=arib-std-b67:p=bt2020:m=bt2020nc:r=tv:npl=203,format=yuv420p10le";
    let to_unnamed_bt709 = "scale=out_color_matrix=bt709,format=yuv420p,setparams=colorspace=unknown";
    dir.ffmpeg(&format!("{large_red} -vf {to_hlg} -c:v ffv1 -color_trc arib-std-b67 hdr.mkv"));
    dir.ffmpeg(&format!("{large_red} -vf {to_unnamed_bt709} hd.mp4"));
    for (name, tolerance) in [("hdr.mkv", 25), ("hd.mp4", 6)] {
        let found = color_near(&dir.thumbnail(&format!("{name} {QUICK} --set layers.0.opacity=0")), 0.5, 0.5);
        assert!(is_near(found, RED, tolerance), "{name}: {found:?}");
    }

    dir.save("half.png", &RgbaImage::from_fn(32, 96, |_, y| Rgba([200, 40, 32, if y < 48 { 255 } else { 0 }])));
    dir.run(&format!("render half.png -o clear.webm {QUICK}"));
    let frame = &dir.frames(&format!("clear.webm {QUICK}"))[0];
    assert_eq!(frame[(16, 20)][3], 255);
    assert_eq!(frame[(16, 80)][3], 0);
}

#[test]
fn a_still_clip_gives_identical_frames_through_a_pipe_too() {
    let dir = TestDir::new();
    dir.ffmpeg(&format!("{HALVES} clip.mkv"));
    let frames = dir.frames("clip.mkv");
    assert_eq!(frames.len(), 6);
    assert!(frames.iter().all(|frame| *frame == frames[0]));

    let clip = File::open(dir.path("clip.mkv")).unwrap();
    run(dir.command("render - -o piped/%d.png").stdin(clip)).unwrap();
    assert!(dir.picture("piped/5.png") == frames[5]);
}

#[test]
fn a_model_turns_in_a_video_with_its_transparency() {
    let dir = TestDir::with_asset();
    dir.run("render ball.impasto -o turn.gif --size 32x64 --yaw 0 --orbit 360 --frames 4 --fps 10 --background none");
    assert!((probe(&dir, "turn.gif").seconds - 0.4).abs() < 0.02);
    dir.ffmpeg("-i turn.gif -vsync passthrough turn-%d.png");
    let frames = [1, 2, 3, 4].map(|number| dir.picture(&format!("turn-{number}.png")));
    assert_eq!(frames[1][(0, 0)][3], 0);
    assert_eq!(frames[1][(16, 32)][3], 255);

    // The ball's yellow stripe faces the camera after a quarter turn, and is hidden after three.
    let yellow = frames.each_ref().map(|frame| share_of_pixels(frame, is_yellow));
    assert!(yellow[1] > 0.02 && yellow[3] < 0.2 * yellow[1], "{yellow:?}");
}

#[test]
fn a_name_is_only_ever_a_file() {
    let dir = dir_with_quick_style();
    dir.ffmpeg(&format!("{HALVES} {SOUND} clip.mp4"));
    // ffmpeg would take these for options, protocols or patterns. Windows allows no colon in a name.
    let [input, output] =
        if cfg!(windows) { ["-i é [1].mp4", "-y 100%.mp4"] } else { ["-i concat:é [1].mp4", "-y pipe:100%.mp4"] };
    std::fs::rename(dir.path("clip.mp4"), dir.path(input)).unwrap();
    run(dir.command(&format!("render {QUICK}")).args([&format!("--output={output}"), "--", input])).unwrap();
    assert!(probe(&dir, output).sound_codec.is_some());
}

#[test]
fn what_is_cut_short_or_is_no_video_is_refused_at_once() {
    let dir = TestDir::new();
    // An MP4 has its index at its end, or with `faststart` at its start.
    for (name, options) in [("late.mp4", ""), ("early.mp4", "-movflags +faststart"), ("clip.mkv", ""), ("clip.avi", "")]
    {
        dir.ffmpeg(&format!("-f lavfi -i testsrc2=s=96x64:r=25:d=2 {options} {name}"));
        let bytes = dir.read(name);
        dir.write(name, &bytes[..bytes.len() * 2 / 3]);
        dir.assert_refuses(&[(&format!("render {name} -o x.mp4"), &format!("{name}: the video is cut short"))]);
    }

    dir.ffmpeg(&format!("{SOUND} sound.mp4"));
    dir.ffmpeg(&format!("{HALVES} whole.mp4"));
    dir.write("text.mov", "not a video");
    dir.write("photo.heic", b"\0\0\0\x18ftypheic\0\0\0\0");
    dir.assert_refuses(&[
        ("render sound.mp4 -o x.mp4", "sound.mp4: it has no pictures"),
        ("render text.mov -o x.mp4", "text.mov: ffmpeg cannot read it"),
        ("render photo.heic -o x.png", "photo.heic: it cannot be read as a picture"),
        ("render absent.mp4 -o x.mp4", "absent.mp4: cannot be read"),
        ("render whole.mp4 -o whole.mp4", "this is an input too"),
        ("render whole.mp4 -o x.mp4 --time 9", "it ends before --time"),
        ("bake whole.mp4 -o x.impasto", "a video is not baked"),
    ]);
}

#[test]
fn without_ffmpeg_the_message_says_so_and_numbered_pictures_work() {
    let dir = dir_with_quick_style();
    dir.ffmpeg(&format!("{HALVES} clip.mp4 %03d.png"));
    let run_without_ffmpeg = |arguments: &str| run(dir.command(arguments).env("PATH", dir.path("nowhere")));
    for arguments in ["render clip.mp4 -o x.png", "render %03d.png -o x.mp4"] {
        assert!(run_without_ffmpeg(arguments).unwrap_err().to_string().contains("install ffmpeg"), "{arguments}");
    }
    assert!(!dir.path("x.mp4").exists());

    run_without_ffmpeg(&format!("render %03d.png -o out/%d.png {QUICK}")).unwrap();
    assert_eq!(dir.list("out").len(), 6);
}

#[test]
fn a_track_of_sound_that_cannot_be_decoded_does_not_take_the_first_with_it() {
    let dir = dir_with_quick_style();
    dir.ffmpeg(&format!("{HALVES} {SOUND} -map 0 -map 1 -map 1 -c:a:0 aac -c:a:1 mp2 -tag:a:1 .mp2 phone.mov"));
    // The second track gets the tag of a codec that does not exist.
    let mut bytes = dir.read("phone.mov");
    let tag = bytes.windows(4).rposition(|name| name == b".mp2").unwrap();
    bytes[tag..tag + 4].copy_from_slice(b"zzzz");
    dir.write("phone.mov", bytes);
    dir.run(&format!("render phone.mov -o out.mp4 {QUICK}"));
    assert!(probe(&dir, "out.mp4").sound_codec.is_some());
}
