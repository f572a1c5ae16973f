//! Painterly art maps on the GPU, and how each zone of the model uses its own.
//!
//! The paper's 3D texture is an array here, since mip levels in 3D would mix the tones.

use std::sync::Arc;

use impasto_formats::color::yuv_from_srgb;
use impasto_formats::pam::{Dab, Pam, SIDE, TONES_MAX, Tone};
use impasto_formats::style::Part;

use crate::gpu::Gpu;
use crate::gpu::data::{PamParams, ZONES_MAX};
use crate::gpu::upload::{self, Range, Texel};
use crate::look::Look;

/// Fainter brushwork than this, as a deviation in YUV, is strengthened by up to [`GAIN_MAX`].
const CONTRAST_WANTED: f32 = 0.052;
const GAIN_MAX: f32 = 1.9;
/// A form needs this range of intensity. What a painting lacks of it is added.
const RANGE_WANTED: f32 = 0.55;
/// Statistics take one texel in this many.
const SAMPLING_STEP: usize = 13;

/// The tones of each of a style's PAMs, of which there is at least one, and then those of the sky.
fn ramps(pams: &[Arc<Pam>]) -> Vec<(&Pam, &[Tone])> {
    let main = &*pams[0];
    // With no sky of its own, paint is set against its darks, and ink against its paper.
    let third = (main.tones.len() / 3).max(2);
    let sky = match &main.sky[..] {
        [] if main.hand.body < 0.5 => &main.tones[main.tones.len() - third.min(4)..],
        [] => &main.tones[..third],
        sky => sky,
    };
    pams.iter().map(|pam| (&**pam, &pam.tones[..])).chain([(main, sky)]).collect()
}

fn maps_in(ramps: &[(&Pam, &[Tone])]) -> usize {
    ramps.iter().map(|(_, tones)| 1 + tones.len()).sum()
}

/// `None` if the look has no PAM.
pub fn upload(gpu: &Gpu, Look { style, pams, .. }: &Look) -> Option<wgpu::TextureView> {
    let ramps = pams.first().map(|_| ramps(pams))?;
    let maps = ramps.iter().flat_map(|(pam, tones)| {
        let dabs = pam.dabs.iter().map(dab).collect();
        [dabs].into_iter().chain(tones.iter().map(|tone| strengthened(tone, style.pam.boost)))
    });
    Some(upload::layers(gpu, "maps", [SIDE, SIDE, maps_in(&ramps)], Range::Signed, maps))
}

/// One for the rest of the model, one for each of the style's parts, and the last for the sky.
pub fn pam_params(Look { style, pams, .. }: &Look, has_color: bool) -> [PamParams; ZONES_MAX] {
    let (mut hands, rest) = ([PamParams::default(); ZONES_MAX], Part::default());
    if pams.is_empty() {
        return hands;
    }
    let (all, files, ramps) = (&style.pam, style.pam_files(), ramps(pams));
    let hand = |ramp: usize, part: &Part| {
        let (pam, tones) = ramps[ramp];
        PamParams {
            first_map: maps_in(&ramps[..ramp]) as u32,
            tone_count: tones.len() as u32,
            texel_size: pam.hand.texel() * all.scale * part.scale,
            flow_speed: (all.flow + part.flow) / 100.0,
            twinkle: all.twinkle + part.twinkle,
            palette_share: if has_color { (all.palette + part.palette).min(1.0) } else { 1.0 },
            angle: part.angle.to_radians(),
            body: pam.hand.body,
            paper_color: extreme(&pam.tones[pam.tones.len() - 1], 0.8).map(|value| f32::from(value) / 255.0),
            ink_luma: yuv_from_srgb(extreme(&pam.tones[0], 0.01))[0],
            tone_means: means(tones, if ramp < pams.len() { RANGE_WANTED } else { 0.0 }, all.boost),
        }
    };
    for (slot, part) in hands.iter_mut().zip([&rest].into_iter().chain(&style.parts)) {
        *slot = hand(files.iter().position(|file| *file == part.pam).unwrap_or(0), part);
    }
    hands[ZONES_MAX - 1] = hand(pams.len(), &rest);
    hands
}

fn means(tones: &[Tone], range_wanted: f32, boost: f32) -> [[f32; 4]; TONES_MAX] {
    let [dark, light] = [0, tones.len() - 1].map(|tone| tones[tone].mean[0]);
    let (mut means, lack) = ([[0.0; 4]; TONES_MAX], boost * (range_wanted - (light - dark)).max(0.0));
    for (number, (mean, tone)) in means.iter_mut().zip(tones).enumerate() {
        let ([y, u, v], contrast) = (tone.mean, contrast(tone));
        // The range grows at the end that has the more room, and a colour keeps its saturation.
        let luma = y + lack * (number as f32 / (tones.len() - 1) as f32 - dark / (1.0 - light + dark).max(1e-3));
        let growth = (luma.max(0.0) / y.max(0.01)).sqrt();
        *mean = [luma, u * growth, v * growth, contrast * gain(contrast, boost)];
    }
    means
}

/// The colour that `share` of a tone is darker than.
fn extreme(tone: &Tone, share: f32) -> [u8; 3] {
    let mut texels: Vec<[u8; 3]> = tone.texels.iter().step_by(SAMPLING_STEP).copied().collect();
    let place = (share * texels.len() as f32) as usize;
    *texels.select_nth_unstable_by_key(place, |texel| texel[1]).1
}

fn dab(dab: &Dab) -> Texel {
    let ([right, down], signed) =
        (dab.to_middle.map(|texels| f32::from(texels) / 127.0), |byte| f32::from(byte) / 127.5 - 1.0);
    [right, down, signed(dab.rank), signed(dab.height)]
}

/// Eq. 9, with each tone's own mean.
fn differences(tone: &Tone, step: usize) -> impl Iterator<Item = [f32; 3]> {
    tone.texels
        .iter()
        .step_by(step)
        .map(|&texel| yuv_from_srgb(texel))
        .map(|yuv| [0, 1, 2].map(|c| yuv[c] - tone.mean[c]))
}

fn contrast(tone: &Tone) -> f32 {
    (differences(tone, SAMPLING_STEP).flatten().map(|value| value * value).sum::<f32>()
        / (SIDE * SIDE / SAMPLING_STEP) as f32)
        .sqrt()
}

fn gain(contrast: f32, boost: f32) -> f32 {
    (CONTRAST_WANTED / contrast).powf(0.75).clamp(1.0, GAIN_MAX).powf(boost)
}

/// The sampler's bilinear filter would blur the bristles, so they are sharpened by as much beforehand.
fn strengthened(tone: &Tone, boost: f32) -> Vec<Texel> {
    const SHARPENING: f32 = 0.11;
    let (gain, plain): (_, Vec<_>) = (gain(contrast(tone), boost), differences(tone, 1).collect());
    let color_gain = gain.powf(1.6);
    let texel = |at: usize| {
        let around = [1, SIDE, plain.len() - SIDE, plain.len() - 1].map(|step| plain[(at + step) % (SIDE * SIDE)]);
        let sharp =
            |c: usize| plain[at][c] + SHARPENING * around.iter().map(|other| plain[at][c] - other[c]).sum::<f32>();
        // Faint brushwork is told by its colours, which so gain the more.
        [gain * sharp(0), color_gain * sharp(1), color_gain * sharp(2), 0.0]
    };
    (0..SIDE * SIDE).map(texel).collect()
}
