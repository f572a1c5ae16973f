//! Every built-in style: how steady it is, and the gallery of them all.

use std::path::Path;

use anyhow::Result;
use image::codecs::jpeg::JpegEncoder;
use image::imageops::{FilterType, resize};
use impasto_benches::command::{impasto, run};
use impasto_benches::steadiness;
use impasto_formats::style::BUILT_IN;

const MIXED: &str = include_str!("../../docs/examples/mixed.toml");

pub fn steadiness(asset: &Path, folder: &Path) -> Result<()> {
    let ball = steadiness::grey_ball(folder)?;
    println!("| Style | Tone through 4× | Correlation on the surface | On the screen |\n|---|---|---|---|");
    for (style, _) in BUILT_IN {
        let (tone, [surface, screen]) =
            (100.0 * steadiness::tone_change(asset, style)?, steadiness::grip(&ball, style)?);
        println!("| {style} | {tone:+.1}% | {surface:.2} | {screen:.2} |");
    }
    println!("\n{:.2}% of a ball's outline is missing.", 100.0 * steadiness::gaps(&ball)?);
    for source in ["contours", "edges"] {
        println!("{:.2}% of the ink of {source} blinks.", 100.0 * steadiness::sparkle(asset, source)?);
    }
    Ok(())
}

/// Paints the demo's still life in every style, and writes `gallery.md` and its pictures into `docs`.
pub fn gallery(docs: &Path, folder: &Path) -> Result<()> {
    run(impasto(folder).args(["demo", "-o", "."]))?;
    std::fs::write(folder.join("mixed.toml"), MIXED)?;
    std::fs::create_dir_all(docs.join("pictures/styles"))?;
    let cell = |(name, text): (&str, &str)| {
        let look = if name == "mixed" { "mixed.toml --pam nocturne.pam" } else { name };
        let options = format!("render still-life.impasto -o out.png --size 1200x900 --style {look}");
        run(impasto(folder).args(options.split(' ')))?;
        let (picture, mut bytes) = (image::open(folder.join("out.png"))?.into_rgb8(), Vec::new());
        resize(&picture, 720, 540, FilterType::Lanczos3)
            .write_with_encoder(JpegEncoder::new_with_quality(&mut bytes, 76))?;
        std::fs::write(docs.join(format!("pictures/styles/{name}.jpg")), bytes)?;
        let about = text.lines().next().unwrap_or_default().trim_start_matches("# ");
        anyhow::Ok((format!("![{name}](pictures/styles/{name}.jpg)"), about.to_owned()))
    };
    let mut page = "# Gallery\n\nThe demo's still life in every built-in style. `./dev gallery` makes this page again.\n\n| | |\n|---|---|\n".to_owned();
    for pair in BUILT_IN.chunks(2) {
        let cells: Vec<(String, String)> = pair.iter().copied().map(cell).collect::<Result<_>>()?;
        let words = pair.iter().zip(&cells).map(|((name, _), (_, about))| format!("`{name}`: {about}"));
        let pictures = cells.iter().map(|(picture, _)| picture.as_str());
        page += &format!(
            "| {} |\n| {} |\n",
            pictures.collect::<Vec<_>>().join(" | "),
            words.collect::<Vec<_>>().join(" | ")
        );
    }
    let (picture, about) = cell(("mixed", MIXED))?;
    page += &format!("\n## A mixed style\n\n[mixed.toml](examples/mixed.toml): {about}\n\n{picture}\n");
    Ok(std::fs::write(docs.join("gallery.md"), page)?)
}
