//! A picture's pixels, in sRGB.

use std::io::Cursor;
use std::path::Path;

use image::metadata::Orientation;
use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader};
use moxcms::{ColorProfile, DataColorSpace, Layout};

use crate::{Problem, limits};

/// Deflate's best, on one bit a pixel. Only WebP can do better.
const PIXELS_PER_BYTE_MAX: u64 = 8300;

fn unreadable(cause: impl ToString) -> Problem {
    let cause = format!("it cannot be read as a picture ({})", cause.to_string().trim());
    Problem::new(cause, "save it again as PNG, JPEG or WebP")
}

/// The decoder fills the rest of a JPEG that was cut short with grey, and says nothing.
fn is_cut_jpeg(bytes: &[u8]) -> bool {
    let Some(mut rest) = bytes.strip_prefix(&[0xff, 0xd8]) else { return false };
    // The segments before the first scan may hold a whole thumbnail, with an end of its own.
    while let [0xff, 0xc0..=0xd9 | 0xdb..=0xfe, high, low, ..] = *rest {
        rest = rest.get(2 + usize::from(u16::from_be_bytes([high, low]))..).unwrap_or_default();
    }
    !rest.windows(2).any(|pair| pair == [0xff, 0xd9])
}

/// Also gives its colour profile. The name matters only for formats with no signature, such as TGA.
pub fn decode(bytes: &[u8], name: &Path) -> Result<(DynamicImage, Orientation, Option<Vec<u8>>), Problem> {
    if is_cut_jpeg(bytes) {
        return Err(Problem::truncated());
    }
    let format = image::guess_format(bytes).or_else(|_| ImageFormat::from_path(name)).ok();
    let format = format
        .filter(ImageFormat::reading_enabled)
        .ok_or_else(|| unreadable("its format is not one that Impasto reads"))?;
    let (mut reader, mut room) = (ImageReader::with_format(Cursor::new(bytes), format), image::Limits::default());
    room.max_alloc = Some(8 * limits::PIXELS.most);
    reader.limits(room);
    let mut decoder = reader.into_decoder().map_err(unreadable)?;
    let [width, height] = <[u32; 2]>::from(decoder.dimensions()).map(u64::from);
    limits::PICTURE_SIDE.check(width.max(height))?;
    limits::PIXELS.check(width * height)?;
    match width * height {
        0 => Err(unreadable("it has no pixels")),
        pixels if pixels / PIXELS_PER_BYTE_MAX > bytes.len() as u64 && format != ImageFormat::WebP => {
            Err(Problem::truncated())
        }
        _ => {
            let (orientation, profile) = (decoder.orientation(), decoder.icc_profile().ok().flatten());
            let picture = DynamicImage::from_decoder(decoder).map_err(unreadable)?;
            Ok((picture, orientation.unwrap_or(Orientation::NoTransforms), profile))
        }
    }
}

/// Converts from a `profile` such as a phone's Display P3. One that is sRGB already, or cannot be used, changes nothing.
pub fn convert_to_srgb(picture: &mut image::RgbaImage, profile: &[u8]) -> Option<()> {
    let profile = ColorProfile::new_from_slice(profile).ok().filter(|own| own.color_space == DataColorSpace::Rgb)?;
    let transform = profile
        .create_transform_8bit(Layout::Rgba, &ColorProfile::new_srgb(), Layout::Rgba, Default::default())
        .ok()?;
    let (probes, mut converted) = ([200, 60, 40, 255, 40, 180, 70, 255, 50, 70, 200, 255], [0; 12]);
    transform.transform(&probes, &mut converted).ok()?;
    if probes.iter().zip(converted).all(|(probe, own)| own.abs_diff(*probe) <= 1) {
        return None;
    }
    picture.chunks_mut(1 << 16).try_for_each(|pixels| transform.transform(&Vec::from(&*pixels), pixels).ok())
}
