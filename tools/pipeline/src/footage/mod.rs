//! Footage, which is a photo, numbered pictures or a video, and the times of its frames.

mod clock;
mod playback;
mod reader;
mod source;

pub use clock::{FrameClock, FrameTime};
pub use reader::{FootageReader, SourceFrame, rows_needed};
pub use source::{DEFAULT_FPS, FrameSource};
