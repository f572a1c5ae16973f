//! Makes the docs' gallery: the demo's still life in every built-in style.

use std::path::Path;

use anyhow::Result;
use image::codecs::jpeg::JpegEncoder;
use image::imageops::{FilterType, resize};
use impasto_benches::command::{impasto, render, run};
use impasto_formats::style::BUILT_IN;

const MIXED_STYLE: &str = include_str!("../../../docs/examples/mixed.toml");

const PAGE_START: &str = "# Gallery

The demo's still life in every built-in style. `./dev gallery` makes this page again.

| | |
|---|---|
";
const COLUMNS: usize = 2;

/// Pictures are painted larger than they are stored, which keeps fine strokes from aliasing.
const PAINTED_SIZE: &str = "1200x900";
const STORED_WIDTH: u32 = 720;
const STORED_HEIGHT: u32 = 540;
const JPEG_QUALITY: u8 = 76;

/// Writes `gallery.md` and its pictures into `docs`.
pub fn write(docs: &Path, folder: &Path) -> Result<()> {
    run(impasto(folder).args(["demo", "-o", "."]))?;
    std::fs::write(folder.join("mixed.toml"), MIXED_STYLE)?;
    std::fs::create_dir_all(docs.join("pictures/styles"))?;

    let mut page = PAGE_START.to_owned();
    for row in BUILT_IN.chunks(COLUMNS) {
        let mut pictures = Vec::new();
        let mut captions = Vec::new();
        for (name, text) in row {
            pictures.push(write_picture(name, &format!("--style {name}"), docs, folder)?);
            captions.push(format!("`{name}`: {}", description(text)));
        }
        page += &format!("| {} |\n| {} |\n", pictures.join(" | "), captions.join(" | "));
    }

    let picture = write_picture("mixed", "--style mixed.toml --pam nocturne.pam", docs, folder)?;
    let caption = description(MIXED_STYLE);
    page += &format!("\n## A mixed style\n\n[mixed.toml](examples/mixed.toml): {caption}\n\n{picture}\n");
    std::fs::write(docs.join("gallery.md"), page)?;
    Ok(())
}

/// Paints the still life with `look_options`, stores the picture under `docs`, and returns the Markdown that shows it.
fn write_picture(name: &str, look_options: &str, docs: &Path, folder: &Path) -> Result<String> {
    render(&folder.join("still-life.impasto"), &format!("-o out.png --size {PAINTED_SIZE} {look_options}"), folder)?;
    let painted = image::open(folder.join("out.png"))?.into_rgb8();
    let stored = resize(&painted, STORED_WIDTH, STORED_HEIGHT, FilterType::Lanczos3);
    let mut jpeg = Vec::new();
    stored.write_with_encoder(JpegEncoder::new_with_quality(&mut jpeg, JPEG_QUALITY))?;
    let path = format!("pictures/styles/{name}.jpg");
    std::fs::write(docs.join(&path), jpeg)?;
    Ok(format!("![{name}]({path})"))
}

/// A style file describes itself in a comment on its first line.
fn description(style_text: &str) -> &str {
    style_text.lines().next().unwrap_or_default().trim_start_matches("# ")
}
