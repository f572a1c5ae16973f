//! What every drawable is told of a frame.

use crate::frustum::Frustum;
use crate::shot::Shot;
use crate::stage::Stage;

#[derive(Clone, Copy)]
pub struct FrameSetup<'a> {
    pub shot: &'a Shot,
    pub frustum: &'a Frustum,
    pub stage: &'a Stage,
    /// The size of the whole picture in pixels, of which the canvas may be one tile.
    pub picture_size: [u32; 2],
    pub has_models: bool,
}
