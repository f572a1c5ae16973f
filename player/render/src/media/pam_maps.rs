//! Painterly art maps on the GPU (Yan et al. 2008), and how each zone of a model uses its own.
//!
//! The paper's 3D texture is an array here, since mip levels in 3D would mix the tones. The array holds a ramp for each
//! PAM, and one for the sky. A ramp is one map of dabs, and then one map for each tone, darkest first.

use std::sync::Arc;

use impasto_formats::color::yuv_from_srgb;
use impasto_formats::pam::{Dab, Pam, SIDE, TONES_MAX, Tone};
use impasto_formats::style::Part;

use crate::gpu::Gpu;
use crate::gpu::data::{PamParams, ZONES_MAX};
use crate::gpu::upload::{self, Range, Texel};
use crate::look::Look;

const TEXELS: usize = SIDE * SIDE;
/// Brushwork fainter than this, as a deviation in YUV, is strengthened by up to [`GAIN_MAX`].
const CONTRAST_WANTED: f32 = 0.052;
const GAIN_MAX: f32 = 1.9;
/// Strengthening goes only this share of the way, as an exponent, so that faint brushwork stays the fainter.
const GAIN_SHARE: f32 = 0.75;
/// Faint brushwork is told by its colours more than by its lightness, so they gain more, by this exponent.
const CHROMA_GAIN_POWER: f32 = 1.6;
/// The sampler's bilinear filter would blur the bristles, so the maps are sharpened by as much beforehand.
const SHARPENING: f32 = 0.11;
/// A form needs this range of intensity. What a painting lacks of it is added.
const RANGE_WANTED: f32 = 0.55;
/// The colour of a print's paper and that of its ink are these quantiles of its lightest tone and its darkest.
const PAPER_QUANTILE: f32 = 0.8;
const INK_QUANTILE: f32 = 0.01;
/// Statistics take one texel in this many.
const SAMPLING_STEP: usize = 13;

/// The tones that paint one zone, and the PAM whose dabs they have.
#[derive(Clone, Copy)]
struct Ramp<'a> {
    pam: &'a Pam,
    tones: &'a [Tone],
}

/// A ramp for each of `pams`, of which there is at least one, and then the sky's.
fn ramps(pams: &[Arc<Pam>]) -> Vec<Ramp<'_>> {
    let mut ramps: Vec<_> = pams.iter().map(|pam| Ramp { pam, tones: &pam.tones }).collect();
    ramps.push(Ramp { pam: &pams[0], tones: sky_tones(&pams[0]) });
    ramps
}

/// A painting with no sky of its own is set against its darks if it is paint, and against its paper if it is ink.
fn sky_tones(pam: &Pam) -> &[Tone] {
    if !pam.sky.is_empty() {
        return &pam.sky;
    }
    let third = (pam.tones.len() / 3).max(2);
    let is_ink = pam.hand.body < 0.5;
    if is_ink { &pam.tones[pam.tones.len() - third.min(4)..] } else { &pam.tones[..third] }
}

fn map_count(ramps: &[Ramp]) -> usize {
    ramps.iter().map(|ramp| 1 + ramp.tones.len()).sum()
}

/// `None` if the look has no PAM.
pub fn upload(gpu: &Gpu, look: &Look) -> Option<wgpu::TextureView> {
    if look.pams.is_empty() {
        return None;
    }
    let ramps = ramps(&look.pams);
    let maps = ramps.iter().flat_map(|ramp| {
        let dabs = ramp.pam.dabs.iter().map(dab_texel).collect();
        let tones = ramp.tones.iter().map(|tone| tone_texels(tone, look.style.pam.boost));
        std::iter::once(dabs).chain(tones)
    });
    Some(upload::layers(gpu, "pam_maps", [SIDE, SIDE, map_count(&ramps)], Range::Signed, maps))
}

