//! The [`Painter`]: what it holds, how it prepares a frame, and what it can read back.

mod inspect;
mod paint;
mod picture;
mod state;
mod timing;

pub use inspect::{Hit, Stats};
pub use paint::Progress;
pub use state::{ModelId, Pages, Painter};
pub use timing::Timing;
