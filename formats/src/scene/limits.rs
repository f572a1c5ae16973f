//! The version of the scene format, and the most that a scene may hold.

/// The version that this build reads and writes.
pub(super) const FORMAT_VERSION: u32 = 1;
/// The most lamps in a scene.
pub const LAMPS_MAX: usize = 4;
/// The most copies of one model in one look.
pub const INSTANCES_MAX: usize = 400;
/// The longest side of a picture, in pixels.
pub const SIDE_MAX: u32 = 16_384;