/// The parameters of each zone: the rest of the model, then each of the style's parts, and last the sky.
pub fn params(look: &Look, has_color: bool) -> [PamParams; ZONES_MAX] {
    let mut zones = [PamParams::default(); ZONES_MAX];
    if look.pams.is_empty() {
        return zones;
    }
    let ramps = ramps(&look.pams);
    let sky_ramp = ramps.len() - 1;
    let keys = &look.style.pam;
    let params_for = |ramp: usize, part: &Part| {
        let Ramp { pam, tones } = ramps[ramp];
        // The sky has no form to show.
        let range_wanted = if ramp == sky_ramp { 0.0 } else { RANGE_WANTED };
        let paper = quantile_color(&pam.tones[pam.tones.len() - 1], PAPER_QUANTILE);
        PamParams {
            first_map: map_count(&ramps[..ramp]) as u32,
            tone_count: tones.len() as u32,
            texel_size: pam.hand.texel() * keys.scale * part.scale,
            flow_speed: (keys.flow + part.flow) / 100.0,
            twinkle: keys.twinkle + part.twinkle,
            palette_share: if has_color { (keys.palette + part.palette).min(1.0) } else { 1.0 },
            angle: part.angle.to_radians(),
            body: pam.hand.body,
            paper_color: paper.map(|channel| f32::from(channel) / 255.0),
            ink_luma: yuv_from_srgb(quantile_color(&pam.tones[0], INK_QUANTILE))[0],
            tone_means: tone_means(tones, range_wanted, keys.boost),
        }
    };
    let files = look.style.pam_files();
    let no_part = Part::default();
    for (zone, part) in zones.iter_mut().zip(std::iter::once(&no_part).chain(&look.style.parts)) {
        *zone = params_for(files.iter().position(|file| *file == part.pam).unwrap_or(0), part);
    }
    zones[ZONES_MAX - 1] = params_for(sky_ramp, &no_part);
    zones
}

/// Each tone's mean in YUV, spread towards `range_wanted` of intensity, and the tone's contrast after its gain.
fn tone_means(tones: &[Tone], range_wanted: f32, boost: f32) -> [[f32; 4]; TONES_MAX] {
    let darkest = tones[0].mean[0];
    let lightest = tones[tones.len() - 1].mean[0];
    let added_range = boost * (range_wanted - (lightest - darkest)).max(0.0);
    // The range grows more at the end that has more room.
    let share_below = darkest / (1.0 - lightest + darkest).max(1e-3);

    let mut means = [[0.0; 4]; TONES_MAX];
    for (index, (mean, tone)) in means.iter_mut().zip(tones).enumerate() {
        let [y, u, v] = tone.mean;
        let position = index as f32 / (tones.len() - 1) as f32;
        let luma = y + added_range * (position - share_below);
        // A colour keeps about its saturation.
        let chroma_gain = (luma.max(0.0) / y.max(0.01)).sqrt();
        let contrast = contrast(tone);
        *mean = [luma, u * chroma_gain, v * chroma_gain, contrast * gain(contrast, boost)];
    }
    means
}

/// The colour that `share` of a tone's texels are darker than, going by their green.
fn quantile_color(tone: &Tone, share: f32) -> [u8; 3] {
    let mut texels: Vec<[u8; 3]> = tone.texels.iter().step_by(SAMPLING_STEP).copied().collect();
    let rank = (share * texels.len() as f32) as usize;
    *texels.select_nth_unstable_by_key(rank, |texel| texel[1]).1
}

fn dab_texel(dab: &Dab) -> Texel {
    let [right, down] = dab.to_middle.map(|texels| f32::from(texels) / 127.0);
    let signed = |byte| f32::from(byte) / 127.5 - 1.0;
    [right, down, signed(dab.rank), signed(dab.height)]
}

/// How every `step`th texel differs from its tone's mean, in YUV: the paper's eq. 9, with each tone's own mean.
fn deviations(tone: &Tone, step: usize) -> impl Iterator<Item = [f32; 3]> {
    let colors = tone.texels.iter().step_by(step).map(|&texel| yuv_from_srgb(texel));
    colors.map(|yuv| [0, 1, 2].map(|channel| yuv[channel] - tone.mean[channel]))
}

/// The root mean square of a tone's deviations.
fn contrast(tone: &Tone) -> f32 {
    let sum_of_squares: f32 = deviations(tone, SAMPLING_STEP).flatten().map(|value| value * value).sum();
    (sum_of_squares / (TEXELS / SAMPLING_STEP) as f32).sqrt()
}

fn gain(contrast: f32, boost: f32) -> f32 {
    (CONTRAST_WANTED / contrast).powf(GAIN_SHARE).clamp(1.0, GAIN_MAX).powf(boost)
}

/// A tone's deviations, sharpened and strengthened.
fn tone_texels(tone: &Tone, boost: f32) -> Vec<Texel> {
    let luma_gain = gain(contrast(tone), boost);
    let chroma_gain = luma_gain.powf(CHROMA_GAIN_POWER);
    let deviations: Vec<_> = deviations(tone, 1).collect();
    let texel_at = |index: usize| {
        let centre = deviations[index];
        let neighbours = [1, SIDE, TEXELS - SIDE, TEXELS - 1].map(|step| deviations[(index + step) % TEXELS]);
        let sharpened = |channel: usize| {
            let laplacian: f32 = neighbours.iter().map(|neighbour| centre[channel] - neighbour[channel]).sum();
            centre[channel] + SHARPENING * laplacian
        };
        [luma_gain * sharpened(0), chroma_gain * sharpened(1), chroma_gain * sharpened(2), 0.0]
    };
    (0..TEXELS).map(texel_at).collect()
}
