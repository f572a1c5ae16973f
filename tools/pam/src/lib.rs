//! Learns a painterly art map from a painting, after Yan, Chi, Lee and Lin 2008, "Stylized Rendering
//! Using Samples of a Painted Image", §4.
//!
//! Floats are summed in a fixed order, so the bytes do not depend on threads.

mod dabs;
mod frame;
mod plane;
mod regions;
mod samples;
mod sheet;
mod study;
mod synthesis;
mod tones;
mod width;

use image::{GrayImage, RgbaImage};
use impasto_bake::Progress;
use impasto_formats::pam::{Hand, Pam, TONES_MAX};

use plane::{Plane, V4, smoothstep};
use study::Study;

/// The shortest side of a picture that can be learned from, in pixels.
const SIDE_MIN: u32 = 128;
/// A sky changes slowly, over a short range.
const SKY_TONES_MAX: usize = 7;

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

/// Why nothing can be learned. The caller knows the file's name, and adds it.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
pub enum LearnError {
    /// The picture is too small to hold a patch of strokes.
    #[error("at {0} by {1} pixels it is too small to show brushwork; use a copy of at least {SIDE_MIN} each way")]
    Tiny(u32, u32),
    /// The picture has no texture.
    #[error("the picture is flat or smooth, with no strokes to learn; use one in which the brushwork shows")]
    Flat,
    /// Too little of the picture is opaque.
    #[error("too little of the picture is opaque; use a copy without transparency")]
    Transparent,
    /// No scribble lies on brushwork.
    #[error("no scribble lies on visible brushwork; draw on textured passages, away from the picture's edge")]
    ScribblesMiss,
}

/// A map, with what is needed to show where it came from.
pub struct Learned {
    /// The map.
    pub pam: Pam,
    /// The width of a stroke, in pixels of the painting.
    pub stroke_width: f32,
    /// 1 on the cells of each sample, darkest first: those of the tones, and of the sky.
    areas: [Vec<Plane<f32>>; 2],
}

/// Learns the brushwork of `painting`. Its transparent parts are left out.
pub fn learn(painting: &RgbaImage, options: &Options, progress: &dyn Progress) -> Result<Learned, LearnError> {
    if painting.width().min(painting.height()) < SIDE_MIN {
        return Err(LearnError::Tiny(painting.width(), painting.height()));
    }
    progress.begin("studying", 0);
    let study = Study::new(painting, options)?;
    let (samples, mut sky_samples) = samples::choose(&study, options)?;
    progress.begin("synthesising", 0);
    let [keys, mut sky_keys] = synthesis::key_maps(&study, &samples, &sky_samples, options);
    let hand = Hand { stroke_texels: study.stroke_texels, stroke_share: study.stroke_share, body: body(&keys) };
    if hand.body < 0.5 {
        // A print's sky is its paper.
        (sky_samples, sky_keys) = Default::default();
    }
    let dabs = dabs::dabs(&keys, study.stroke_texels);
    let (tones, sky) = rayon::join(
        || tones::tones(keys, &dabs, hand.body, TONES_MAX),
        || tones::tones(sky_keys, &dabs, hand.body, SKY_TONES_MAX),
    );

    let area = |sample: &samples::Sample| study.mask_of(&sample.area);
    let areas = [samples, sky_samples].map(|samples| samples.iter().map(area).collect());
    Ok(Learned { pam: Pam { hand, tones, sky, dabs: dabs.values }, stroke_width: study.stroke_width, areas })
}

/// Ink has strong contrast and next to no change of colour, whatever the colour of its paper.
fn body(keys: &[Plane<V4>]) -> f32 {
    let variance = |key: &Plane<V4>| {
        let mean = key.mean();
        key.map(|texel| (texel - mean).component_mul(&(texel - mean))).mean()
    };
    let variances = keys.iter().map(variance).sum::<V4>() / keys.len() as f32;
    let (contrast, colorfulness) = (variances.x.sqrt(), ((variances.y + variances.z) / (variances.x + 1e-9)).sqrt());
    1.0 - smoothstep(0.07, 0.12, contrast) * smoothstep(0.25, 0.12, colorfulness)
}
