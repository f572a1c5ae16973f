//! The Impasto player: a window on a baked asset, and the options that it shares with `impasto`.

mod controls;
mod device;
mod options;
mod window;

use std::fs::File;
use std::path::Path;
use std::process::ExitCode;

use anyhow::{Context, Result, anyhow};
use impasto_formats::asset::Asset;

pub use device::Graphics;
pub use options::{LookOptions, number_in};
pub use window::{Display, NO_DISPLAY};

/// Opens an asset file. Errors name it.
pub fn open_asset(path: &Path) -> Result<Asset> {
    let file =
        File::open(path).map_err(|error| anyhow!("cannot be read: {error}; check the name and your permissions"));
    file.and_then(|file| Ok(Asset::open(file)?)).with_context(|| path.display().to_string())
}

/// Ends a program: with success, or with one message and the status 1.
pub fn conclude(result: Result<()>) -> ExitCode {
    let Err(error) = result else { return ExitCode::SUCCESS };
    // Some messages already quote their cause.
    let mut message = error.to_string();
    for cause in error.chain().skip(1).map(ToString::to_string) {
        if !message.contains(&cause) {
            message = format!("{message}: {cause}");
        }
    }
    eprintln!("error: {message}");
    ExitCode::FAILURE
}
