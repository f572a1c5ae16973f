//! The result of learning.

use image::RgbaImage;
use impasto_formats::pam::Pam;

use crate::grid::Grid;
use crate::sheet;

/// A painterly art map, with what is needed to show where it came from.
pub struct Learned {
    /// The painterly art map.
    pub pam: Pam,
    /// The width of a stroke, in pixels of the painting.
    pub stroke_width: f32,
    /// For each sample: 1 on the sample's cells, and 0 on the rest.
    pub(crate) subject_masks: Vec<Grid<f32>>,
    pub(crate) sky_masks: Vec<Grid<f32>>,
}

impl Learned {
    /// Shows what was learned from `painting`, which must be the picture that it came from.
    pub fn sheet(&self, painting: &RgbaImage) -> RgbaImage {
        sheet::draw(painting, &self.pam, &self.subject_masks, &self.sky_masks)
    }
}
