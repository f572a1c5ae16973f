//! Painterly art maps on the GPU, and how each zone of the model uses its own.
//!
//! The paper's 3D texture is an array here, since mip levels in 3D would mix the tones.

use impasto_formats::color::yuv_from_srgb;
use impasto_formats::pam::{Dab, Pam, SIDE, Tone};
use impasto_formats::style::{Part, Style};

use crate::gpu::Gpu;
use crate::gpu_data::Hand;
use crate::layers::{self, Range, Texel};

/// Fainter brushwork than this, as a deviation in YUV, is strengthened by up to [`GAIN_MAX`].
const CONTRAST_WANTED: f32 = 0.052;
const GAIN_MAX: f32 = 1.9;

pub struct Maps {
    pub texture: wgpu::TextureView,
    /// The first is for the rest of the model, and the others for the style's parts.
    pub hands: Vec<Hand>,
}

impl Maps {
    /// `pams` are those of the style's `pam_files`.
    pub fn new(gpu: &Gpu, style: &Style, pams: &[Pam], has_color: bool) -> Self {
        let (mut first_map, boost) = (0, style.pam.boost);
        let plain = |pam: &Pam| {
            let (texel, tones) = (pam.hand.texel(), pam.tones.len() as u32);
            let mut hand = Hand { first_map, tones, texel, body: pam.hand.body, ..Hand::default() };
            for (mean, tone) in hand.means.iter_mut().zip(&pam.tones) {
                let ([y, u, v], contrast) = (tone.mean, contrast(tone));
                *mean = [y, u, v, contrast * gain(contrast, boost)];
            }
            first_map += 1 + tones;
            hand
        };
        let (plain, files, all): (Vec<Hand>, _, _) = (pams.iter().map(plain).collect(), style.pam_files(), &style.pam);
        let hand = |part: &Part| {
            let plain = plain[files.iter().position(|file| *file == part.pam).unwrap_or(0)];
            Hand {
                texel: plain.texel * all.scale * part.scale,
                flow: (all.flow + part.flow) / 100.0,
                twinkle: all.twinkle + part.twinkle,
                palette: if has_color { (all.palette + part.palette).min(1.0) } else { 1.0 },
                turn: part.angle.to_radians(),
                ..plain
            }
        };
        let maps = pams.iter().flat_map(|pam| {
            [pam.dabs.iter().map(dab).collect()]
                .into_iter()
                .chain(pam.tones.iter().map(|tone| strengthened(tone, boost)))
        });
        Self {
            texture: layers::upload(gpu, "maps", [SIDE, SIDE, first_map as usize], Range::Signed, maps),
            hands: [&Part::default()].into_iter().chain(&style.parts).map(hand).collect(),
        }
    }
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
    const STEP: usize = 13;
    (differences(tone, STEP).flatten().map(|value| value * value).sum::<f32>() / (SIDE * SIDE / STEP) as f32).sqrt()
}

fn gain(contrast: f32, boost: f32) -> f32 {
    (CONTRAST_WANTED / contrast).powf(0.75).clamp(1.0, GAIN_MAX).powf(boost)
}

fn strengthened(tone: &Tone, boost: f32) -> Vec<Texel> {
    let gain = gain(contrast(tone), boost);
    differences(tone, 1).map(|[y, u, v]| [y * gain, u * gain, v * gain, 0.0]).collect()
}
