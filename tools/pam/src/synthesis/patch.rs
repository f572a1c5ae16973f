//! A patch of the painting, turned so that its strokes are upright, and straightened.
//!
//! Yan et al. 2008, §4.1, turn a whole region by its mean direction. We let each patch follow the strokes where it
//! lies, along an arc, so that a swirl gives straight strokes too.

use impasto_formats::hash::random;

use crate::analysis::{Analysis, CELL_TEXELS};
use crate::grid::{Grid, pixel_centre};
use crate::math::{Vec2, Vec4};

/// The width and the height of a patch, in texels of the full size.
pub const PATCH_SIZE: [usize; 2] = [64, 80];
/// In radians for each texel. A tighter arc would squeeze the strokes on its inner side.
const CURVATURE_MAX: f32 = 1.0 / 70.0;
/// The curvature is measured between two points, each this share of the patch's height from its centre.
const CURVATURE_PROBE_SHARE: f32 = 0.3;

/// The size of a patch on a level of the pyramid.
pub fn patch_size_at(level: usize) -> [usize; 2] {
    PATCH_SIZE.map(|side| side >> level)
}

#[derive(Clone, Copy)]
pub struct Patch {
    /// In texels of the painting.
    pub centre: Vec2,
    /// The steps in the painting for one texel down the patch, and for one texel to its right.
    down: Vec2,
    right: Vec2,
    /// The angle by which `down` turns with each texel.
    curvature: f32,
}

impl Patch {
    /// One of the many patches on a cell, which differ by shifts and mirrorings that `seed` chooses.
    ///
    /// `scale` is in texels of the painting to one of the map. `fixed_double_angle` is the strokes' direction,
    /// if the user gave one.
    pub fn on_cell(analysis: &Analysis, cell: usize, seed: u32, scale: f32, fixed_double_angle: Option<Vec2>) -> Self {
        let jitter = Vec2::new(random(seed, 0), random(seed, 1)).add_scalar(-0.5);
        let centre = (pixel_centre(analysis.cell_stats.pixel_of_index(cell)) + jitter) * CELL_TEXELS as f32;
        let double_angle_at = |position: Vec2| match fixed_double_angle {
            Some(fixed) => fixed,
            None => analysis.cell_stats.sample_nearest(position / CELL_TEXELS as f32).double_angle,
        };
        let random_sign = |stream: u32| if random(seed, stream) < 0.5 { -1.0 } else { 1.0 };

        let at_centre = double_angle_at(centre);
        let angle = 0.5 * at_centre.y.atan2(at_centre.x);
        let down = Vec2::new(angle.cos(), angle.sin()) * (scale * random_sign(2));
        let right = Vec2::new(down.y, -down.x) * random_sign(3);

        let probe_distance = CURVATURE_PROBE_SHARE * PATCH_SIZE[1] as f32;
        let above = double_angle_at(centre - down * probe_distance);
        let below = double_angle_at(centre + down * probe_distance);
        // Where strokes disagree, the turn between two points is chance. It counts from an agreement of a sixth,
        // and fully from a half.
        let agreement = above.norm().min(below.norm());
        let confidence = (3.0 * agreement - 0.5).clamp(0.0, 1.0);
        let turn = 0.5 * above.perp(&below).atan2(above.dot(&below)) * confidence;
        let curvature = (turn / (2.0 * probe_distance)).clamp(-CURVATURE_MAX, CURVATURE_MAX);
        Self { centre, down, right, curvature }
    }

    /// Moves the patch by so many of its texels.
    pub fn shifted(self, right: f32, down: f32) -> Self {
        Self { centre: self.centre + self.right * right + self.down * down, ..self }
    }

    /// The patch's texels on a level of the pyramid, less their mean.
    pub fn texels(&self, analysis: &Analysis, level: usize) -> Grid<Vec4> {
        self.resample(level, |position| analysis.pyramid[level].sample_bilinear(position))
    }

    /// The patch's texels at full size, less their mean, through a sharper and slower filter.
    pub fn sharp_texels(&self, analysis: &Analysis) -> Grid<Vec4> {
        self.resample(0, |position| analysis.pyramid[0].sample_bicubic(position))
    }

    /// `color_at` takes a position in texels of `level`.
    fn resample(&self, level: usize, color_at: impl Fn(Vec2) -> Vec4) -> Grid<Vec4> {
        let [width, height] = patch_size_at(level);
        let texel_size = (1 << level) as f32;
        let perpendicular = |vector: Vec2| Vec2::new(-vector.y, vector.x);
        let from_middle = |texel: usize, len: usize| texel as f32 + 0.5 - len as f32 / 2.0;

        let mut values = Vec::with_capacity(width * height);
        for row in 0..height {
            let along = from_middle(row, height);
            let turn = self.curvature * texel_size * along;
            // The chord of an arc turns half as far as its tangent does.
            let chord_direction = self.down + perpendicular(self.down) * (0.5 * turn);
            let row_centre = self.centre / texel_size + chord_direction * along;
            let row_step = (self.right + perpendicular(self.right) * turn) / turn.hypot(1.0);
            values.extend((0..width).map(|column| color_at(row_centre + row_step * from_middle(column, width))));
        }

        let mut texels = Grid { width, height, values };
        let mean = texels.mean();
        for texel in &mut texels.values {
            *texel -= mean;
        }
        texels
    }
}
