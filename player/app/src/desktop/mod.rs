//! What a browser does not have: options, files, and the window.

mod files;
mod options;
mod output;
mod remote;
mod size;
mod still;
mod unfinished;
mod window;

use std::process::ExitCode;

use anyhow::Result;

pub use files::{Desk, Feed, Files, Footage, Kind, open_asset, open_pam, scene_file, unreadable};
pub use options::{LookOptions, number_in};
pub use output::{Output, check_apart, check_writable, create_folder, folder_of};
pub use still::{straighten, write_still};
pub use unfinished::Unfinished;
pub use window::{Display, Opening, WindowOptions};

/// Ends a program: with success, or with one message and the status 1.
pub fn conclude(result: Result<()>) -> ExitCode {
    let Err(error) = result else { return ExitCode::SUCCESS };
    drop(unfinished::unless_interrupted());
    eprintln!("error: {}", crate::message_of(&error));
    ExitCode::FAILURE
}
