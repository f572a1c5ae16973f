//! `impasto render`: paints a still, numbered pictures or a video, with no display.

use std::path::PathBuf;

use anyhow::Result;
use clap::value_parser;
use impasto_pipeline::PaintOptions;
use impasto_pipeline::internal::limits;

use crate::console::{Console, print_line};
use crate::parsers::{number_within, parse_seconds};
use crate::subject::SubjectArguments;

#[derive(clap::Args)]
pub struct Arguments {
    /// X.png, X.jpg, X.mp4, X.webm, X.gif, or numbered pictures such as DIR/%04d.png
    #[arg(short, long, value_name = "OUT")]
    output: PathBuf,
    /// How many frames to paint [default: all of a video, a clip or a camera path, 120 of a move, or else 1]
    #[arg(long, value_name = "N", value_parser = value_parser!(u64).range(limits::FRAMES))]
    frames: Option<u64>,
    /// Or how long to paint for, in seconds or as M:SS
    #[arg(long, value_name = "S", conflicts_with = "frames", value_parser = parse_seconds)]
    duration: Option<f64>,
    /// Frames in a second [default: a video's own, or 30]
    #[arg(long, value_name = "N", value_parser = number_within(limits::FPS))]
    fps: Option<f64>,
    /// Starts this far into a video, a clip or a camera path, in seconds or as M:SS
    #[arg(long, value_name = "S", value_parser = parse_seconds)]
    time: Option<f64>,
    /// Turns this far over the frames. The last stops one step short, so that 360 loops
    #[arg(long, value_name = "DEG", allow_negative_numbers = true, value_parser = number_within(limits::ORBIT_DEGREES))]
    orbit: Option<f64>,
    /// Moves geometrically from --zoom to this over the frames
    #[arg(long, value_name = "Z", value_parser = number_within(limits::ZOOM))]
    zoom_to: Option<f64>,
    /// Paints N by N samples for each pixel
    #[arg(long, value_name = "N", default_value = "1", value_parser = value_parser!(u32).range(limits::SUPERSAMPLE))]
    supersample: u32,
    /// Writes each frame's strokes and time, and the bytes of asset read
    #[arg(long, value_name = "X.json")]
    stats: Option<PathBuf>,
    #[command(flatten)]
    subject: SubjectArguments,
}

impl Arguments {
    fn paint_options(&self) -> PaintOptions {
        let mut options = PaintOptions::default();
        options.frames = self.frames;
        options.duration_seconds = self.duration;
        options.fps = self.fps;
        options.start_seconds = self.time;
        options.orbit_degrees = self.orbit;
        options.zoom_to = self.zoom_to;
        options.supersample = Some(self.supersample);
        options.dpi = self.subject.look.dpi();
        options.stats_file = self.stats.clone();
        options
    }
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let Arguments { output, subject, .. } = arguments;
    let pipeline = subject.baking.apply_resources(Console::new().pipeline())?;
    pipeline.paint_to_file(&subject.open()?, output, &arguments.paint_options())?;
    print_line(&output.display().to_string())
}
