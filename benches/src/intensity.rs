//! Pictures of intensity, and the statistics that the other measures are made of.

use image::imageops::blur;
use image::{ImageBuffer, Luma, RgbaImage};
use impasto_formats::color::yuv_from_srgb;
use impasto_formats::pam::{SIDE, Tone};

/// A picture of the Y of YUV, from 0 to 1.
pub type Intensity = ImageBuffer<Luma<f32>, Vec<f32>>;

/// Fine contrast is what a Gaussian blur of this many pixels removes.
const FINE_SIGMA_PX: f32 = 2.0;

fn intensity_of(srgb: [u8; 3]) -> Luma<f32> {
    let [luma, _, _] = yuv_from_srgb(srgb);
    Luma([luma])
}

/// The intensity of one tone of a PAM.
pub fn of_tone(tone: &Tone) -> Intensity {
    Intensity::from_fn(SIDE as u32, SIDE as u32, |x, y| intensity_of(tone.texels[y as usize * SIDE + x as usize]))
}

/// The intensity of a picture, whatever its alpha.
pub fn of_picture(picture: &RgbaImage) -> Intensity {
    Intensity::from_fn(picture.width(), picture.height(), |x, y| {
        let [red, green, blue, _] = picture[(x, y)].0;
        intensity_of([red, green, blue])
    })
}

/// The mean, summed in `f64`.
pub fn mean(values: impl IntoIterator<Item = f32>) -> f32 {
    let mut sum = 0.0;
    let mut count = 0.0;
    for value in values {
        sum += f64::from(value);
        count += 1.0;
    }
    (sum / count) as f32
}

/// A high-pass filter: for each pixel, what a Gaussian blur of `sigma` pixels removes.
pub fn detail(picture: &Intensity, sigma: f32) -> Vec<f32> {
    let blurred = blur(picture, sigma);
    picture.iter().zip(blurred.iter()).map(|(sharp, smooth)| sharp - smooth).collect()
}

fn root_mean_square(values: &[f32]) -> f32 {
    mean(values.iter().map(|value| value * value)).sqrt()
}

/// Pearson's correlation of two lists whose means are 0, as those of [`detail`] nearly are.
pub fn pearson(a: &[f32], b: &[f32]) -> f32 {
    let covariance = mean(a.iter().zip(b).map(|(a, b)| a * b));
    covariance / (root_mean_square(a) * root_mean_square(b))
}

/// The root mean square of what a slight blur removes.
pub fn fine_contrast(picture: &Intensity) -> f32 {
    root_mean_square(&detail(picture, FINE_SIGMA_PX))
}

/// The mean absolute difference between each pixel and the one that is `right` and `down` from it.
pub fn change(picture: &Intensity, [right, down]: [i32; 2]) -> f32 {
    mean(picture.enumerate_pixels().filter_map(|(x, y, pixel)| {
        let neighbour = picture.get_pixel_checked(x.checked_add_signed(right)?, y.checked_add_signed(down)?)?;
        Some((pixel[0] - neighbour[0]).abs())
    }))
}
