//! A patch of the painting, turned upright and unbent.
//!
//! The paper turns a whole region by its mean direction. Here each patch follows the strokes at its own
//! place, along an arc, so a swirl gives straight strokes too.

use impasto_formats::hash::random;

use crate::plane::{Plane, V2, V4, centre_of};
use crate::study::{CELL, Study};

/// In texels of the full size.
pub const SIZE: [usize; 2] = [64, 80];
/// A tighter arc would squeeze the strokes on its inner side.
const CURVATURE_MAX: f32 = 1.0 / 70.0;

#[derive(Clone, Copy)]
pub struct Patch {
    /// In texels of the painting.
    pub centre: V2,
    /// The steps in the painting for one texel down the patch, and one to its right.
    down: V2,
    right: V2,
    /// How far `down` turns with each texel.
    bend: f32,
}

impl Patch {
    /// One of the many patches near a site, which differ by shifts and mirrorings. `scale` is in texels
    /// of the painting to one of the map, and `line` the strokes' doubled direction, if it is given.
    pub fn near(study: &Study, site: usize, seed: u32, scale: f32, line: Option<V2>) -> Self {
        let shift = V2::new(random(seed, 0), random(seed, 1)).add_scalar(-0.5);
        let centre = (centre_of(study.sites.place_of(site)) + shift) * CELL as f32;
        let line_at = |place: V2| line.unwrap_or_else(|| study.sites.nearest(place / CELL as f32).line);
        let sign = |stream| if random(seed, stream) < 0.5 { -1.0 } else { 1.0 };
        let angle = 0.5 * line_at(centre).y.atan2(line_at(centre).x);
        let down = V2::new(angle.cos(), angle.sin()) * (scale * sign(2));
        let reach = 0.3 * SIZE[1] as f32;
        let [before, after] = [-reach, reach].map(|along| line_at(centre + down * along));
        // Where strokes disagree, the turn between two places is chance.
        let sureness = (3.0 * before.norm().min(after.norm()) - 0.5).clamp(0.0, 1.0);
        let turn = 0.5 * before.perp(&after).atan2(before.dot(&after)) * sureness;
        let bend = (turn / (2.0 * reach)).clamp(-CURVATURE_MAX, CURVATURE_MAX);
        Self { centre, down, right: V2::new(down.y, -down.x) * sign(3), bend }
    }

    pub fn shifted(self, right: f32, down: f32) -> Self {
        Self { centre: self.centre + self.right * right + self.down * down, ..self }
    }

    /// Its texels on a level of the pyramid, less their mean.
    pub fn texels(&self, study: &Study, level: usize) -> Plane<V4> {
        self.read(level, |place| study.levels[level].bilinear(place))
    }

    /// The same at full size, through a sharper filter.
    pub fn finest_texels(&self, study: &Study) -> Plane<V4> {
        self.read(0, |place| study.levels[0].cubic(place))
    }

    fn read(&self, level: usize, color: impl Fn(V2) -> V4) -> Plane<V4> {
        let [width, height] = SIZE.map(|side| side >> level);
        let (mut values, texels) = (Vec::with_capacity(width * height), (1 << level) as f32);
        let turned = |vector: V2| V2::new(-vector.y, vector.x);
        for row in 0..height {
            let along = row as f32 + 0.5 - height as f32 / 2.0;
            let turn = self.bend * texels * along;
            let spine = self.centre / texels + (self.down + turned(self.down) * (0.5 * turn)) * along;
            let right = (self.right + turned(self.right) * turn) / turn.hypot(1.0);
            values.extend((0..width).map(|column| color(spine + right * (column as f32 + 0.5 - width as f32 / 2.0))));
        }
        let mut patch = Plane { width, height, values };
        let mean = patch.mean();
        patch.values.iter_mut().for_each(|value| *value -= mean);
        patch
    }
}
