//! Makes the maps between the keys: Yan et al. 2008, §4.4.
//!
//! The paper's eq. 8 fades one key into the next, which halves their contrast midway and greys their colours.
//! We let each dab change over at a different moment, as a painter lays strokes of the next colour among those of
//! the last. What is blended keeps its variance.

use impasto_formats::color::{srgb_from_yuv, yuv_from_srgb};
use impasto_formats::pam::{Dab, Tone};
use nalgebra::Vector3;
use rayon::prelude::*;

use crate::grid::Grid;
use crate::math::{Vec3, Vec4, smoothstep};

/// The paper's k: the least step in intensity between tones.
const TONE_STEP_MIN: f32 = 5.0 / 255.0;
/// Eq. 7 counts only intensity. We count a change of chroma too, with a lower weight.
const STEP_WEIGHTS: Vec4 = Vec4::new(1.0, 0.4, 0.4, 0.0);
/// Steps are made longer by this factor, so that rounding cannot give one tone too many.
const STEP_SLACK: f32 = 1.001;
/// The least range of intensity that the keys are given, so that a single sample can still model a form.
const INTENSITY_RANGE_MIN: f32 = 0.06;
/// The share of the way between two keys over which one dab changes.
const DAB_CHANGE_SPAN: f32 = 0.45;
/// How far a dab takes its new key's colour with it, rather than leaving colour to change evenly.
const DAB_COLOR_SHARE: f32 = 0.6;
/// Ink, which has no body, gets this share of that. Paint gets up to this share more.
const INK_COLOR_SHARE: f32 = 0.3;
const BODY_COLOR_SHARE: f32 = 0.7;
/// The correlation of two keys is taken from one texel in this many.
const CORRELATION_STRIDE: usize = 7;

struct Key {
    texels: Grid<Vec4>,
    mean: Vec4,
}

impl Key {
    fn new(texels: Grid<Vec4>) -> Self {
        Self { mean: texels.mean(), texels }
    }

    fn intensity(&self) -> f32 {
        self.mean.x
    }

    fn brightened(&self, intensity: f32) -> Self {
        Self::new(self.texels.map(|texel| texel + Vec4::x() * intensity))
    }

    /// Each texel less the mean.
    fn details(&self) -> impl Iterator<Item = Vec4> {
        self.texels.values.iter().map(|texel| texel - self.mean)
    }
}

/// Where a tone lies among the keys.
struct TonePosition {
    darker_key: usize,
    /// From 0 at that key to 1 at the next.
    fraction: f32,
}

/// The key maps and the maps between them, darkest first: at most `tones_max` in all.
/// `body` runs from 0 for ink to 1 for paint.
pub fn interpolate(key_maps: Vec<Grid<Vec4>>, dabs: &Grid<Dab>, body: f32, tones_max: usize) -> Vec<Tone> {
    let mut keys: Vec<Key> = key_maps.into_iter().map(Key::new).collect();
    keys.sort_by(|a, b| a.intensity().total_cmp(&b.intensity()));
    let (Some(darkest), Some(lightest)) = (keys.first(), keys.last()) else { return Vec::new() };
    if lightest.intensity() - darkest.intensity() < INTENSITY_RANGE_MIN {
        let darker = darkest.brightened(-INTENSITY_RANGE_MIN);
        let lighter = lightest.brightened(INTENSITY_RANGE_MIN);
        keys.insert(0, darker);
        keys.push(lighter);
    }

    let dab_color_share = DAB_COLOR_SHARE * (INK_COLOR_SHARE + BODY_COLOR_SHARE * body);
    let tone_at = |TonePosition { darker_key, fraction }| {
        blend(&keys[darker_key], &keys[darker_key + 1], fraction, dabs, dab_color_share)
    };
    tone_positions(&keys, tones_max).into_par_iter().map(tone_at).collect()
}

/// Eq. 7. Each key is a tone, and the other tones are shared out among the pairs of keys by their distances.
fn tone_positions(keys: &[Key], tones_max: usize) -> Vec<TonePosition> {
    let distance_of = |pair: &[Key]| (pair[1].mean - pair[0].mean).component_mul(&STEP_WEIGHTS).norm();
    let distances: Vec<f32> = keys.windows(2).map(distance_of).collect();
    let spare_tones = tones_max - keys.len();
    let step = TONE_STEP_MIN.max(distances.iter().sum::<f32>() / spare_tones as f32 * STEP_SLACK);

    let mut positions = Vec::new();
    for (darker_key, distance) in distances.iter().enumerate() {
        let tone_count = 1 + (distance / step) as usize;
        for tone in 0..tone_count {
            positions.push(TonePosition { darker_key, fraction: tone as f32 / tone_count as f32 });
        }
    }
    positions.push(TonePosition { darker_key: distances.len() - 1, fraction: 1.0 });
    positions
}

/// The tone at `fraction` of the way from `dark` to `light`.
fn blend(dark: &Key, light: &Key, fraction: f32, dabs: &Grid<Dab>, dab_color_share: f32) -> Tone {
    let correlation = luma_correlation(dark, light);
    let mut texels = Vec::with_capacity(dabs.values.len());
    for ((dark_detail, light_detail), dab) in dark.details().zip(light.details()).zip(&dabs.values) {
        // Dabs of higher rank change first.
        let change_start = f32::from(255 - dab.rank) / 255.0 * (1.0 - DAB_CHANGE_SPAN);
        let light_share = smoothstep(change_start, change_start + DAB_CHANGE_SPAN, fraction);
        // A blend of two details has this standard deviation, against 1 for each alone.
        let deviation = (1.0 - 2.0 * light_share * (1.0 - light_share) * (1.0 - correlation)).sqrt();
        let detail = dark_detail.lerp(&light_detail, light_share) / deviation;
        let base = dark.mean.lerp(&light.mean, fraction + (light_share - fraction) * dab_color_share);
        texels.push(srgb_from_yuv((base + detail).xyz().into()));
    }
    // The mean is that of the stored texels, after they were rounded and clipped.
    let sum: Vector3<f64> = texels.iter().map(|&texel| Vec3::from(yuv_from_srgb(texel)).cast::<f64>()).sum();
    let is_key = fraction == 0.0 || fraction == 1.0;
    Tone { mean: (sum / texels.len() as f64).cast().into(), is_key, texels }
}

/// The correlation of two keys' luma, from 0 to 1.
fn luma_correlation(a: &Key, b: &Key) -> f32 {
    let mut covariance = 0.0;
    let mut variance_a = 0.0;
    let mut variance_b = 0.0;
    for (detail_a, detail_b) in a.details().zip(b.details()).step_by(CORRELATION_STRIDE) {
        covariance += detail_a.x * detail_b.x;
        variance_a += detail_a.x * detail_a.x;
        variance_b += detail_b.x * detail_b.x;
    }
    (covariance / f32::sqrt(variance_a * variance_b + 1e-12)).max(0.0)
}
