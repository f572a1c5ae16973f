//! `impasto render`: stills and frame sequences, with no display.

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, anyhow};
use impasto_bake::Progress;
use impasto_player::{Graphics, LookOptions, number_in};
use impasto_render::{Painter, Shot, read_pixels};
use serde_json::json;

use crate::bake::{BakeOptions, warn};
use crate::cache;
use crate::output::Output;
use crate::pictures::Pictures;
use crate::progress::Bar;

const GPU_LOST: &str = "the GPU stopped answering; try a smaller --size, or update its driver";

#[derive(clap::Parser)]
pub struct Arguments {
    /// An asset, or a mesh, scan or picture to bake on the way
    input: PathBuf,
    /// X.png, X.jpg, or a numbered sequence such as DIR/%04d.png
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    #[command(flatten)]
    look: LookOptions,
    /// How many frames to paint [default: 1, or 120 with --orbit or --zoom-to]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..=1_000_000))]
    frames: Option<u32>,
    /// Frames in a second, by which strokes flow and twinkle
    #[arg(long, value_name = "N", default_value = "30", value_parser = number_in(0.01, 1000.0))]
    fps: f64,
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
    pub bake: BakeOptions,
}

impl Arguments {
    fn shot_at(&self, first: Shot, frame: u32, frames: u32) -> Shot {
        let mut shot = first;
        shot.camera.yaw += self.orbit.unwrap_or(0.0) * f64::from(frame) / f64::from(frames);
        let growth = self.zoom_to.map_or(1.0, |last| last / first.camera.zoom);
        shot.camera.zoom *= growth.powf(f64::from(frame) / f64::from((frames - 1).max(1)));
        shot.time = Duration::from_secs_f64(f64::from(frame) / self.fps);
        shot
    }
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let moves = arguments.orbit.is_some() || arguments.zoom_to.is_some();
    let frames = arguments.frames.unwrap_or(if moves { 120 } else { 1 });
    let mut inputs: Vec<PathBuf> = arguments.look.style()?.files_mut().map(|file| PathBuf::from(&file)).collect();
    inputs.extend(arguments.bake.map_files().chain([&arguments.input]).cloned());
    let pictures = Pictures::prepare(&arguments.output, frames, &inputs)?;
    let stats_file = arguments.stats.as_deref().map(|path| Output::create_apart_from(path, &inputs)).transpose()?;
    let graphics = Graphics::headless()?;
    let look = arguments.look.look(cache::pam_for)?;
    let asset = cache::asset_for(&arguments.input, &arguments.bake)?;

    let size = arguments.look.size(asset.manifest());
    let first = arguments.look.shot(asset.manifest(), size, arguments.orbit.unwrap_or(0.0));
    let target = graphics.create_picture(size);
    let mut painter = Painter::new(&graphics.device, &graphics.queue, target.format(), asset, &look)
        .with_context(|| name(&arguments.input))?;
    drop(look);
    let bar = Bar::new();
    bar.begin("painting", frames.into());
    let (mut records, mut is_crowded) = (Vec::new(), false);
    for frame in 0..frames {
        let start = Instant::now();
        painter.paint(&arguments.shot_at(first, frame, frames), &target).with_context(|| name(&arguments.input))?;
        let stats = painter.stats();
        graphics.check()?;
        let stats = stats.ok_or(anyhow!(GPU_LOST))?;
        let (strokes, ms) = (stats.strokes_by_layer.iter().sum::<u32>(), start.elapsed().as_secs_f64() * 1e3);
        records.push(json!({ "strokes": strokes, "ms": ms, "layers": stats.strokes_by_layer }));
        is_crowded |= stats.is_crowded;
        let pixels = read_pixels(&graphics.device, &graphics.queue, &target).ok_or(anyhow!(GPU_LOST))?;
        pictures.save(frame, pixels, size)?;
        bar.advance(1);
    }
    drop(bar);
    if is_crowded {
        warn(&["a frame's strokes were made broader to fit the style's `budget`".into()]);
    }
    if let Some(file) = stats_file {
        let stats = json!({ "frames": records, "bytes_read": painter.bytes_read(), "gpu": graphics.name() });
        file.commit_with(format!("{stats:#}\n").as_bytes())?;
    }
    crate::say(&name(&arguments.output))
}

fn name(path: &Path) -> String {
    path.display().to_string()
}
