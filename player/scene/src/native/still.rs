//! Writes a painted picture as PNG or JPEG, with no second copy of it in memory.

use std::io::Write;
use std::path::Path;

use image::codecs::jpeg::{JpegEncoder, PixelDensity};
use image::{ImageFormat, ImageResult, RgbaImage};

use super::output::AtomicFile;
use super::output_error::OutputError;

/// Brushwork is all fine detail, which lower qualities smear.
const JPEG_QUALITY: u8 = 92;
const PNG_CHUNK_BYTES: usize = 1 << 16;
const INCHES_PER_METRE: f64 = 1.0 / 0.0254;

/// Converts premultiplied RGBA `pixels` to straight alpha, or unless it `keeps_alpha` composites them over white.
///
/// Returns whether every pixel is then opaque.
pub fn unpremultiply(pixels: &mut [u8], keeps_alpha: bool) -> bool {
    let mut is_opaque = true;
    let (pixels, _) = pixels.as_chunks_mut::<4>();
    for [color @ .., alpha] in pixels {
        if *alpha == 255 {
            continue;
        }
        if keeps_alpha {
            *color = color.map(|value| (f32::from(value) * 255.0 / f32::from(*alpha)).round() as u8);
            is_opaque = false;
        } else {
            *color = color.map(|value| value.saturating_add(255 - *alpha));
            *alpha = 255;
        }
    }
    is_opaque
}

/// Saves premultiplied RGBA `pixels` as PNG, or as JPEG if the name says so. JPEG has no alpha, and gets white behind.
pub fn write_still(path: &Path, pixels: Vec<u8>, size: [u32; 2], dpi: Option<f64>) -> Result<(), OutputError> {
    let mut file = AtomicFile::create(path)?;
    if ImageFormat::from_path(path).is_ok_and(|format| format == ImageFormat::Jpeg) {
        write_jpeg(&mut file.writer, pixels, size, dpi).map_err(|error| OutputError::unwritable(path, error))?;
    } else {
        write_png(&mut file.writer, pixels, size, dpi).map_err(|error| OutputError::unwritable(path, error))?;
    }
    file.commit()
}

fn write_jpeg(file: impl Write, mut pixels: Vec<u8>, [width, height]: [u32; 2], dpi: Option<f64>) -> ImageResult<()> {
    unpremultiply(&mut pixels, false);
    let picture = RgbaImage::from_raw(width, height, pixels).expect("a frame fills its size");
    let mut encoder = JpegEncoder::new_with_quality(file, JPEG_QUALITY);
    if let Some(dpi) = dpi {
        encoder.set_pixel_density(PixelDensity::dpi(dpi.round() as u16));
    }
    encoder.encode_image(&picture)
}

/// Writes RGB if every pixel is opaque, and otherwise RGBA.
fn write_png(
    file: impl Write,
    mut pixels: Vec<u8>,
    [width, height]: [u32; 2],
    dpi: Option<f64>,
) -> Result<(), png::EncodingError> {
    let mut info = png::Info::with_size(width, height);
    info.srgb = Some(png::SrgbRenderingIntent::Perceptual);
    if let Some(dpi) = dpi {
        let per_metre = (dpi * INCHES_PER_METRE).round() as u32;
        info.pixel_dims = Some(png::PixelDimensions { xppu: per_metre, yppu: per_metre, unit: png::Unit::Meter });
    }
    let is_opaque = unpremultiply(&mut pixels, true);
    let color_type = if is_opaque { png::ColorType::Rgb } else { png::ColorType::Rgba };
    let channel_count = color_type.samples();

    let mut encoder = png::Encoder::with_info(file, info)?;
    encoder.set_color(color_type);
    encoder.set_compression(png::Compression::Fast);
    let mut writer = encoder.write_header()?;
    let mut stream = writer.stream_writer_with_size(PNG_CHUNK_BYTES)?;
    let mut packed_row = Vec::new();
    for row in pixels.chunks(4 * width as usize) {
        packed_row.clear();
        for pixel in row.chunks(4) {
            packed_row.extend_from_slice(&pixel[..channel_count]);
        }
        stream.write_all(&packed_row)?;
    }
    stream.finish()?;
    writer.finish()
}
