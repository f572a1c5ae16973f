//! Decodes picture files, for textures and photos alike, through the `image` crate.

use std::io::Cursor;
use std::path::Path;

use image::metadata::Orientation;
use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader};

use crate::error::Problem;
use crate::limits;

/// The best that Deflate can do, on one bit a pixel. Only WebP can do better.
const PIXELS_PER_BYTE_MAX: u64 = 8300;
/// Four channels of 16 bits.
const BYTES_PER_PIXEL_MAX: u64 = 8;
const JPEG_START: [u8; 2] = [0xff, 0xd8];
const JPEG_END: [u8; 2] = [0xff, 0xd9];

/// A picture as its file has it. Neither the orientation nor the profile has been applied.
pub struct DecodedImage {
    pub image: DynamicImage,
    pub orientation: Orientation,
    pub icc_profile: Option<Vec<u8>>,
}

/// `path` matters only for formats with no signature, such as TGA.
pub fn decode(bytes: &[u8], path: &Path) -> Result<DecodedImage, Problem> {
    if is_truncated_jpeg(bytes) {
        return Err(Problem::truncated());
    }
    let format = image::guess_format(bytes).or_else(|_| ImageFormat::from_path(path));
    let Some(format) = format.ok().filter(ImageFormat::reading_enabled) else {
        return Err(unreadable("its format is not one that Impasto reads"));
    };
    let mut memory_limits = image::Limits::default();
    memory_limits.max_alloc = Some(BYTES_PER_PIXEL_MAX * limits::PIXELS.max);
    let mut reader = ImageReader::with_format(Cursor::new(bytes), format);
    reader.limits(memory_limits);
    let mut decoder = reader.into_decoder().map_err(unreadable)?;

    let (width, height) = decoder.dimensions();
    let pixel_count = u64::from(width) * u64::from(height);
    limits::PICTURE_SIDE.check(width.max(height))?;
    limits::PIXELS.check(pixel_count)?;
    if pixel_count == 0 {
        return Err(unreadable("it has no pixels"));
    }
    if pixel_count / PIXELS_PER_BYTE_MAX > bytes.len() as u64 && format != ImageFormat::WebP {
        return Err(Problem::truncated());
    }

    let orientation = decoder.orientation().unwrap_or(Orientation::NoTransforms);
    let icc_profile = decoder.icc_profile().ok().flatten();
    let image = DynamicImage::from_decoder(decoder).map_err(unreadable)?;
    Ok(DecodedImage { image, orientation, icc_profile })
}

fn unreadable(cause: impl ToString) -> Problem {
    let cause = format!("it cannot be read as a picture ({})", cause.to_string().trim());
    Problem::new(cause, "save it again as PNG, JPEG or WebP")
}

/// The decoder would fill the rest of such a JPEG with grey, and say nothing.
fn is_truncated_jpeg(bytes: &[u8]) -> bool {
    let Some(mut rest) = bytes.strip_prefix(&JPEG_START) else { return false };
    // Skip the segments before the first scan (0xda). They may hold a whole thumbnail, with an end marker of its own.
    while let [0xff, 0xc0..=0xd9 | 0xdb..=0xfe, len_high, len_low, ..] = *rest {
        let len_after_marker = usize::from(u16::from_be_bytes([len_high, len_low]));
        rest = rest.get(2 + len_after_marker..).unwrap_or_default();
    }
    !rest.windows(2).any(|pair| pair == JPEG_END)
}
