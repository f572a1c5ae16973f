//! Video in and out, through ffmpeg.

use std::process::{Command, Stdio};

use impasto_benches::command::run;
use serde_json::Value;

use crate::studio::{Studio, color_near, difference};

/// Red on the left and blue on the right, at 10 frames a second.
const HALVES: &str = "-f lavfi -i color=0xc82820:s=96x64:r=10:d=0.6,drawbox=x=48:c=0x2040c8:t=fill";
const TONE: &str = "-f lavfi -i sine=d=0.6";
/// These tests are of the container, and the fewest strokes will do.
const QUICK: &str = "--style quick.toml";

fn studio() -> Studio {
    let studio = Studio::new();
    studio.write("quick.toml", "subject.chroma = 1\n[[layers]]\nspacing = 5");
    studio
}

struct Probed {
    size: [u64; 2],
    times: Vec<f64>,
    seconds: f64,
    sound: Option<Value>,
}

fn probe(studio: &Studio, name: &str) -> Probed {
    let words = "-v error -of json -show_streams -show_format -show_frames -i".split(' ');
    let found: Value =
        serde_json::from_str(&run(Command::new("ffprobe").args(words).arg(studio.path(name))).unwrap()).unwrap();
    let of_kind = |list: &str, key: &'static str, kind: &'static str| {
        found[list].as_array().unwrap().iter().filter(move |own| own[key] == kind)
    };
    let number = |value: &Value| value.as_str().unwrap().parse::<f64>().unwrap();
    Probed {
        size: ["width", "height"]
            .map(|key| of_kind("streams", "codec_type", "video").next().unwrap()[key].as_u64().unwrap()),
        times: of_kind("frames", "media_type", "video")
            .map(|frame| number(&frame["best_effort_timestamp_time"]))
            .collect(),
        seconds: number(&found["format"]["duration"]),
        sound: of_kind("streams", "codec_type", "audio").next().cloned(),
    }
}

fn first_frame(studio: &Studio, name: &str) -> image::RgbaImage {
    studio.ffmpeg(&format!("-i {name} -frames:v 1 first.png"));
    studio.picture("first.png")
}

fn is_near(found: [u32; 3], wanted: [u32; 3]) -> bool {
    found.into_iter().zip(wanted).all(|(found, wanted)| found.abs_diff(wanted) < 22)
}

fn assert_same_times(painted: &Probed, source: &Probed) {
    let is_same = source.times.iter().zip(&painted.times).all(|(a, b)| (a - b).abs() < 0.011);
    assert!(is_same && painted.times.len() >= source.times.len(), "{:?} and {:?}", painted.times, source.times);
    assert!((painted.seconds - source.seconds).abs() < 0.1, "{} and {}", painted.seconds, source.seconds);
}

#[test]
fn a_clip_keeps_its_colours_its_times_and_its_sound_in_each_container() {
    let studio = studio();
    studio.ffmpeg(&format!("{HALVES} {TONE} clip.mp4"));
    let source = probe(&studio, "clip.mp4");
    for (name, codec) in [("out.mp4", Some("aac")), ("out.webm", Some("opus")), ("out.gif", None)] {
        studio.run(&format!("render clip.mp4 -o {name} {QUICK}"));
        let (painted, frame) = (probe(&studio, name), first_frame(&studio, name));
        assert_same_times(&painted, &source);
        assert_eq!((painted.size, painted.times.len()), ([96, 64], 6));
        assert_eq!(painted.sound.as_ref().and_then(|sound| sound["codec_name"].as_str()), codec);
        let colors = [0.25, 0.75].map(|x| color_near(&frame, x, 0.5));
        assert!(is_near(colors[0], [200, 40, 32]) && is_near(colors[1], [32, 64, 200]), "{name}: {colors:?}");
    }
    studio.run(&format!("render clip.mp4 -o part.mp4 --time 0.2 --frames 2 {QUICK}"));
    let part = probe(&studio, "part.mp4");
    assert!(part.times.len() == 2 && part.sound.is_some() && (part.seconds - 0.2).abs() < 0.05, "{}", part.seconds);
    let info: Value = serde_json::from_str(&studio.run("info clip.mp4 --json")).unwrap();
    assert!(info["kind"] == "video" && info["frames"] == 6 && info["has_audio"] == true);
}

