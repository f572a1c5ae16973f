//! `impasto bench`: what each pass of a frame takes on this GPU, beside the bare draw of the same strokes.

mod loads;
mod table;

use std::path::PathBuf;
use std::time::Duration;

use anyhow::{Context, Result};
use image::imageops::{FilterType, crop_imm, resize};
use impasto_bake::Progress;
use impasto_player::{Easel, Graphics, Shelf, Show, Unfinished};
use impasto_render::{Image, Timing};

use crate::demo::{self, nocturne};
use crate::progress::Bar;
use crate::render::GPU_LOST;
use crate::workshop::Workshop;
use loads::{LOADS, Load};
use table::Column;

/// These frames load pages and compile shaders, and are not counted.
const WARM_UP: u32 = 2;
/// The camera rocks by so many degrees, so that the light turns in every frame but no new page is needed.
const ROCKING: f64 = 2.0;
/// The video pans by so many pixels a frame.
const PAN: u32 = 3;
const FRAME: Duration = Duration::from_millis(33);
/// Strokes are spaced again until their number is this near the paper's, or so many times.
const NEAR_ENOUGH: f64 = 0.03;
const TRIES_MAX: usize = 6;

#[derive(clap::Args)]
pub struct Arguments {
    /// An asset, a mesh or a scan [default: the demo's still life]
    model: Option<PathBuf>,
    /// How many frames of each load to time
    #[arg(long, value_name = "N", default_value = "9", value_parser = clap::value_parser!(u32).range(1..=25))]
    frames: u32,
    /// Times this load alone
    #[arg(long, value_name = "NAME", value_parser = LOADS.map(|load| load.name))]
    load: Option<String>,
}

struct Bench {
    graphics: Graphics,
    workshop: Workshop,
    shelf: Shelf,
    files: loads::Files,
    painting: image::RgbaImage,
}

/// A load, ready to be painted.
struct Trial<'a> {
    load: &'a Load,
    show: Show,
    easel: Easel,
    target: wgpu::Texture,
}

impl Bench {
    fn trial<'a>(&mut self, load: &'a Load, closeness: f64) -> Result<Trial<'a>> {
        let show = Show::load(load.scene(&self.files, closeness)?, &mut self.shelf, &self.workshop)?;
        let target = self.graphics.create_picture(load.size);
        Ok(Trial { easel: Easel::new(&self.graphics, target.format(), &show, None)?, load, show, target })
    }

    /// The time and the strokes of the frame with this `number`.
    fn frame(&self, Trial { load, show, easel, target }: &mut Trial, number: u32) -> Result<(Timing, u32)> {
        let [width, height] = load.size;
        let mut camera = show.camera(f64::from(width) / f64::from(height), 0.0);
        if show.scene.objects.is_empty() {
            let seen = crop_imm(&self.painting, PAN * number, number, width, height).to_image();
            Image::new(load.size, &seen).iter().for_each(|frame| easel.painter.show(frame));
        } else {
            camera.yaw += ROCKING * f64::from(number % 2);
        }
        let timing =
            easel.painter.time(&show.shot(camera, FRAME * number), target).with_context(|| show.model_files())?;
        self.graphics.check()?;
        let (timing, stats) = timing.zip(easel.painter.stats()).context(GPU_LOST)?;
        Ok((timing, stats.strokes_by_layer.iter().sum()))
    }

    fn measure(&mut self, load: &Load, frames: u32, bar: &Bar) -> Result<Column> {
        let (mut closeness, mut trial) = (1.0, self.trial(load, 1.0)?);
        for wanted in load.strokes.into_iter().cycle().take(TRIES_MAX) {
            let lack = f64::from(wanted) / f64::from(self.frame(&mut trial, 0)?.1.max(1));
            if (lack - 1.0).abs() < NEAR_ENOUGH {
                break;
            }
            closeness *= lack.sqrt();
            trial = self.trial(load, closeness)?;
        }
        let timed = (0..WARM_UP + frames).map(|number| self.frame(&mut trial, number).inspect(|_| bar.advance(1)));
        Ok(Column::of(load, &timed.collect::<Result<Vec<_>>>()?[WARM_UP as usize..]))
    }
}

pub fn run(Arguments { model, frames, load: only }: &Arguments) -> Result<()> {
    let (graphics, folder) = (Graphics::headless()?, Unfinished::temporary_folder()?);
    let loads: Vec<_> = LOADS.iter().filter(|load| only.as_ref().is_none_or(|only| only == load.name)).collect();
    let [still_life, pam] = ["still-life.impasto", "nocturne.pam"].map(|name| folder.path().join(name));
    let painting = nocturne::painting();
    if model.is_none() {
        demo::write_still_life(&still_life)?;
    }
    if loads.iter().any(|load| load.needs_pam()) {
        demo::write_pam(&pam, &painting)?;
    }
    let workshop = Workshop { input: model.clone().unwrap_or(still_life), ..Workshop::default() };
    let [model, pam] = [&workshop.input, &pam].map(|file| file.to_string_lossy().into_owned());
    let files = loads::Files { model, pam, style: folder.path().join("load.toml") };
    let painting = resize(&painting, 600, 600, FilterType::Triangle);
    let mut bench = Bench { graphics, workshop, shelf: Shelf::default(), files, painting };
    // A bake has its own progress bar, and so comes first.
    bench.trial(&LOADS[0], 1.0)?;

    let (bar, mut columns) = (Bar::new(), Vec::new());
    for load in loads {
        bar.begin(load.name, (WARM_UP + frames).into());
        columns.push(bench.measure(load, *frames, &bar)?);
    }
    drop(bar);
    crate::say(&format!(
        "Milliseconds on {}, as medians of {frames} frames\n\n{}",
        bench.graphics.name(),
        table::of(&columns)
    ))
}
