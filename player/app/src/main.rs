//! `impasto-player`: plays a baked asset, and holds no baking code.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::Parser;
use impasto_player::{Display, Footage, LookOptions, conclude, open_asset, open_image, open_pam};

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
    let name = asset.display().to_string();
    let show = (Some(look.model(open_asset(&asset)?).context(name.clone())?), look.look(open_pam)?);
    let footage = look.background_file().map(open_image).transpose()?.map(|frame| Footage { frame, feed: None });
    Display::connect()?.play(vec![show], footage, &name, &look)
}

fn main() -> ExitCode {
    conclude(play(Arguments::parse()))
}
