//! Decodes the pictures that scenes and styles name.

use std::io::Cursor;

use image::{DynamicImage, ImageDecoder, ImageFormat, ImageReader, ImageResult, RgbaImage};
use impasto_render::Image;

use crate::error::{Error, Result};

/// Decodes the `bytes` of a picture `file`, and turns the picture upright as its metadata says.
pub fn decode_image(bytes: &[u8], file: &str) -> Result<Image> {
    let picture = decode_upright(bytes, file).map_err(|source| Error::Picture { file: file.into(), source })?;
    Image::new(picture.dimensions().into(), &picture).ok_or_else(|| Error::EmptyPicture { file: file.into() })
}

fn decode_upright(bytes: &[u8], file: &str) -> ImageResult<RgbaImage> {
    let mut reader = ImageReader::new(Cursor::new(bytes));
    // TGA has no magic bytes, so the extension decides unless the contents say otherwise.
    if let Ok(format) = ImageFormat::from_path(file) {
        reader.set_format(format);
    }
    let mut decoder = reader.with_guessed_format()?.into_decoder()?;
    image::Limits::default().reserve(decoder.total_bytes())?;
    let orientation = decoder.orientation()?;
    let mut picture = DynamicImage::from_decoder(decoder)?;
    picture.apply_orientation(orientation);
    Ok(picture.into_rgba8())
}
