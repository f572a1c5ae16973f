//! Where rendered frames go: one picture, or a numbered sequence.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use image::codecs::{jpeg::JpegEncoder, png::PngEncoder};
use image::{DynamicImage, ImageFormat, RgbaImage};

use crate::output::{Output, create_folder};

/// Brushwork is all fine detail, which lower qualities smear.
const JPEG_QUALITY: u8 = 92;

pub struct Pictures {
    path: PathBuf,
    /// The file's name before its number, the number's least width, and the name after it.
    numbering: Option<(String, usize, String)>,
    format: ImageFormat,
}

/// Splits a name at `%d` or `%04d`.
fn numbering(name: &str) -> Option<(String, usize, String)> {
    name.match_indices('%').find_map(|(at, _)| {
        let (digits, after) = name[at + 1..].split_once('d')?;
        let width = if digits.is_empty() { 0 } else { digits.parse::<u8>().ok()? };
        Some((name[..at].to_owned(), width.into(), after.to_owned()))
    })
}

impl Pictures {
    /// Checks that `frames` frames can be written to `path`, over none of `inputs`. A sequence's folder is created.
    pub fn prepare(path: &Path, frames: u32, inputs: &[PathBuf]) -> Result<Self> {
        let Ok(format @ (ImageFormat::Png | ImageFormat::Jpeg)) = ImageFormat::from_path(path) else {
            bail!("{}: Impasto does not write this kind of file; end the name in .png or .jpg", path.display());
        };
        let numbering = numbering(&path.file_name().unwrap_or_default().to_string_lossy());
        match (&numbering, path.parent()) {
            (None, _) if frames > 1 => {
                bail!("{}: one file cannot hold {frames} frames; use a name such as frames/%04d.png", path.display())
            }
            (Some(_), Some(folder)) => create_folder(folder)?,
            _ => {}
        }
        let pictures = Self { path: path.to_owned(), numbering, format };
        let paths = (0..frames).map(|frame| pictures.path_of(frame));
        for (_, path) in paths.enumerate().filter(|(frame, path)| *frame == 0 || path.exists()) {
            Output::create_apart_from(&path, inputs)?;
        }
        Ok(pictures)
    }

    fn path_of(&self, frame: u32) -> PathBuf {
        match &self.numbering {
            Some((before, width, after)) => self.path.with_file_name(format!("{before}{frame:0width$}{after}")),
            None => self.path.clone(),
        }
    }

    /// Saves one opaque picture.
    pub fn save_picture(&self, picture: RgbaImage) -> Result<()> {
        let size = picture.dimensions().into();
        self.save(0, picture.into_raw(), size)
    }

    /// Saves premultiplied RGBA `pixels`. JPEG has no alpha, and takes them over white.
    pub fn save(&self, frame: u32, mut pixels: Vec<u8>, [width, height]: [u32; 2]) -> Result<()> {
        let mut is_opaque = true;
        for [color @ .., alpha] in pixels.as_chunks_mut::<4>().0.iter_mut().filter(|pixel| pixel[3] < 255) {
            is_opaque = false;
            *color = color.map(|value| match self.format {
                ImageFormat::Jpeg => value.saturating_add(255 - *alpha),
                _ => (f32::from(value) * 255.0 / f32::from(*alpha)).round() as u8,
            });
        }
        let picture = DynamicImage::from(RgbaImage::from_raw(width, height, pixels).expect("a frame fills its size"));
        let mut bytes = Vec::new();
        match self.format {
            ImageFormat::Jpeg => {
                picture.into_rgb8().write_with_encoder(JpegEncoder::new_with_quality(&mut bytes, JPEG_QUALITY))?
            }
            _ if is_opaque => picture.into_rgb8().write_with_encoder(PngEncoder::new(&mut bytes))?,
            _ => picture.write_with_encoder(PngEncoder::new(&mut bytes))?,
        }
        Output::create(&self.path_of(frame))?.commit_with(&bytes)
    }
}
