//! Writes frames as one picture, or as a numbered sequence.

use std::path::{Path, PathBuf};

use image::{ImageFormat, RgbaImage};
use impasto_scene::{AtomicFile, check_apart, create_folder, write_still};

use crate::error::{Error, Result};
use crate::numbering::Numbering;

/// A PNG or a JPEG, or a sequence of them, that has been checked and can be written.
pub struct PictureSink {
    path: PathBuf,
    numbering: Option<Numbering>,
    replaced_files: Vec<PathBuf>,
    dpi: Option<f64>,
    frames_written: u64,
}

impl PictureSink {
    /// Checks that `frames_max` frames, or any number, can be written to `path`, over none of `inputs`. The folder of a
    /// sequence is created.
    pub fn prepare(path: &Path, frames_max: Option<u64>, inputs: &[PathBuf]) -> Result<Self> {
        let Ok(ImageFormat::Png | ImageFormat::Jpeg) = ImageFormat::from_path(path) else {
            return Err(Error::UnknownOutputFormat { file: path.to_owned() });
        };
        let numbering = Numbering::of(path);
        let mut replaced_files = Vec::new();
        if let Some(numbering) = &numbering {
            if let Some(folder) = path.parent() {
                create_folder(folder)?;
            }
            for file in numbering.existing_files() {
                if frames_max.is_none_or(|frames| file.number < frames) {
                    replaced_files.push(file.path);
                }
            }
            replaced_files.push(numbering.path(0));
        } else if let Some(frames @ 2..) = frames_max {
            return Err(Error::FramesInOnePicture { file: path.to_owned(), frames });
        } else {
            replaced_files.push(path.to_owned());
        }

        check_apart(&replaced_files, inputs)?;
        for file in &replaced_files {
            // Opening a file and dropping it finds a fault before the long work.
            drop(AtomicFile::create(file)?);
        }
        Ok(Self { path: path.to_owned(), numbering, replaced_files, dpi: None, frames_written: 0 })
    }

    pub(super) fn with_dpi(self, dpi: Option<f64>) -> Self {
        Self { dpi, ..self }
    }

    pub(super) fn replaced_files(&self) -> &[PathBuf] {
        &self.replaced_files
    }

    /// Saves one picture that has no transparency.
    pub fn save_opaque(mut self, picture: RgbaImage) -> Result<()> {
        let size = picture.dimensions().into();
        self.add(picture.into_raw(), size)
    }

    /// Saves the next frame, from premultiplied RGBA `pixels`.
    pub(super) fn add(&mut self, pixels: Vec<u8>, size: [u32; 2]) -> Result<()> {
        let path = match &self.numbering {
            Some(numbering) => numbering.path(self.frames_written),
            None => self.path.clone(),
        };
        write_still(&path, pixels, size, self.dpi)?;
        self.frames_written += 1;
        Ok(())
    }
}
