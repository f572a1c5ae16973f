//! `impasto-player`: plays a baked asset, and holds no baking code.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use clap::Parser;
use impasto_player::{Display, LookOptions, conclude, open_asset, open_pam};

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
    let show = (open_asset(&asset)?, look.look(open_pam)?);
    Display::connect()?.play(vec![show], &asset.display().to_string(), &look)
}

fn main() -> ExitCode {
    conclude(play(Arguments::parse()))
}