#[test]
fn a_phone_s_turn_an_odd_size_and_ten_bits_come_out_right() {
    let studio = studio();
    studio.ffmpeg(&format!("{HALVES} level.mp4"));
    // The track's matrix, as a phone writes it for a quarter turn clockwise.
    let mut bytes = std::fs::read(studio.path("level.mp4")).unwrap();
    let matrix = bytes.windows(4).position(|name| name == b"tkhd").unwrap() + 44;
    bytes[matrix..][..20].copy_from_slice([0, 1 << 16, 0, -1 << 16, 0].map(i32::to_be_bytes).as_flattened());
    studio.write("phone.mp4", bytes);
    studio.run(&format!("render phone.mp4 -o out.mp4 {QUICK}"));
    let (painted, frame) = (probe(&studio, "out.mp4"), first_frame(&studio, "out.mp4"));
    assert!(painted.size == [64, 96] && frame.dimensions() == (64, 96) && painted.sound.is_none());
    assert!(is_near(color_near(&frame, 0.5, 0.25), [200, 40, 32]));

    studio.ffmpeg(&format!("{HALVES} -vf scale=97:65,setsar=1 -c:v ffv1 -pix_fmt yuv444p10le odd.mkv"));
    studio.run(&format!("render odd.mkv -o out.webm {QUICK}"));
    let said = studio.command(&format!("render odd.mkv -o out.mp4 {QUICK}")).output().unwrap().stderr;
    assert!(String::from_utf8(said).unwrap().contains("even sides"));
    assert_eq!(["out.webm", "out.mp4"].map(|name| probe(&studio, name).size), [[97, 65], [98, 66]]);
    assert!(is_near(color_near(&first_frame(&studio, "out.webm"), 0.75, 0.5), [32, 64, 200]));
}

#[test]
fn a_variable_frame_rate_is_kept_unless_one_is_asked_for() {
    let studio = studio();
    studio.ffmpeg("-f lavfi -i testsrc2=s=96x64:r=30:d=1 -vf select='lt(n,3)+eq(n,10)+gt(n,26)' -vsync vfr uneven.mkv");
    let source = probe(&studio, "uneven.mkv");
    assert_eq!(source.times.len(), 7);
    for name in ["out.mp4", "out.webm"] {
        studio.run(&format!("render uneven.mkv -o {name} {QUICK}"));
        let painted = probe(&studio, name);
        assert_same_times(&painted, &source);
        assert!((painted.seconds - source.seconds).abs() < 1.0 / 30.0, "{name}: {}", painted.seconds);
    }
    assert_eq!(studio.frames(&format!("uneven.mkv --fps 10 {QUICK}")).len(), 10);
}

#[test]
fn a_long_frame_keeps_its_length_and_is_the_one_showing_at_a_time() {
    let studio = studio();
    studio.ffmpeg(&format!("{HALVES} -vf trim=end_frame=3,setpts='(N+14*gt(N,0))/10/TB' -vsync vfr first.gif"));
    studio.ffmpeg(&format!("{HALVES} -frames:v 3 -final_delay 150 last.gif"));
    for (input, output) in
        [("first.gif", "out.mp4"), ("first.gif", "out.gif"), ("last.gif", "out.mp4"), ("last.gif", "out.webm")]
    {
        studio.run(&format!("render {input} -o {output} {QUICK}"));
        let seconds = probe(&studio, output).seconds;
        assert!((seconds - 1.7).abs() < 0.03, "{input} to {output}: {seconds}");
    }
    studio.ffmpeg("-f lavfi -i color=red:s=96x64:r=1:d=3,drawbox=c=blue:t=fill:enable='gte(n,2)' slow.mp4");
    for (time, channel) in [("1.5", 0), ("2.5", 2)] {
        let frames = studio.frames(&format!("slow.mp4 --time {time} {QUICK}"));
        assert!(color_near(&frames[0], 0.5, 0.5)[channel] > 200, "at {time}");
    }
}

#[test]
fn pictures_that_start_after_their_sound_still_do() {
    let studio = studio();
    for name in ["late.ts", "late.mkv"] {
        studio.ffmpeg(&format!(
            "-itsoffset 0.5 {HALVES} -f lavfi -i sine=d=1.1 -vsync passthrough -c:v libx264 -c:a aac {name}"
        ));
        studio.run(&format!("render {name} -o out.mp4 {QUICK}"));
        let painted = probe(&studio, "out.mp4");
        assert!((painted.times[0] - 0.5).abs() < 0.05 && painted.sound.is_some(), "{name}: {:?}", painted.times);
    }
}

#[test]
fn hdr_unnamed_hd_and_transparent_video_keep_their_colours() {
    let studio = studio();
    let red = "-f lavfi -i color=0xc82820:s=1002x1200:d=0.04,format=rgb24";
    let to_hlg = "zscale=tin=bt709:pin=bt709:t=arib-std-b67:p=bt2020:m=bt2020nc:r=tv:npl=203,format=yuv420p10le";
    studio.ffmpeg(&format!("{red} -vf {to_hlg} -c:v ffv1 -color_trc arib-std-b67 hdr.mkv"));
    studio
        .ffmpeg(&format!("{red} -vf scale=out_color_matrix=bt709,format=yuv420p,setparams=colorspace=unknown hd.mp4"));
    for (name, tolerance) in [("hdr.mkv", 25), ("hd.mp4", 6)] {
        let found = color_near(&studio.render(&format!("{name} {QUICK} --set layers.0.opacity=0")), 0.5, 0.5);
        assert!(
            found.into_iter().zip([200, 40, 32]).all(|(found, wanted)| found.abs_diff(wanted) <= tolerance),
            "{name}: {found:?}"
        );
    }
    studio.save(
        "half.png",
        &image::RgbaImage::from_fn(96, 64, |x, _| image::Rgba([200, 40, 32, 255 * u8::from(x < 48)])),
    );
    studio.run(&format!("render half.png -o clear.webm {QUICK}"));
    let frame = &studio.frames(&format!("clear.webm {QUICK}"))[0];
    assert!(frame[(20, 30)][3] == 255 && frame[(80, 30)][3] == 0);
}

