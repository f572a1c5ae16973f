//! `impasto render`: stills, frame sequences and videos, with no display.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow, ensure};
use impasto_bake::Progress;
use impasto_formats::scene::Pose;
use impasto_player::{CameraPath, Easel, Graphics, Output, Show, number_in};
use impasto_render::Camera;
use impasto_video::{Container, Reading};
use serde_json::json;

use crate::clock::{Clock, parse_seconds};
use crate::film::Film;
use crate::numbering::Numbering;
use crate::progress::{Bar, warn};
use crate::reel::{Reel, USUAL_FPS};
use crate::subject::{Cast, Subject};
use crate::workshop::rows_for;

pub const GPU_LOST: &str = "the GPU stopped answering; try a smaller --size, or update its driver";
/// The length of a move that nothing else gives one.
const USUAL_FRAMES: u64 = 120;

#[derive(clap::Parser)]
pub struct Arguments {
    /// X.png, X.jpg, X.mp4, X.webm, X.gif, or numbered pictures such as DIR/%04d.png
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// How many frames to paint [default: all of a video, a clip or a camera path, 120 of a move, or else 1]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=1_000_000))]
    frames: Option<u64>,
    /// Or how long to paint for, in seconds or as M:SS
    #[arg(long, value_name = "S", conflicts_with = "frames", value_parser = parse_seconds)]
    duration: Option<f64>,
    /// Frames in a second [default: a video's own, or 30]
    #[arg(long, value_name = "N", value_parser = number_in(0.01, 1000.0))]
    fps: Option<f64>,
    /// Starts this far into a video, a clip or a camera path, in seconds or as M:SS
    #[arg(long, value_name = "S", value_parser = parse_seconds)]
    time: Option<f64>,
    /// Turns this far over the frames. The last stops one step short, so that 360 loops
    #[arg(long, value_name = "DEG", allow_negative_numbers = true, value_parser = number_in(-1e6, 1e6))]
    orbit: Option<f64>,
    /// Moves geometrically from --zoom to this over the frames
    #[arg(long, value_name = "Z", value_parser = number_in(0.01, 1e4))]
    zoom_to: Option<f64>,
    /// Paints N by N samples for each pixel
    #[arg(long, value_name = "N", default_value = "1", value_parser = clap::value_parser!(u32).range(1..=4))]
    supersample: u32,
    /// Writes each frame's strokes and time, and the bytes of asset read
    #[arg(long, value_name = "X.json")]
    stats: Option<PathBuf>,
    #[command(flatten)]
    pub subject: Subject,
}

/// How long the work is, and how its camera moves.
struct Plan {
    /// `None` for all of a video.
    frames: Option<u64>,
    /// The frames over which the camera moves.
    span: u64,
    orbit: f64,
    start: Duration,
}

impl Arguments {
    /// Those that were asked for, by their number or by their time at the video's mean rate.
    fn frames(&self, reel: Option<&Reel>) -> Option<u64> {
        let facts = reel.filter(|reel| !reel.is_still()).and_then(Reel::facts);
        let own = facts.map(|facts| facts.frames as f64 / facts.duration.as_secs_f64()).filter(|own| own.is_finite());
        let fps = self.fps.or(own).unwrap_or(USUAL_FPS);
        self.frames.or(self.duration.map(|seconds| ((seconds * fps).round() as u64).max(1)))
    }

    fn moves(&self) -> bool {
        self.orbit.is_some() || self.zoom_to.is_some()
    }

    fn is_still(&self) -> bool {
        Container::of(&self.output).is_none() && Numbering::of(&self.output).is_none()
    }

    /// A scene's own time is that of a still, and a film of it starts at the start.
    fn reading(&self, cast: &Cast) -> Reading {
        let start = Duration::from_secs_f64(self.time.unwrap_or(if self.is_still() { cast.scene.time } else { 0.0 }));
        Reading { start, rate: self.fps, rows_max: cast.workshop.rows_max.max(rows_for(self.zoom_to.unwrap_or(1.0))) }
    }

    fn plan(&self, reel: Option<&Reel>, show: &Show, reading: Reading) -> Plan {
        let (is_video, flows) = (Container::of(&self.output).is_some(), show.flows());
        let left = show.path_duration().map(|end| end.saturating_sub(reading.start));
        let clip = left.or(show.duration()).map(|clip| clip.as_secs_f64() * self.fps.unwrap_or(USUAL_FPS));
        let (mut orbit, film) = (self.orbit.unwrap_or(0.0), reel.filter(|reel| !reel.is_still()));
        let frames = match (self.frames(reel), clip.map(|frames| frames.max(1.0))) {
            (Some(frames), _) => Some(frames),
            _ if self.is_still() => Some(1),
            _ if film.is_some() => None,
            // A whole number of rounds, so that it loops.
            (_, Some(clip)) if self.moves() && left.is_none() => {
                Some(((USUAL_FRAMES as f64 / clip).ceil() * clip).round() as u64)
            }
            (_, Some(clip)) => Some(clip.round() as u64),
            _ if self.moves() || (is_video && flows) => Some(USUAL_FRAMES),
            // A video of a model that stands still is a turntable.
            _ if is_video && !show.scene.objects.is_empty() && show.picture_aspect().is_none() => {
                orbit = 360.0;
                Some(USUAL_FRAMES)
            }
            _ => Some(1),
        };
        Plan {
            frames,
            span: frames.or(film.and_then(|film| film.count(reading))).unwrap_or(USUAL_FRAMES),
            orbit,
            start: reading.start,
        }
    }

