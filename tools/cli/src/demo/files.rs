//! Bakes the demo's model and learns its painting, into files.

use std::path::{Path, PathBuf};

use anyhow::Result;
use image::RgbaImage;
use impasto_import::{Geometry, Notes, Source};
use impasto_pipeline::internal::PictureSink;
use impasto_pipeline::{LearnOptions, Learned, Pipeline};
use impasto_scene::AtomicFile;

use super::{nocturne, still_life};

pub const MODEL_NAME: &str = "still-life";
const PAINTING_NAME: &str = "nocturne";

pub struct DemoFiles {
    pub asset: PathBuf,
    pub pam: PathBuf,
    /// The picture that the PAM is learned from.
    pub painting: PathBuf,
    /// The picture that shows what was learned.
    pub sheet: PathBuf,
}

impl DemoFiles {
    /// Writes all four into `folder`.
    pub fn write(folder: &Path, pipeline: &Pipeline) -> Result<Self> {
        let files = Self {
            asset: folder.join(format!("{MODEL_NAME}.impasto")),
            pam: folder.join(format!("{PAINTING_NAME}.pam")),
            painting: folder.join(format!("{PAINTING_NAME}.png")),
            sheet: folder.join(format!("{PAINTING_NAME}-sheet.png")),
        };
        write_still_life(&files.asset, pipeline)?;
        let painting = nocturne::painting();
        let learned = write_pam(&files.pam, &painting, pipeline)?;
        PictureSink::prepare(&files.sheet, None, &[])?.save_opaque(learned.sheet(&painting))?;
        PictureSink::prepare(&files.painting, None, &[])?.save_opaque(painting)?;
        Ok(files)
    }
}

pub fn write_still_life(file: &Path, pipeline: &Pipeline) -> Result<()> {
    let notes = Notes { faces_z: true, ..Notes::default() };
    let source = Source { geometry: Geometry::Mesh(still_life::mesh()), notes };
    let mut asset = AtomicFile::create(file)?;
    pipeline.bake_source(source, MODEL_NAME, &mut asset.writer)?;
    asset.commit()?;
    Ok(())
}

pub fn write_pam(file: &Path, painting: &RgbaImage, pipeline: &Pipeline) -> Result<Learned> {
    let learned = pipeline.learn_picture(painting, Path::new(PAINTING_NAME), &LearnOptions::default())?;
    AtomicFile::create(file)?.commit_with(&learned.pam.encode())?;
    Ok(learned)
}
