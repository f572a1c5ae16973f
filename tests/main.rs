//! Tests through the commands and the window. They need a GPU driver, which may be a software one.
//!
//! `cargo test --workspace` builds the programs that they run, for those crates' own tests.

mod animation;
mod brushwork;
mod commands;
mod footage;
mod large_scans;
mod learning;
mod options;
mod painting;
mod particles;
mod pictures;
mod real_files;
mod streaming;
mod studio;
mod styles;
mod video;
#[cfg(target_os = "linux")]
mod window;
