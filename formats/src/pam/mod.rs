//! The `.pam` file: a painterly art map (Yan et al. 2008), as a stack of tones from dark to light.

mod error;
mod file;
mod header;
mod map;
#[cfg(all(test, feature = "write"))]
mod tests;
mod types;

pub use error::PamError;
pub use header::{FORMAT_VERSION, MAGIC};
pub use types::{Dab, Hand, Pam, SIDE, TONES_MAX, Tone};
