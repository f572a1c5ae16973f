//! The Impasto player: scenes and their files, the controls of a desktop and a browser alike, and the window.
//!
//! This library serves Impasto's own programs, and any release may change it. To embed the painter in yours, use
//! `impasto-render`.

mod controls;
mod device;
mod easel;
mod location;
mod looks;
mod pace;
mod path;
mod shelf;
mod show;
mod viewer;

#[cfg(not(target_family = "wasm"))]
mod desktop;

use location::beside;
use pace::Pace;

#[cfg(not(target_family = "wasm"))]
#[doc(hidden)]
pub use desktop::*;
#[doc(hidden)]
pub use {
    controls::Controls,
    device::Graphics,
    easel::Easel,
    location::is_url,
    looks::{choose_style, read_scene, read_style},
    path::CameraPath,
    shelf::{Library, Shelf, is_pending, pending},
    show::Show,
    viewer::Viewer,
};

/// An error with its causes, as one line.
#[doc(hidden)]
pub fn message_of(error: &anyhow::Error) -> String {
    // Some messages already quote their cause.
    let add =
        |message: String, cause: String| if message.contains(&cause) { message } else { format!("{message}: {cause}") };
    error.chain().skip(1).map(ToString::to_string).fold(error.to_string(), add)
}
