//! The caller's choices for learning.

use image::GrayImage;

/// How to learn. The defaults find everything from the painting.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Options {
    /// White where the user drew on the passages to learn from. It may have another scale than the painting.
    pub scribbles: Option<GrayImage>,
    /// The way that all strokes run, in degrees anticlockwise from the horizontal.
    pub direction: Option<f32>,
    /// The width of a stroke, in pixels of the painting.
    pub stroke_width: Option<f32>,
    /// Makes each key map alone, so that the benchmarks can measure what coherence is worth.
    #[doc(hidden)]
    pub is_incoherent: bool,
}
