//! What `impasto-bake` and `impasto-pam` share: the JSEG segmentation of a set of points into regions,
//! the nearest-neighbour search that JSEG is built on, and the trait through which both report progress.
//!
//! Only [`Progress`] and [`Segmentation`] are stable. The hidden items are for Impasto's own crates.
//! Small functions that those crates call in their inner loops are marked `#[inline]`.

mod controls;
mod picture;
mod progress;

#[doc(hidden)]
pub mod disjoint_sets;
#[doc(hidden)]
pub mod jseg;
#[doc(hidden)]
pub mod math;
#[doc(hidden)]
pub mod simd;
#[doc(hidden)]
pub mod spatial;

pub use controls::Segmentation;
#[doc(hidden)]
pub use picture::{PictureRegions, segment_picture};
pub use progress::Progress;
