//! `impasto learn`: learns a painterly art map (PAM) from a painting.

use std::path::PathBuf;
use std::time::Instant;

use anyhow::Result;
use impasto_pipeline::internal::limits;
use impasto_pipeline::{LearnOptions, Learned};

use crate::console::{Console, print_line, size_and_time};
use crate::parsers::number_within;

#[derive(clap::Args)]
pub struct Arguments {
    /// A picture of a painting or a print, in which the strokes show
    painting: PathBuf,
    /// The painterly art map to write
    #[arg(short, long, value_name = "X.pam")]
    output: PathBuf,
    /// A line on each passage to learn from, drawn on a copy or on a transparent layer [default: chosen for you]
    #[arg(long, value_name = "FILE")]
    scribbles: Option<PathBuf>,
    /// Also writes the painting, the chosen passages, the tones and a lit sphere as one picture
    #[arg(long, value_name = "X.png")]
    sheet: Option<PathBuf>,
    /// The way that the painting's strokes run: 0 is level, and 90 upright [default: found at each place]
    #[arg(long, value_name = "DEG", allow_negative_numbers = true)]
    #[arg(value_parser = number_within(limits::DIRECTION_DEGREES))]
    direction: Option<f64>,
    /// The width of a stroke, in pixels of the painting [default: found]
    #[arg(long, value_name = "PX", value_parser = number_within(limits::STROKE_WIDTH_PX))]
    stroke_width: Option<f64>,
    /// How many threads to use [default: all]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(limits::THREADS))]
    threads: Option<u16>,
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let Arguments { painting, output, .. } = arguments;
    let started = Instant::now();
    if let Some(threads) = arguments.threads {
        rayon::ThreadPoolBuilder::new().num_threads(threads.into()).build_global()?;
    }
    let mut options = LearnOptions::default();
    options.scribbles = arguments.scribbles.clone();
    options.direction_degrees = arguments.direction;
    options.stroke_width_px = arguments.stroke_width;
    options.sheet_file = arguments.sheet.clone();

    let learned = Console::new().pipeline().learn(painting, output, &options)?;
    print_line(&format!("{}: {}; {}", output.display(), summary(&learned), size_and_time(output, started)?))
}

fn summary(learned: &Learned) -> String {
    let tones = &learned.pam.tones;
    let key_maps = tones.iter().filter(|tone| tone.is_key).count();
    format!("{key_maps} key maps, {} tones; strokes {:.1} pixels wide", tones.len(), learned.stroke_width)
}
