//! Reads and writes video through ffmpeg, as a child process. Frames are streamed, each with its own time, and a
//! thread at each end lets decoding, the caller's work and encoding overlap.

mod container;
mod decode;
mod draft;
mod encode;
mod error;
mod ffmpeg;
mod matroska;
mod piped;
mod probe;
mod source;

pub use container::Container;
pub use decode::{Decoder, Frame, Reading};
pub use draft::Sound;
pub use encode::{Encoder, Writing};
pub use error::{VideoError, VideoErrorKind};
pub use probe::{Facts, probe};
pub use source::Source;
