//! `impasto render`: stills, frame sequences and videos, with no display.

use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow};
use impasto_bake::Progress;
use impasto_player::{Graphics, number_in};
use impasto_render::{Model, Shot, read_pixels};
use impasto_video::{Container, Reading};
use serde_json::json;

use crate::bake::warn;
use crate::cache;
use crate::clock::Clock;
use crate::film::Film;
use crate::numbering::Numbering;
use crate::output::Output;
use crate::progress::Bar;
use crate::reel::{Reel, USUAL_FPS};
use crate::subject::{Subject, rows_for};

const GPU_LOST: &str = "the GPU stopped answering; try a smaller --size, or update its driver";
/// The length of a move that nothing else gives one.
const USUAL_FRAMES: u64 = 120;

#[derive(clap::Parser)]
pub struct Arguments {
    /// X.png, X.jpg, X.mp4, X.webm, X.gif, or numbered pictures such as DIR/%04d.png
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// How many frames to paint [default: all of a video or a clip, 120 of a move, or else 1]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u64).range(1..=1_000_000))]
    frames: Option<u64>,
    /// Frames in a second [default: a video's own, or 30]
    #[arg(long, value_name = "N", value_parser = number_in(0.01, 1000.0))]
    fps: Option<f64>,
    /// Starts this many seconds into a video or a clip
    #[arg(long, value_name = "S", default_value = "0", value_parser = number_in(0.0, 1e6))]
    time: f64,
    /// Turns this far over the frames. The last stops one step short, so that 360 loops
    #[arg(long, value_name = "DEG", allow_negative_numbers = true, value_parser = number_in(-1e6, 1e6))]
    orbit: Option<f64>,
    /// Moves geometrically from --zoom to this over the frames
    #[arg(long, value_name = "Z", value_parser = number_in(0.01, 1e4))]
    zoom_to: Option<f64>,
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
}

impl Arguments {
    fn moves(&self) -> bool {
        self.orbit.is_some() || self.zoom_to.is_some()
    }

    fn is_still(&self) -> bool {
        Container::of(&self.output).is_none() && Numbering::of(&self.output).is_none()
    }

    fn reading(&self) -> Reading {
        let rows_max = rows_for(self.subject.look.zoom().max(self.zoom_to.unwrap_or(1.0)));
        Reading { start: Duration::from_secs_f64(self.time), rate: self.fps, rows_max }
    }

    fn plan(&self, reel: Option<&Reel>, model: Option<&Model>, flows: bool) -> Plan {
        let is_video = Container::of(&self.output).is_some();
        let clip = model.and_then(Model::duration).map(|clip| clip.as_secs_f64() * self.fps.unwrap_or(USUAL_FPS));
        let (mut orbit, film) = (self.orbit.unwrap_or(0.0), reel.filter(|reel| !reel.is_still()));
        let frames = match (self.frames, clip.map(|frames| frames.max(1.0))) {
            (Some(frames), _) => Some(frames),
            _ if self.is_still() => Some(1),
            _ if film.is_some() => None,
            // A whole number of rounds, so that it loops.
            (_, Some(clip)) if self.moves() => Some(((USUAL_FRAMES as f64 / clip).ceil() * clip).round() as u64),
            (_, Some(clip)) => Some(clip.round() as u64),
            _ if self.moves() || (is_video && flows) => Some(USUAL_FRAMES),
            // A video of a model that stands still is a turntable.
            _ if is_video && model.is_some_and(|model| model.manifest().picture.is_none()) => {
                orbit = 360.0;
                Some(USUAL_FRAMES)
            }
            _ => Some(1),
        };
        Plan {
            frames,
            span: frames.or(film.and_then(|film| film.count(self.reading()))).unwrap_or(USUAL_FRAMES),
            orbit,
        }
    }

    fn shot_at(&self, first: Shot, plan: &Plan, frame: u64, time: Duration) -> Shot {
        let (mut shot, last) = (first, (plan.span - 1).max(1));
        shot.camera.yaw += plan.orbit * frame as f64 / plan.span as f64;
        let growth = self.zoom_to.map_or(1.0, |last| last / first.camera.zoom);
        shot.camera.zoom *= growth.powf(frame.min(last) as f64 / last as f64);
        shot.time = self.reading().start + time;
        shot
    }
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let (subject, reading) = (&arguments.subject, arguments.reading());
    let cast = subject.cast(arguments.orbit.is_some())?;
    let (reel, inputs) = (cast.footage.as_ref().map(|(reel, _)| reel), subject.files(&cast)?);
    // A move needs more than one picture, and numbered ones may run to any length.
    let wanted = (arguments.moves() && arguments.is_still()).then_some(USUAL_FRAMES);
    let mut film = Film::prepare(&arguments.output, arguments.frames.or(wanted), &inputs)?;
    let stats_file = arguments.stats.as_deref().map(|path| Output::create_apart_from(path, &inputs)).transpose()?;
    let graphics = Graphics::headless()?;
    let look = subject.look.look(cache::pam_for)?;
    let mut model = cast.has_model.then(|| subject.model()).transpose()?;
    model.iter_mut().filter(|_| arguments.is_still()).for_each(|model| model.stage_at(reading.start));
    let (first, mut later) = cast.footage.as_ref().map(|(reel, name)| reel.frames(name, reading)).transpose()?.unzip();
    later.take_if(|_| reel.is_some_and(Reel::is_still));

    let (plan, manifest) =
        (arguments.plan(reel, model.as_ref(), look.style.is_animated()), model.as_ref().map(Model::manifest));
    let size = film.fitted(subject.look.size(manifest, first.as_ref().map(|first| first.size), true));
    let (shot, target) = (subject.look.shot(manifest, size, plan.orbit), graphics.create_picture(size));
    let start = first.as_ref().filter(|_| later.is_some()).map(|first| first.time);
    let mut clock = Clock::new(start, reel.and_then(Reel::facts), reading);
    let mut painter = graphics
        .painter(target.format(), model, first.map(|first| first.image).as_ref(), &look)
        .context(subject.name())?;
    drop(look);

    let bar = Bar::new();
    bar.begin("painting", plan.frames.or(reel.and_then(|reel| reel.count(reading))).unwrap_or(0));
    let (mut records, mut is_crowded, mut has_more) = (Vec::new(), false, false);
    for frame in 0.. {
        let start = Instant::now();
        painter.paint(&arguments.shot_at(shot, &plan, frame, clock.now), &target).context(subject.name())?;
        let stats = painter.stats();
        graphics.check()?;
        let stats = stats.ok_or(anyhow!(GPU_LOST))?;
        let (strokes, ms) = (stats.strokes_by_layer.iter().sum::<u32>(), start.elapsed().as_secs_f64() * 1e3);
        let record = |_| json!({ "strokes": strokes, "ms": ms, "layers": stats.strokes_by_layer, "cut": stats.is_cut });
        records.extend(stats_file.as_ref().map(record));
        is_crowded |= stats.is_crowded;

        let next = later.as_mut().and_then(Iterator::next).transpose()?;
        let pixels = read_pixels(&graphics.device, &graphics.queue, &target).ok_or(anyhow!(GPU_LOST))?;
        film.add(frame, clock.tick(next.as_ref().map(|next| next.time)), pixels, size)?;
        bar.advance(1);
        has_more = next.is_some();
        match (next, &cast.footage) {
            _ if plan.frames == Some(frame + 1) => break,
            (Some(next), _) => painter.show(&next.image),
            (None, Some((reel, name))) if !reel.is_still() => {
                warn(plan.frames.map(|_| format!("{}: it ends after {} frames", name.display(), frame + 1)).as_slice());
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
