//! The scene that a window works on: its changes, their undoing, its files and its clock. Nothing here draws widgets.
//!
//! Every change is a change to the scene's description, and the picture is always painted from that description. So
//! what is saved is what was seen.
//!
//! `state.rs` defines the [`Editor`] and applies changes. The other `impl Editor` blocks build on it: `open.rs`,
//! `save.rs`, `playback.rs` and `paint.rs`, and above those `poll.rs`.

mod change;
mod history;
mod jobs;
mod open;
mod opening;
mod paint;
mod playback;
mod poll;
mod save;
mod state;
mod video;
mod watch;

pub use history::UndoDirection;
pub use open::{OpenOptions, PictureRole};
pub use opening::Opening;
pub use save::SaveKind;
pub use state::{Editor, FrameStats};
