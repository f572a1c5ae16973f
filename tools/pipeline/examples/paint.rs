//! Paints any input in several styles, side by side on one sheet, and prints the progress.
//!
//! ```sh
//! cargo run --release -p impasto-pipeline --example paint -- model.glb sheet.png
//! ```

use std::error::Error;
use std::process::ExitCode;
use std::sync::Arc;

use impasto_pipeline::image::{RgbaImage, imageops};
use impasto_pipeline::{Input, Observer, PaintOptions, Pipeline, Warning};

const STYLES: [&str; 3] = ["oil", "watercolor", "hatching"];
const PANEL_SIDE_PX: u32 = 480;

/// Prints each stage and each warning on a line.
struct Printer;

impl Observer for Printer {
    fn begin(&self, stage: &'static str, _steps: u64) {
        eprintln!("{stage}");
    }

    fn warn(&self, warnings: &[Warning]) {
        for warning in warnings {
            eprintln!("warning: {warning}");
        }
    }
}

fn paint_sheet(input_file: &str, output_file: &str) -> Result<(), Box<dyn Error>> {
    let mut pipeline = Pipeline::default();
    pipeline.observer = Arc::new(Printer);
    let mut input = Input::open(input_file)?;
    input.scene.size = Some([PANEL_SIDE_PX; 2]);

    // A model is baked for the first panel, and comes from the cache for the others.
    let mut sheet = RgbaImage::new(PANEL_SIDE_PX * STYLES.len() as u32, PANEL_SIDE_PX);
    for (column, style) in (0..).zip(STYLES) {
        input.scene.style = style.into();
        let still = pipeline.paint_still(&input, &PaintOptions::default())?;
        imageops::replace(&mut sheet, &still.picture, i64::from(column * PANEL_SIDE_PX), 0);
    }
    sheet.save(output_file)?;
    Ok(())
}

fn main() -> ExitCode {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [input_file, output_file] = &arguments[..] else {
        eprintln!("usage: paint INPUT SHEET.png");
        return ExitCode::FAILURE;
    };
    if let Err(error) = paint_sheet(input_file, output_file) {
        eprintln!("error: {error}");
        return ExitCode::FAILURE;
    }
    ExitCode::SUCCESS
}
