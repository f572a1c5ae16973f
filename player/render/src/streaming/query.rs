//! What decides the pages of a frame.

use crate::frustum::Frustum;
use crate::placement::WorldFromModel;

/// The greatest distance between the G-buffer's splats, in picture heights: a little over the finest stroke.
pub const SPLAT_SPACING: f64 = 0.004;

#[derive(Clone, Copy)]
pub struct LodQuery<'a> {
    pub frustum: &'a Frustum,
    pub copies: &'a [WorldFromModel],
    /// The finest spacing of splats or of any layer's strokes, in picture heights.
    pub finest_spacing: f64,
    /// The spacing of shadow casters, in the world.
    pub shadow_spacing: f64,
    /// The farthest that any of an animated model is from where it was baked.
    pub pose_offset_max: f64,
}
