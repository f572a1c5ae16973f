//! The Impasto player: scenes and their files, the controls of a desktop and a browser alike, and the window.
//!
//! This crate serves Impasto's own programs. To embed the painter in yours, use `impasto-render`.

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

pub use controls::Controls;
#[cfg(not(target_family = "wasm"))]
pub use desktop::*;
pub use device::Graphics;
pub use easel::Easel;
pub use location::{beside, is_url};
pub use looks::{choose_style, read_scene, read_style};
pub use pace::Pace;
pub use path::CameraPath;
pub use shelf::{Library, Shelf, is_pending, pending};
pub use show::Show;
pub use viewer::Viewer;

/// An error with its causes, as one line.
pub fn message_of(error: &anyhow::Error) -> String {
    // Some messages already quote their cause.
    let add =
        |message: String, cause: String| if message.contains(&cause) { message } else { format!("{message}: {cause}") };
    error.chain().skip(1).map(ToString::to_string).fold(error.to_string(), add)
}
