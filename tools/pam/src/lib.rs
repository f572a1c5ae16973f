//! Learns a painterly art map (PAM) from a painting, after Yan, Chi, Lee and Lin 2008, "Stylized Rendering
//! Using Samples of a Painted Image", §4.
//!
//! Floats are summed in a fixed order, so the bytes do not depend on threads.

// `learn` calls the stages in order:
//
// 1. `analysis` scales the painting, and measures it in small cells.
// 2. `samples` chooses the passages to learn from, from dark to light.
// 3. `synthesis` makes a tileable key map from each sample.
// 4. `dabs` divides the maps into stroke-shaped cells.
// 5. `tones` makes the maps between the keys.

mod analysis;
mod dabs;
mod error;
mod grid;
mod learned;
mod math;
mod options;
mod regions;
mod samples;
mod sheet;
mod synthesis;
mod tones;

use image::RgbaImage;
use impasto_formats::pam::{Hand, Pam, TONES_MAX};

use analysis::Analysis;
use error::PAINTING_SIDE_MIN;
use grid::Grid;
use math::{Vec4, smoothstep};
use samples::Sample;

pub use error::LearnError;
#[doc(inline)]
pub use impasto_segment::Progress;
pub use learned::Learned;
pub use options::Options;

/// A sky changes slowly, over a short range, and needs few tones.
const SKY_TONES_MAX: usize = 7;
/// A picture whose paint has less body than this is a print.
const PAINT_BODY_MIN: f32 = 0.5;

/// Learns the brushwork of `painting`. Its transparent parts are left out.
pub fn learn(painting: &RgbaImage, options: &Options, progress: &dyn Progress) -> Result<Learned, LearnError> {
    if painting.width().min(painting.height()) < PAINTING_SIDE_MIN {
        return Err(LearnError::Tiny(painting.width(), painting.height()));
    }
    progress.begin("studying", 0);
    let analysis = Analysis::new(painting, options)?;
    let mut samples = samples::choose(&analysis, options)?;

    progress.begin("synthesising", 0);
    let mut key_maps = synthesis::key_maps(&analysis, &samples, options);
    let body = paint_body(&key_maps.subject);
    if body < PAINT_BODY_MIN {
        // A print's sky is its paper.
        samples.sky.clear();
        key_maps.sky.clear();
    }
    let dabs = dabs::divide(&key_maps.subject, analysis.stroke_texels);
    let (tones, sky) = rayon::join(
        || tones::interpolate(key_maps.subject, &dabs, body, TONES_MAX),
        || tones::interpolate(key_maps.sky, &dabs, body, SKY_TONES_MAX),
    );

    let hand = Hand { stroke_texels: analysis.stroke_texels, stroke_share: analysis.stroke_share, body };
    let mask_of = |sample: &Sample| analysis.mask_of(&sample.extent);
    Ok(Learned {
        pam: Pam { hand, tones, sky, dabs: dabs.values },
        stroke_width: analysis.stroke_pixels,
        subject_masks: samples.subject.iter().map(mask_of).collect(),
        sky_masks: samples.sky.iter().map(mask_of).collect(),
    })
}

/// From 0 for ink to 1 for thick paint. Ink has strong contrast and next to no change of colour, whatever the
/// colour of its paper.
fn paint_body(key_maps: &[Grid<Vec4>]) -> f32 {
    // The standard deviation of luma, from that of paint to that of ink.
    const PAINT_CONTRAST: f32 = 0.07;
    const INK_CONTRAST: f32 = 0.12;
    // The standard deviation of chroma over that of luma, likewise.
    const PAINT_COLORFULNESS: f32 = 0.25;
    const INK_COLORFULNESS: f32 = 0.12;

    let channel_variances = |key_map: &Grid<Vec4>| {
        let mean = key_map.mean();
        key_map.map(|texel| (texel - mean).component_mul(&(texel - mean))).mean()
    };
    let variance = key_maps.iter().map(channel_variances).sum::<Vec4>() / key_maps.len() as f32;
    let luma_variance = variance.x;
    let chroma_variance = variance.y + variance.z;
    let contrast = luma_variance.sqrt();
    let colorfulness = (chroma_variance / (luma_variance + 1e-9)).sqrt();
    let ink_likeness = smoothstep(PAINT_CONTRAST, INK_CONTRAST, contrast)
        * smoothstep(PAINT_COLORFULNESS, INK_COLORFULNESS, colorfulness);
    1.0 - ink_likeness
}
