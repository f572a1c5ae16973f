//! How steady each built-in style is in motion.

use std::path::Path;

use anyhow::Result;
use impasto_benches::steadiness;
use impasto_formats::style::BUILT_IN;

pub fn steadiness(asset: &Path, folder: &Path) -> Result<()> {
    let ball = steadiness::grey_ball(folder)?;
    println!("| Style | Tone through 4× | Correlation on the surface | On the screen |\n|---|---|---|---|");
    for (style, _) in BUILT_IN {
        let tone_percent = 100.0 * steadiness::tone_change(asset, style)?;
        let [on_surface, on_screen] = steadiness::grip(&ball, style)?;
        println!("| {style} | {tone_percent:+.1}% | {on_surface:.2} | {on_screen:.2} |");
    }
    println!("\n{:.2}% of a ball's outline is missing.", 100.0 * steadiness::gaps(&ball)?);
    for source in ["contours", "edges"] {
        println!("{:.2}% of the ink of {source} blinks.", 100.0 * steadiness::sparkle(asset, source)?);
    }
    Ok(())
}
