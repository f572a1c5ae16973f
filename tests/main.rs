//! End-to-end tests, through the commands, the window and the browser. They need a GPU driver, which may be a
//! software one.
//!
//! `cargo test --workspace` builds the programs that they run, for those crates' own tests.
//!
//! # Keeping them quick
//!
//! On a software GPU, a process takes half a second of CPU time before its first frame, and a frame about as much.
//! A frame's cost follows its width over its height far more than its pixels, since the buffers that strokes are
//! chosen from always have 720 rows. So paint narrow pictures, take baked models from `support::fixtures`, and use
//! one `ScenePainter` for a series of looks.

mod command;
mod import_circles;
mod painting;
mod players;
mod real_files;
mod support;
#[cfg(target_os = "linux")]
mod window;
