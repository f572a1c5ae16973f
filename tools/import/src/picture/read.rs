//! Reads pictures, and the maps that lie over them, turned upright.

use std::path::Path;

use image::{DynamicImage, GenericImageView, RgbaImage};
use moxcms::{ColorProfile, DataColorSpace, Layout};

use crate::error::{ImportError, Problem};
use crate::files::read_whole_file;
use crate::image_file::{self, DecodedImage};

/// A map may be a scaled copy of its picture, with its sides rounded, so their aspect ratios may differ by this much.
const ASPECT_TOLERANCE: f64 = 0.015;
/// A red, a green and a blue in RGBA. A profile that leaves these as they are is sRGB under another name.
const PROBE_PIXELS: [u8; 12] = [200, 60, 40, 255, 40, 180, 70, 255, 50, 70, 200, 255];
/// A profile's transform cannot work in place, so pixels are copied, this many bytes at a time.
const TRANSFORM_CHUNK_LEN: usize = 1 << 16;

/// Reads a PNG, JPEG, WebP, BMP or TGA file as sRGB, turned upright as its EXIF data says.
pub fn read_picture(path: &Path) -> Result<RgbaImage, ImportError> {
    let (image, icc_profile) = read_upright(path)?;
    let mut picture = image.into_rgba8();
    if let Some(icc_profile) = icc_profile {
        convert_to_srgb(&mut picture, &icc_profile);
    }
    Ok(picture)
}

/// Reads a map that must lie over `picture`. Its colour profile is ignored, since it holds numbers rather than colours.
pub fn read_map(path: &Path, picture: &RgbaImage) -> Result<DynamicImage, ImportError> {
    let (map, _) = read_upright(path)?;
    check_same_aspect(map.dimensions(), picture).map_err(|problem| problem.with_path(path))?;
    Ok(map)
}

pub fn check_same_aspect((width, height): (u32, u32), picture: &RgbaImage) -> Result<(), Problem> {
    let (picture_width, picture_height) = picture.dimensions();
    let stretch = f64::from(width) * f64::from(picture_height) / (f64::from(height) * f64::from(picture_width));
    if (stretch - 1.0).abs() > ASPECT_TOLERANCE {
        let cause = format!(
            "it is {width} by {height} pixels, which does not match the picture's {picture_width} by {picture_height}"
        );
        return Err(Problem::new(cause, "save it at the picture's size, without cropping"));
    }
    Ok(())
}

/// The picture, and its ICC profile if it has one.
fn read_upright(path: &Path) -> Result<(DynamicImage, Option<Vec<u8>>), ImportError> {
    let decoded = read_whole_file(path).and_then(|bytes| image_file::decode(&bytes, path));
    let DecodedImage { mut image, orientation, icc_profile } = decoded.map_err(|problem| problem.with_path(path))?;
    image.apply_orientation(orientation);
    Ok((image, icc_profile))
}

/// Converts from a profile such as a phone's Display P3. A profile that is sRGB already, or that cannot be used,
/// changes nothing.
fn convert_to_srgb(picture: &mut RgbaImage, icc_profile: &[u8]) {
    let Ok(profile) = ColorProfile::new_from_slice(icc_profile) else { return };
    if profile.color_space != DataColorSpace::Rgb {
        return;
    }
    let srgb = ColorProfile::new_srgb();
    let Ok(transform) = profile.create_transform_8bit(Layout::Rgba, &srgb, Layout::Rgba, Default::default()) else {
        return;
    };
    let mut converted = [0; PROBE_PIXELS.len()];
    if transform.transform(&PROBE_PIXELS, &mut converted).is_err() {
        return;
    }
    let is_srgb = PROBE_PIXELS.into_iter().zip(converted).all(|(before, after)| before.abs_diff(after) <= 1);
    if is_srgb {
        return;
    }
    for pixels in picture.chunks_mut(TRANSFORM_CHUNK_LEN) {
        let original = pixels.to_vec();
        if transform.transform(&original, pixels).is_err() {
            return;
        }
    }
}
