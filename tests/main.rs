//! Tests through the commands, the window and the browser. They need a GPU driver, which may be a software one.
//!
//! `cargo test --workspace` builds the programs that they run, for those crates' own tests.

mod animation;
#[cfg(target_os = "linux")]
mod browser;
mod brushwork;
mod cache;
#[cfg(target_os = "linux")]
mod chromium;
mod commands;
#[cfg(target_os = "linux")]
mod desktop;
mod embedding;
mod footage;
mod harm;
mod host;
mod large_scans;
mod learning;
mod options;
mod painting;
#[cfg(target_os = "linux")]
mod panel;
mod particles;
mod pictures;
mod publishing;
mod real_files;
mod scenes;
mod stills;
mod streaming;
mod studio;
mod styles;
mod video;
#[cfg(target_os = "linux")]
mod window;
