//! Writes a painted picture as PNG or JPEG, with no second copy of it in memory.

use std::io::Write;
use std::path::Path;

use anyhow::Result;
use image::codecs::jpeg::{JpegEncoder, PixelDensity};
use image::{ImageFormat, RgbaImage};

use super::output::{Output, unwritable};

/// Brushwork is all fine detail, which lower qualities smear.
const JPEG_QUALITY: u8 = 92;

/// Undoes the premultiplying of RGBA `pixels`, or unless it `keeps_alpha` lays them over white. Returns whether they
/// are then opaque.
pub fn straighten(pixels: &mut [u8], keeps_alpha: bool) -> bool {
    let mut is_opaque = true;
    for [color @ .., alpha] in pixels.as_chunks_mut::<4>().0.iter_mut().filter(|pixel| pixel[3] < 255) {
        if keeps_alpha {
            (*color, is_opaque) =
                (color.map(|value| (f32::from(value) * 255.0 / f32::from(*alpha)).round() as u8), false);
        } else {
            (*color, *alpha) = (color.map(|value| value.saturating_add(255 - *alpha)), 255);
        }
    }
    is_opaque
}

fn write_png(file: impl Write, mut pixels: Vec<u8>, [width, height]: [u32; 2], dpi: Option<f64>) -> Result<()> {
    const INCHES_IN_METRE: f64 = 1.0 / 0.0254;
    let mut info = png::Info::with_size(width, height);
    let density = dpi.map(|dpi| (dpi * INCHES_IN_METRE).round() as u32);
    info.pixel_dims = density.map(|own| png::PixelDimensions { xppu: own, yppu: own, unit: png::Unit::Meter });
    info.srgb = Some(png::SrgbRenderingIntent::Perceptual);
    let (mut encoder, channels) =
        (png::Encoder::with_info(file, info)?, if straighten(&mut pixels, true) { 3 } else { 4 });
    encoder.set_color(if channels == 3 { png::ColorType::Rgb } else { png::ColorType::Rgba });
    encoder.set_compression(png::Compression::Fast);
    let (mut writer, mut row) = (encoder.write_header()?, Vec::new());
    let mut stream = writer.stream_writer_with_size(1 << 16)?;
    for pixels in pixels.chunks(4 * width as usize) {
        row.clear();
        pixels.chunks(4).for_each(|pixel| row.extend_from_slice(&pixel[..channels]));
        stream.write_all(&row)?;
    }
    stream.finish()?;
    Ok(writer.finish()?)
}

/// Saves premultiplied RGBA `pixels`, as JPEG if the name says so. That has no alpha, and takes them over white.
pub fn write_still(path: &Path, mut pixels: Vec<u8>, size @ [width, height]: [u32; 2], dpi: Option<f64>) -> Result<()> {
    let mut output = Output::create(path)?;
    let written = if ImageFormat::from_path(path).is_ok_and(|format| format == ImageFormat::Jpeg) {
        straighten(&mut pixels, false);
        let picture = RgbaImage::from_raw(width, height, pixels).expect("a frame fills its size");
        let mut encoder = JpegEncoder::new_with_quality(&mut output.writer, JPEG_QUALITY);
        dpi.into_iter().for_each(|dpi| encoder.set_pixel_density(PixelDensity::dpi(dpi.round() as u16)));
        encoder.encode_image(&picture).map_err(Into::into)
    } else {
        write_png(&mut output.writer, pixels, size, dpi)
    };
    written.map_err(|error| unwritable(path, error)).and_then(|()| output.commit())
}
