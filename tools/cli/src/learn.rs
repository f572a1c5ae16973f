//! `impasto learn`, and the learning that `--pam` runs on the way.

use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Context, Result, ensure};
use impasto_import::{read_marks, read_picture};
use impasto_pam::{LearnError, Learned, Options};
use impasto_player::{Output, number_in};

use crate::cache::{check_replaceable, is_pam};
use crate::pictures::Pictures;
use crate::progress::Bar;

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
    #[arg(long, value_name = "DEG", allow_negative_numbers = true, value_parser = number_in(-360.0, 360.0))]
    direction: Option<f64>,
    /// The width of a stroke, in pixels of the painting [default: found]
    #[arg(long, value_name = "PX", value_parser = number_in(1.0, 1000.0))]
    stroke_width: Option<f64>,
    /// How many threads to use [default: all]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=1024))]
    threads: Option<u16>,
}

/// Learns from a painting with no options.
pub fn from_file(path: &Path, bar: &Bar) -> Result<Learned> {
    impasto_pam::learn(&read_picture(path)?, &Options::default(), bar).with_context(|| path.display().to_string())
}

pub fn run(arguments: &Arguments) -> Result<()> {
    let Arguments { painting: path, output, scribbles, sheet, .. } = arguments;
    let start = Instant::now();
    rayon::ThreadPoolBuilder::new().num_threads(arguments.threads.map_or(0, usize::from)).build_global()?;
    let inputs: Vec<PathBuf> = [path].into_iter().chain(scribbles).cloned().collect();
    let file = Output::create_apart_from(output, &inputs)?;
    let is_named_a_picture = image::ImageFormat::from_path(output).is_ok() && !is_pam(output);
    ensure!(
        !is_named_a_picture,
        "{}: a PAM is not a picture; end its name in .pam, and use --sheet to see it",
        output.display()
    );
    check_replaceable(output, is_pam, "a PAM")?;
    ensure!(!is_pam(path), "{}: this is a PAM already; give it to `impasto render` with --pam", path.display());
    let sheet = sheet.as_deref().map(|sheet| Pictures::prepare(sheet, None, &inputs)).transpose()?;

    let (painting, mut options) = (read_picture(path)?, Options::default());
    options.scribbles = scribbles.as_deref().map(|scribbles| read_marks(scribbles, &painting)).transpose()?;
    options.direction = arguments.direction.map(|degrees| degrees as f32);
    options.stroke_width = arguments.stroke_width.map(|pixels| pixels as f32);
    let learned = impasto_pam::learn(&painting, &options, &Bar::new()).map_err(|error| {
        let blamed = scribbles.as_ref().filter(|_| matches!(error, LearnError::ScribblesMiss)).unwrap_or(path);
        anyhow::Error::new(error).context(blamed.display().to_string())
    })?;
    file.commit_with(&learned.pam.encode())?;
    sheet.map(|sheet| sheet.save_picture(learned.sheet(&painting))).transpose()?;

    let pam = &learned.pam;
    crate::say(&format!(
        "{}: {} key maps, {} tones; strokes {:.1} pixels wide; {:.1} MB in {:.1} s",
        output.display(),
        pam.tones.iter().filter(|tone| tone.is_key).count(),
        pam.tones.len(),
        learned.stroke_width,
        output.metadata()?.len() as f64 / 1e6,
        start.elapsed().as_secs_f64()
    ))
}