#[test]
fn a_still_clip_gives_identical_frames_through_a_pipe_too() {
    let studio = studio();
    studio.ffmpeg(&format!("{HALVES} clip.mkv"));
    let frames = studio.frames("clip.mkv");
    assert!(frames.len() == 6 && frames.iter().all(|frame| *frame == frames[0]));
    let clip = Stdio::from(std::fs::File::open(studio.path("clip.mkv")).unwrap());
    run(studio.command("render - -o piped/%d.png").stdin(clip)).unwrap();
    assert!(studio.picture("piped/5.png") == frames[5]);
}

#[test]
fn a_model_turns_in_a_video_with_its_transparency() {
    let studio = Studio::with_asset();
    studio.run("render ball.impasto -o turn.gif --size 64x48 --orbit 360 --frames 4 --fps 10 --background none");
    studio.ffmpeg("-i turn.gif -vsync passthrough turn-%d.png");
    let frames = ["turn-1.png", "turn-2.png"].map(|name| studio.picture(name));
    assert!(frames[1][(0, 0)][3] == 0 && frames[1][(32, 24)][3] == 255 && difference(&frames[0], &frames[1]) > 1.0);
    assert!((probe(&studio, "turn.gif").seconds - 0.4).abs() < 0.02);
}

#[test]
fn a_name_is_only_ever_a_file() {
    let studio = studio();
    studio.ffmpeg(&format!("{HALVES} {TONE} clip.mp4"));
    let (input, output) =
        if cfg!(windows) { ("-i é [1].mp4", "-y 100%.mp4") } else { ("-i concat:é [1].mp4", "-y pipe:100%.mp4") };
    std::fs::rename(studio.path("clip.mp4"), studio.path(input)).unwrap();
    run(studio.command(&format!("render {QUICK}")).args([&format!("--output={output}"), "--", input])).unwrap();
    assert!(probe(&studio, output).sound.is_some());
}

#[test]
fn what_is_cut_short_or_is_no_video_is_refused_at_once() {
    let studio = studio();
    let mut cases = Vec::new();
    for (name, options) in [("late.mp4", ""), ("early.mp4", "-movflags +faststart"), ("clip.mkv", ""), ("clip.avi", "")]
    {
        studio.ffmpeg(&format!("-f lavfi -i testsrc2=s=96x64:r=25:d=2 {options} {name}"));
        let bytes = std::fs::read(studio.path(name)).unwrap();
        studio.write(name, &bytes[..bytes.len() * 2 / 3]);
        cases.push((format!("render {name} -o x.mp4"), format!("{name}: the video is cut short")));
    }
    studio.ffmpeg(&format!("{TONE} sound.mp4"));
    studio.ffmpeg(&format!("{HALVES} whole.mp4"));
    studio.write("text.mov", "not a video");
    studio.write("photo.heic", b"\0\0\0\x18ftypheic\0\0\0\0");
    studio.assert_refuses(&cases.iter().map(|(words, said)| (words.as_str(), said.as_str())).collect::<Vec<_>>());
    studio.assert_refuses(&[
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
    let studio = studio();
    studio.ffmpeg(&format!("{HALVES} clip.mp4 %03d.png"));
    let bare = |words: &str| run(studio.command(words).env("PATH", studio.path("nowhere")));
    for words in ["render clip.mp4 -o x.png", "render %03d.png -o x.mp4"] {
        assert!(bare(words).unwrap_err().to_string().contains("install ffmpeg"), "{words}");
    }
    bare(&format!("render %03d.png -o out/%d.png {QUICK}")).unwrap();
    assert!(studio.path("out/5.png").exists() && !studio.path("x.mp4").exists());
}

#[test]
fn a_track_of_sound_that_cannot_be_decoded_does_not_take_the_first_with_it() {
    let studio = studio();
    studio.ffmpeg(&format!("{HALVES} {TONE} -map 0 -map 1 -map 1 -c:a:0 aac -c:a:1 mp2 -tag:a:1 .mp2 phone.mov"));
    let mut bytes = std::fs::read(studio.path("phone.mov")).unwrap();
    let tag = bytes.windows(4).rposition(|own| own == b".mp2").unwrap();
    bytes[tag..tag + 4].copy_from_slice(b"zzzz");
    studio.write("phone.mov", bytes);
    studio.run(&format!("render phone.mov -o out.mp4 {QUICK}"));
    assert!(probe(&studio, "out.mp4").sound.is_some());
}