    /// A still with no `--time` has the scene's own view, if that is given.
    fn path(&self, show: &Show, aspect: f64) -> Option<CameraPath> {
        show.path(aspect).filter(|_| !self.is_still() || self.time.is_some() || show.scene.camera == Pose::default())
    }

    /// Adds the moves of the options to a `camera`.
    fn moved(&self, mut camera: Camera, plan: &Plan, frame: u64) -> Camera {
        let last = (plan.span - 1).max(1);
        camera.yaw += plan.orbit * frame as f64 / plan.span as f64;
        camera.zoom *= self.zoom_to.map_or(1.0, |goal| goal / camera.zoom).powf(frame.min(last) as f64 / last as f64);
        camera
    }
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let mut cast = arguments.subject.cast(arguments.orbit.is_some())?;
    let inputs = &cast.files;
    // A move needs more than one picture, and numbered ones may run to any length.
    let wanted = (arguments.moves() && arguments.is_still()).then_some(USUAL_FRAMES);
    let mut film = Film::prepare(&arguments.output, arguments.frames(cast.reel()).or(wanted), inputs)?;
    if let Film::Pictures(pictures) = &mut film {
        pictures.dpi = arguments.subject.look.dpi();
    }
    let is_output = |path: &PathBuf| std::path::absolute(path).ok() == std::path::absolute(&arguments.output).ok();
    ensure!(
        !arguments.stats.iter().any(is_output),
        "{}: --stats would replace it; give that another name",
        arguments.output.display()
    );
    let stats_file = arguments.stats.as_deref().map(|path| Output::create_apart_from(path, inputs)).transpose()?;
    cast.workshop.outputs = film.replaces().into_iter().chain(arguments.stats.clone()).collect();
    let (reel, reading, footage) = (cast.reel(), arguments.reading(&cast), &cast.scene.footage);
    let graphics = Graphics::headless()?;
    let mut show = cast.load()?;
    if arguments.is_still() && !cast.is_from_file {
        show.stage_at(reading.start);
    }
    let (first, mut later) = reel.map(|reel| reel.frames(footage.as_ref(), reading)).transpose()?.unzip();
    later.take_if(|_| reel.is_some_and(Reel::is_still));

    let plan = arguments.plan(reel, &show, reading);
    let size = film.fitted(show.size(first.as_ref().map(|first| first.size), true));
    let aspect = f64::from(size[0]) / f64::from(size[1]);
    let (camera, path) = (show.camera(aspect, plan.orbit), arguments.path(&show, aspect));
    let start = first.as_ref().filter(|_| later.is_some()).map(|first| first.time);
    let mut clock = Clock::new(start, reel.and_then(Reel::facts), reading);
    let format = wgpu::TextureFormat::Rgba8Unorm;
    let mut painter = Easel::new(&graphics, format, &show, first.map(|first| first.image).as_ref())?.painter;

    let bar = Bar::new();
    bar.begin("painting", plan.frames.or(reel.and_then(|reel| reel.count(reading))).unwrap_or(0));
    let (mut records, mut is_crowded, mut has_more) = (Vec::new(), false, false);
    for frame in 0.. {
        let (start, time) = (Instant::now(), plan.start + clock.now);
        let camera = arguments.moved(path.as_ref().map_or(camera, |path| path.at(time.as_secs_f64())), &plan, frame);
        let mut is_first = true;
        let count_tile = |tiles: usize| {
            if plan.frames == Some(1) && std::mem::take(&mut is_first) {
                bar.begin("painting", tiles as u64);
            }
            bar.advance((plan.frames == Some(1)).into());
        };
        let pixels = painter.picture(&show.shot(camera, time), size, arguments.supersample, count_tile);
        let painted = pixels.with_context(|| show.model_files())?.zip(painter.stats());
        graphics.check()?;
        let (pixels, stats) = painted.ok_or(anyhow!(GPU_LOST))?;
        let (strokes, ms) = (stats.strokes_by_layer.iter().sum::<u32>(), start.elapsed().as_secs_f64() * 1e3);
        let record = |_| json!({ "strokes": strokes, "ms": ms, "layers": stats.strokes_by_layer, "cut": stats.is_cut });
        records.extend(stats_file.as_ref().map(record));
        is_crowded |= stats.is_crowded;

        let next = later.as_mut().and_then(Iterator::next).transpose()?;
        film.add(frame, clock.tick(next.as_ref().map(|next| next.time)), pixels, size)?;
        bar.advance(1);
        has_more = next.is_some();
        match (next, reel) {
            _ if plan.frames == Some(frame + 1) => break,
            (Some(next), _) => painter.show(&next.image),
            (None, Some(reel)) if !reel.is_still() => {
                warn(plan.frames.map(|_| format!("{footage}: it ends after {} frames", frame + 1)).as_slice());
                break;
            }
            _ => {}
        }
    }
    bar.begin("finishing", 0);
    drop(later);
    film.finish(clock.now, reel.and_then(|reel| reel.sound(reading.start, has_more)))?;
    drop(bar);
    if is_crowded {
        warn(&["a frame's strokes were made broader to fit the style's `budget`".into()]);
    }
    if let Some(file) = stats_file {
        let stats = json!({ "frames": records, "bytes_read": painter.bytes_read(), "gpu": graphics.name() });
        file.commit_with(format!("{stats:#}\n").as_bytes())?;
    }
    crate::say(&arguments.output.display().to_string())
}
