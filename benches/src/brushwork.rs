//! Whether a painterly art map is well made, and whether its strokes survive being painted with.

use std::path::Path;

use anyhow::{Context, Result};
use image::imageops::{blur, crop_imm};
use image::{ImageBuffer, Luma, RgbaImage};
use impasto_formats::color::yuv_from_srgb;
use impasto_formats::pam::{Pam, SIDE, Tone};

use crate::command::{impasto, run};

/// The Y of YUV, from 0 to 1.
pub type Intensity = ImageBuffer<Luma<f32>, Vec<f32>>;

/// Fine contrast is what a blur of this many texels removes.
const FINE_SIGMA: f32 = 2.0;
/// Structure is what a blur of this many removes, which takes in whole strokes.
const STRUCTURE_SIGMA: f32 = 8.0;

/// What [`measure`] finds of one painting.
#[derive(Debug)]
pub struct Measures {
    /// See [`least_rise`].
    pub least_rise: f32,
    /// See [`wrap`].
    pub wrap: f32,
    /// The [`correlation`] of its key maps, then of key maps that were each made alone.
    pub correlations: [f32; 2],
    /// See [`contrast_kept`].
    pub contrast_kept: f32,
}

/// Learns from a painting with no options, and measures the map.
pub fn measure(painting: &Path) -> Result<(Pam, Measures)> {
    let (picture, mut options) = (impasto_import::read_picture(painting)?, impasto_pam::Options::default());
    let pam = impasto_pam::learn(&picture, &options, &())?.pam;
    options.is_incoherent = true;
    let alone = impasto_pam::learn(&picture, &options, &())?.pam;
    let measures = Measures {
        least_rise: least_rise(&pam),
        wrap: wrap(&pam),
        correlations: [&pam, &alone].map(correlation),
        contrast_kept: contrast_kept(&pam)?,
    };
    Ok((pam, measures))
}

/// A tone's intensity.
pub fn of_tone(tone: &Tone) -> Intensity {
    Intensity::from_fn(SIDE as u32, SIDE as u32, |x, y| {
        Luma([yuv_from_srgb(tone.texels[y as usize * SIDE + x as usize])[0]])
    })
}

/// A picture's intensity.
pub fn of_picture(picture: &RgbaImage) -> Intensity {
    let intensity = |[red, green, blue, _]: [u8; 4]| Luma([yuv_from_srgb([red, green, blue])[0]]);
    Intensity::from_fn(picture.width(), picture.height(), |x, y| intensity(picture[(x, y)].0))
}

/// The mean, summed in `f64`.
pub fn mean(values: impl IntoIterator<Item = f32>) -> f32 {
    let (sum, count) = values.into_iter().fold((0.0, 0.0), |(sum, count), value| (sum + f64::from(value), count + 1.0));
    (sum / count) as f32
}

/// What a blur removes.
pub fn detail(picture: &Intensity, sigma: f32) -> Vec<f32> {
    picture.iter().zip(blur(picture, sigma).iter()).map(|(sharp, smooth)| sharp - smooth).collect()
}

fn deviation(values: &[f32]) -> f32 {
    mean(values.iter().map(|value| value * value)).sqrt()
}

/// The correlation of two lists of [`detail`].
pub fn pearson(a: &[f32], b: &[f32]) -> f32 {
    mean(a.iter().zip(b).map(|(a, b)| a * b)) / (deviation(a) * deviation(b))
}

/// The deviation of what a slight blur removes.
pub fn fine_contrast(picture: &Intensity) -> f32 {
    deviation(&detail(picture, FINE_SIGMA))
}

/// The mean difference between pixels that are `step` apart.
pub fn change(picture: &Intensity, [right, down]: [i32; 2]) -> f32 {
    let other = |x: u32, y: u32| picture.get_pixel_checked(x.checked_add_signed(right)?, y.checked_add_signed(down)?);
    mean(picture.enumerate_pixels().filter_map(|(x, y, own)| Some((own[0] - other(x, y)?[0]).abs())))
}

/// The least step in mean intensity from a tone to the next, out of 255.
pub fn least_rise(pam: &Pam) -> f32 {
    let means =
        [&pam.tones, &pam.sky].map(|tones| tones.iter().map(|tone| mean(of_tone(tone).into_raw())).collect::<Vec<_>>());
    255.0 * means.iter().flat_map(|means| means.windows(2)).map(|pair| pair[1] - pair[0]).fold(f32::MAX, f32::min)
}

/// The difference across the maps' edges, over that between neighbours within them, on the worse axis.
pub fn wrap(pam: &Pam) -> f32 {
    let (maps, last): (Vec<Intensity>, _) = (pam.tones.iter().chain(&pam.sky).map(of_tone).collect(), SIDE as u32 - 1);
    let ratio = |[right, down]: [u32; 2]| {
        let gap = |map: &Intensity, at: u32| {
            map[(at * down, at * right)][0] - map[(at * down + last * right, at * right + last * down)][0]
        };
        let across = mean(maps.iter().flat_map(|map| (0..=last).map(move |at| gap(map, at).abs())));
        across / mean(maps.iter().map(|map| change(map, [right as i32, down as i32])))
    };
    ratio([1, 0]).max(ratio([0, 1]))
}

/// The mean size of Pearson's correlation between the structures of neighbouring key maps.
pub fn correlation(pam: &Pam) -> f32 {
    let keys = pam.tones.iter().filter(|tone| tone.is_key).map(|key| detail(&of_tone(key), STRUCTURE_SIGMA));
    mean(keys.collect::<Vec<_>>().windows(2).map(|pair| pearson(&pair[0], &pair[1]).abs()))
}

/// The fine contrast of a flat lit plane, at one texel to a pixel, over that of the map at the same intensity.
/// Everything that would add contrast is off: relief, canvas and boost.
pub fn contrast_kept(pam: &Pam) -> Result<f32> {
    const SIDE_PX: u32 = 400;
    let folder = tempfile::tempdir()?;
    std::fs::write(folder.path().join("plane.obj"), "v -1 -1 0\nv 1 -1 0\nv 1 1 0\nv -1 1 0\nf 1 2 3 4\n")?;
    std::fs::write(folder.path().join("map.pam"), pam.encode())?;
    let height = pam.hand.texel().recip().round() as u32;
    let options = format!(
        "render plane.obj -o plane.png --points 20000 --pam map.pam --yaw 0 --pitch 0 --zoom 3 --background none \
         --size {SIDE_PX}x{height} --set relief.depth=0 --set canvas.weave=0 --set pam.boost=0"
    );
    run(impasto(folder.path()).args(options.split_whitespace()))?;
    let picture = image::open(folder.path().join("plane.png"))?.into_rgba8();
    let plane = of_picture(&crop_imm(&picture, 0, height.saturating_sub(SIDE_PX) / 2, SIDE_PX, SIDE_PX).to_image());
    let intensity = mean(plane.iter().copied());
    let gap = |tone: &Tone| (tone.mean[0] - intensity).abs();
    let nearest = pam.tones.iter().min_by(|a, b| gap(a).total_cmp(&gap(b))).context("the map has no tones")?;
    Ok(fine_contrast(&plane) / fine_contrast(&of_tone(nearest)))
}
