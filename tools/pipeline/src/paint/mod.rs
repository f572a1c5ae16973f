//! Paints an input. A plan says which frames, a sequence paints them, and they go to memory or to files.

mod offscreen;
mod options;
mod plan;
mod sequence;
mod to_file;
mod to_memory;

pub use offscreen::{OffscreenPainter, aspect_of};
pub use options::PaintOptions;
pub use to_file::PaintReport;
pub use to_memory::{Frame, Frames};
