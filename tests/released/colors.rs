//! Recognises the colours of the frozen models in a painting of them.
//!
//! The built-in styles may improve, so pictures are not compared pixel by pixel. These tests ask only for a strong hue,
//! which neither a backdrop nor a blank picture has.

use image::{Rgba, RgbaImage};

/// Tells whether an sRGB pixel has some hue.
pub type HueTest = fn(&Rgba<u8>) -> bool;

/// The least saturation, from 0 to 1, that counts as a strong hue.
const SATURATION_MIN: f32 = 0.5;
/// The least value of the brightest channel at which a hue can be told.
const BRIGHTNESS_MIN: f32 = 64.0;

/// The hue in degrees, as in HSV, or `None` if the pixel is dull, dark or not opaque.
fn strong_hue(pixel: &Rgba<u8>) -> Option<f32> {
    let [red, green, blue, alpha] = pixel.0.map(f32::from);
    let brightest = red.max(green).max(blue);
    let chroma = brightest - red.min(green).min(blue);
    if alpha < 255.0 || brightest < BRIGHTNESS_MIN || chroma < SATURATION_MIN * brightest {
        return None;
    }
    let angle = (3f32.sqrt() * (green - blue)).atan2(2.0 * red - green - blue);
    Some(angle.to_degrees().rem_euclid(360.0))
}

/// One quarter of `hills.impasto`.
pub fn is_green(pixel: &Rgba<u8>) -> bool {
    strong_hue(pixel).is_some_and(|hue| (80.0..150.0).contains(&hue))
}

/// Another quarter of `hills.impasto`.
pub fn is_cyan(pixel: &Rgba<u8>) -> bool {
    strong_hue(pixel).is_some_and(|hue| (160.0..195.0).contains(&hue))
}

/// A third quarter of `hills.impasto`.
pub fn is_orange(pixel: &Rgba<u8>) -> bool {
    strong_hue(pixel).is_some_and(|hue| (15.0..55.0).contains(&hue)) && pixel[0] > 160
}

/// The foot of `pipe.impasto`.
pub fn is_blue(pixel: &Rgba<u8>) -> bool {
    strong_hue(pixel).is_some_and(|hue| (220.0..255.0).contains(&hue)) && pixel[2] > 160
}

/// The share of the pixels of `picture` that pass `test`.
pub fn share_of(picture: &RgbaImage, test: HueTest) -> f64 {
    let passing = picture.pixels().filter(|pixel| test(pixel)).count();
    passing as f64 / picture.pixels().len() as f64
}
