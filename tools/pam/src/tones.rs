//! The maps between the keys: Yan et al. 2008, §4.4.
//!
//! The paper's eq. 8 fades one key into the next, which halves their contrast midway and greys their
//! colours. Here each dab changes over at its own moment, as a painter lays strokes of the next colour
//! among those of the last, and what is blended keeps its variance.

use impasto_formats::color::{srgb_from_yuv, yuv_from_srgb};
use impasto_formats::pam::{Dab, Tone};
use nalgebra::Vector3;
use rayon::prelude::*;

use crate::plane::{Plane, V4, smoothstep};

/// The paper's k: the step in intensity between tones.
const STEP: f32 = 5.0 / 255.0;
/// The share of the way between two keys over which one dab changes.
const CHANGE_SPAN: f32 = 0.45;
/// How far a dab takes its new key's colour with it, rather than leaving colour to change evenly.
const DAB_COLOR: f32 = 0.6;
/// The least range of intensity that a map is given, so that a single sample can still model a form.
const RANGE_MIN: f32 = 0.06;

/// The keys, which are darkest first, with the maps between them: `most` in all, or fewer.
pub fn tones(mut keys: Vec<Plane<V4>>, dabs: &Plane<Dab>, body: f32, most: usize) -> Vec<Tone> {
    if keys.is_empty() {
        return Vec::new();
    }
    keys.sort_by(|a, b| a.mean().x.total_cmp(&b.mean().x));
    if keys[keys.len() - 1].mean().x - keys[0].mean().x < RANGE_MIN {
        let shifted = |key: &Plane<V4>, by: f32| key.map(|texel| texel + V4::x() * by);
        keys.push(shifted(&keys[keys.len() - 1], RANGE_MIN));
        keys.insert(0, shifted(&keys[0], -RANGE_MIN));
    }
    let means: Vec<V4> = keys.iter().map(Plane::mean).collect();
    // Eq. 7, with a change of colour counted too. Each pair has one step, and shares out the rest.
    let gaps: Vec<f32> =
        means.windows(2).map(|pair| (pair[1] - pair[0]).component_mul(&V4::new(1.0, 0.4, 0.4, 0.0)).norm()).collect();
    let step = STEP.max(gaps.iter().sum::<f32>() / (most - keys.len()) as f32 * 1.001);
    let places = gaps.iter().enumerate().flat_map(|(pair, gap)| {
        let count = 1 + (gap / step) as usize;
        (0..count).map(move |number| (pair, number as f32 / count as f32))
    });
    let places: Vec<(usize, f32)> = places.chain([(gaps.len() - 1, 1.0)]).collect();
    let tone = |(pair, along): (usize, f32)| {
        let [dark, light] = [pair, pair + 1].map(|key| (&keys[key], means[key]));
        between(dark, light, along, dabs, DAB_COLOR * (0.3 + 0.7 * body))
    };
    places.into_par_iter().map(tone).collect()
}

fn between(dark: (&Plane<V4>, V4), light: (&Plane<V4>, V4), along: f32, dabs: &Plane<Dab>, dab_color: f32) -> Tone {
    let pairs = || dark.0.values.iter().zip(&light.0.values).map(|(a, b)| (a - dark.1, b - light.1));
    let products = pairs().step_by(7).map(|(a, b)| Vector3::new(a.x * b.x, a.x * a.x, b.x * b.x)).sum::<Vector3<f32>>();
    let correlation = (products.x / (products.y * products.z + 1e-12).sqrt()).max(0.0);
    let texel = |((a, b), dab): ((V4, V4), &Dab)| {
        let start = f32::from(255 - dab.rank) / 255.0 * (1.0 - CHANGE_SPAN);
        let share = smoothstep(start, start + CHANGE_SPAN, along);
        let deviation = (1.0 - 2.0 * share * (1.0 - share) * (1.0 - correlation)).sqrt();
        let color = dark.1.lerp(&light.1, along + (share - along) * dab_color) + a.lerp(&b, share) / deviation;
        srgb_from_yuv(color.xyz().into())
    };
    let texels: Vec<[u8; 3]> = pairs().zip(&dabs.values).map(texel).collect();
    let sum = texels.iter().map(|&texel| Vector3::from(yuv_from_srgb(texel)).cast::<f64>()).sum::<Vector3<f64>>();
    Tone { mean: (sum / texels.len() as f64).cast().into(), is_key: along == 0.0 || along == 1.0, texels }
}
