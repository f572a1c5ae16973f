//! `impasto-player`: plays a baked asset, and holds no baking code.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;
use impasto_player::{Display, LookOptions, conclude, open_asset};

/// Plays a baked .impasto asset as a painting, in a window
#[derive(Parser)]
#[command(version)]
struct Arguments {
    /// The asset, from `impasto bake`
    asset: PathBuf,
    #[command(flatten)]
    look: LookOptions,
}

fn play(Arguments { asset, look }: Arguments) -> Result<()> {
    let (opened, style) = (open_asset(&asset)?, look.style()?);
    Display::connect()?.play(opened, &asset.display().to_string(), style, &look)
}

fn main() -> ExitCode {
    conclude(play(Arguments::parse()))
}
