//! The Impasto player: a window on a baked asset, and the options that it shares with `impasto`.

mod controls;
mod device;
mod options;
mod window;

use std::fs::File;
use std::io::Read;
use std::path::Path;
use std::process::ExitCode;

use anyhow::{Context, Result, anyhow};
use impasto_formats::asset::Asset;
use impasto_formats::pam::Pam;

pub use device::Graphics;
pub use options::{LookOptions, number_in, open_image};
pub use window::{Display, Feed, Footage, NO_DISPLAY};

fn unreadable(error: std::io::Error) -> anyhow::Error {
    anyhow!("cannot be read: {error}; check the name and your permissions")
}

/// Opens an asset file. Errors name it.
pub fn open_asset(path: &Path) -> Result<Asset> {
    File::open(path)
        .map_err(unreadable)
        .and_then(|file| Ok(Asset::open(file)?))
        .with_context(|| path.display().to_string())
}

/// Reads a PAM file. Errors name it.
pub fn open_pam(path: &Path) -> Result<Pam> {
    // Far more than any PAM, so that a wrong file is not read whole.
    const LEN_MAX: u64 = 64 << 20;
    let mut bytes = Vec::new();
    let read = File::open(path).and_then(|file| file.take(LEN_MAX).read_to_end(&mut bytes)).map_err(unreadable);
    read.and_then(|_| Ok(Pam::decode(&bytes)?)).with_context(|| path.display().to_string())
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
