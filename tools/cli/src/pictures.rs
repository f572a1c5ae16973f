//! Where rendered frames go: one picture, or a numbered sequence.

use std::collections::HashSet;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use image::codecs::{jpeg::JpegEncoder, png::PngEncoder};
use image::{DynamicImage, ImageFormat, RgbaImage};

use crate::numbering::Numbering;
use crate::output::{Output, create_folder};

/// Brushwork is all fine detail, which lower qualities smear.
const JPEG_QUALITY: u8 = 92;

pub struct Pictures {
    path: PathBuf,
    numbering: Option<Numbering>,
    format: ImageFormat,
}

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

impl Pictures {
    /// Checks that `frames` frames, or any number, can be written to `path`, over none of `inputs`. A sequence's
    /// folder is created.
    pub fn prepare(path: &Path, frames: Option<u64>, inputs: &[PathBuf]) -> Result<Self> {
        let Ok(format @ (ImageFormat::Png | ImageFormat::Jpeg)) = ImageFormat::from_path(path) else {
            bail!(
                "{}: Impasto does not write this kind of file; end the name in .png, .jpg, .mp4, .webm or .gif",
                path.display()
            );
        };
        let numbering = Numbering::of(path);
        match (&numbering, path.parent(), frames) {
            (None, _, Some(frames @ 2..)) => {
                bail!(
                    "{}: one file cannot hold {frames} frames; use a name such as frames/%04d.png or X.mp4",
                    path.display()
                )
            }
            (Some(_), Some(folder), _) => create_folder(folder)?,
            _ => {}
        }
        let replaced =
            numbering.iter().flat_map(Numbering::existing).filter(|(number, _)| frames.is_none_or(|end| *number < end));
        let replaced: Vec<PathBuf> = replaced.map(|(_, path)| path).collect();
        let pictures = Self { path: path.to_owned(), numbering, format };
        let inputs: HashSet<PathBuf> = inputs.iter().flat_map(|input| input.canonicalize()).collect();
        for path in replaced.into_iter().chain([pictures.path_of(0)]) {
            let same = path.canonicalize().ok().filter(|path| inputs.contains(path));
            Output::create_apart_from(&path, same.as_slice())?;
        }
        Ok(pictures)
    }

    fn path_of(&self, frame: u64) -> PathBuf {
        self.numbering.as_ref().map_or(self.path.clone(), |numbering| numbering.path(frame))
    }

    /// Saves one opaque picture.
    pub fn save_picture(&self, picture: RgbaImage) -> Result<()> {
        let size = picture.dimensions().into();
        self.save(0, picture.into_raw(), size)
    }

    /// Saves premultiplied RGBA `pixels`. JPEG has no alpha, and takes them over white.
    pub fn save(&self, frame: u64, mut pixels: Vec<u8>, [width, height]: [u32; 2]) -> Result<()> {
        let is_opaque = straighten(&mut pixels, self.format == ImageFormat::Png);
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
