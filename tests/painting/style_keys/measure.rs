//! The qualities of a painting that a key can raise or lower.

use image::RgbaImage;
use image::imageops::{blur, crop_imm};
use impasto_benches::brushwork::{Intensity, detail, fine_contrast, mean, of_picture};

use crate::support::{Painted, connected_areas, darkness, deviation, patch, share_of_pixels, uprightness};

/// Each is above 0 even for a blank picture, so that two values have a ratio.
#[derive(Clone, Copy, Debug)]
pub enum Measure {
    Strokes,
    /// The mean darkness.
    Ink,
    MiddleInk,
    /// The darkness on the left over that on the right.
    LeftInk,
    /// The share of pixels that are not white.
    Covered,
    FineContrast,
    /// How much the middle varies at the scale of several strokes.
    Blotches,
    /// How many greys the middle has, counting rare ones for less.
    Tones,
    /// How far the areas of separate marks vary, as a share of their mean.
    SizeSpread,
    /// How far the strokes above the middle run up and down, rather than across.
    Upright,
    /// The same, for the strokes along the picture's middle row.
    UprightAtEquator,
    /// How far strokes run out from the picture's middle, rather than around it.
    Radial,
    /// How far the strokes in the middle share one direction, whichever that is.
    Aligned,
    Chroma,
    Green,
}

impl Measure {
    /// Whether it looks only at the middle third of the picture's width, or means as much there as in the whole.
    pub fn needs_only_the_middle(self) -> bool {
        !matches!(self, Self::LeftInk | Self::Covered | Self::Radial)
    }

    pub fn of(self, painted: &Painted) -> f32 {
        let picture = &painted.picture;
        let ink_at = |x: f32| 0.001 + darkness(&patch(picture, x, 0.5));
        match self {
            Self::Strokes => 0.5 + painted.stroke_count() as f32,
            Self::Ink => 0.001 + darkness(&of_picture(picture)),
            Self::MiddleInk => ink_at(0.5),
            Self::LeftInk => ink_at(0.28) / ink_at(0.72),
            Self::Covered => 0.001 + share_of_pixels(picture, |color| color.iter().sum::<u32>() < 740),
            Self::FineContrast => 1e-4 + fine_contrast(&of_picture(picture)),
            Self::Blotches => 1e-4 + deviation(&detail(&blur(&middle(picture), 5.0), 20.0)),
            Self::Tones => tone_count(&middle(picture)),
            Self::SizeSpread => size_spread(&middle(picture)),
            Self::Upright => uprightness(&patch(picture, 0.5, 0.35)),
            Self::UprightAtEquator => uprightness(&rows_about_middle(picture, 24)),
            Self::Radial => radialness(&of_picture(picture)),
            Self::Aligned => alignment(&middle(picture)),
            Self::Chroma => 0.1 + mean_of_pixels(picture, |[r, g, b]| r.max(g).max(b) - r.min(g).min(b)),
            Self::Green => 0.1 + mean_of_pixels(picture, |[r, g, b]| g.saturating_sub(r.max(b))),
        }
    }
}

fn mean_of_pixels(picture: &RgbaImage, value: impl Fn([u8; 3]) -> u8) -> f32 {
    mean(picture.pixels().map(|pixel| f32::from(value([pixel[0], pixel[1], pixel[2]]))))
}

fn rows_about_middle(picture: &RgbaImage, height: u32) -> Intensity {
    of_picture(&crop_imm(picture, 0, (picture.height() - height) / 2, picture.width(), height).to_image())
}

/// The middle half of the rows, which the ball fills.
fn middle(picture: &RgbaImage) -> Intensity {
    rows_about_middle(picture, picture.height() / 2)
}

/// The perplexity of the histogram: N for a picture that has N greys in equal parts.
fn tone_count(picture: &Intensity) -> f32 {
    let mut shares = [0f32; 64];
    for intensity in picture.iter() {
        shares[(intensity * 63.0).round() as usize] += 1.0 / picture.len() as f32;
    }
    let entropy: f32 = shares.iter().filter(|&&share| share > 0.0).map(|share| -share * share.ln()).sum();
    entropy.exp()
}

fn size_spread(picture: &Intensity) -> f32 {
    let areas = connected_areas(picture.dimensions().into(), |x, y| picture[(x, y)][0] < 0.5);
    let areas: Vec<f32> = areas.into_iter().map(|area| area as f32).collect();
    deviation(&areas) / mean(areas.iter().copied())
}

/// The offset from the picture's middle and the gradient, of each pixel that is not on its border.
fn gradients(picture: &Intensity) -> Vec<([f32; 2], [f32; 2])> {
    let at = |x: u32, y: u32| picture[(x, y)][0];
    let mut gradients = Vec::new();
    for y in 1..picture.height() - 1 {
        for x in 1..picture.width() - 1 {
            let offset =
                [x as f32 + 0.5 - picture.width() as f32 / 2.0, y as f32 + 0.5 - picture.height() as f32 / 2.0];
            gradients.push((offset, [at(x + 1, y) - at(x - 1, y), at(x, y + 1) - at(x, y - 1)]));
        }
    }
    gradients
}

/// A picture changes across its strokes, so strokes that run outwards give gradients that run around.
fn radialness(picture: &Intensity) -> f32 {
    let mut around = 0.0;
    let mut outwards = 0.0;
    for ([x, y], [right, down]) in gradients(picture) {
        let squared_radius = x * x + y * y;
        around += (x * down - y * right).powi(2) / squared_radius;
        outwards += (x * right + y * down).powi(2) / squared_radius;
    }
    around / outwards
}

/// The coherence of the structure tensor, from 0 to 1.
fn alignment(picture: &Intensity) -> f32 {
    let mut double_angle = [0f32; 2];
    let mut energy = 0.0;
    for (_, [right, down]) in gradients(picture) {
        double_angle[0] += right * right - down * down;
        double_angle[1] += 2.0 * right * down;
        energy += right * right + down * down;
    }
    double_angle[0].hypot(double_angle[1]) / energy
}
