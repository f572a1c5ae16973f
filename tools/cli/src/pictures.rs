//! Where rendered frames go: one picture, or a numbered sequence.

use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use image::{ImageFormat, RgbaImage};
use impasto_player::{Output, check_apart, create_folder, write_still};

use crate::numbering::Numbering;

pub struct Pictures {
    path: PathBuf,
    numbering: Option<Numbering>,
    pub replaced: Vec<PathBuf>,
    pub dpi: Option<f64>,
}

impl Pictures {
    /// Checks that `frames` frames, or any number, can be written to `path`, over none of `inputs`. A sequence's
    /// folder is created.
    pub fn prepare(path: &Path, frames: Option<u64>, inputs: &[PathBuf]) -> Result<Self> {
        let Ok(ImageFormat::Png | ImageFormat::Jpeg) = ImageFormat::from_path(path) else {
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
        let replaced = replaced.map(|(_, path)| path).collect();
        let mut pictures = Self { path: path.to_owned(), numbering, replaced, dpi: None };
        pictures.replaced.push(pictures.path_of(0));
        check_apart(&pictures.replaced, inputs)?;
        pictures.replaced.iter().try_for_each(|path| Output::create(path).map(drop))?;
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

    /// Saves premultiplied RGBA `pixels`.
    pub fn save(&self, frame: u64, pixels: Vec<u8>, size: [u32; 2]) -> Result<()> {
        write_still(&self.path_of(frame), pixels, size, self.dpi)
    }
}
