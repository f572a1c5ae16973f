//! Opens the files that are to be baked as one model.

use std::path::{Path, PathBuf};

use impasto_import::{Geometry, Source};
use impasto_scene::check_apart;
use rayon::prelude::*;

use super::options::BakeOptions;
use crate::error::{Error, Result};
use crate::observer::{Observer, warn_of_files};
use crate::stamp::StampedFile;

/// The opened files of one model.
pub struct ModelFiles {
    pub sources: Vec<Source>,
    /// How errors and warnings name the model.
    pub name: String,
    /// Every file that the asset depends on, including materials, textures and buffers.
    pub dependencies: Vec<StampedFile>,
    /// What the importers said. The observer has heard it already.
    pub warnings: Vec<String>,
}

impl ModelFiles {
    /// Opens `paths` in parallel. It is an error if the model depends on any of `outputs`.
    pub fn open(
        paths: &[PathBuf],
        options: &BakeOptions,
        outputs: &[PathBuf],
        observer: &dyn Observer,
    ) -> Result<Self> {
        let is_video = |path: &&PathBuf| impasto_video::Source::named(path, None).is_some() && path.exists();
        if let Some(video) = paths.iter().find(is_video) {
            return Err(Error::VideoAsModel { file: video.clone() });
        }
        let maps = options.maps();
        // Collecting in two steps reports the first bad file in the list, whichever thread met one first.
        let results: Vec<_> = paths.par_iter().map(|path| impasto_import::open_with(path, &maps)).collect();
        let mut sources = results.into_iter().collect::<Result<Vec<_>, _>>()?;
        if paths.len() > 1 {
            for (source, path) in sources.iter_mut().zip(paths) {
                prepare_for_joining(source, path);
            }
        }

        let companions = sources.iter().flat_map(|source| &source.notes.companions);
        let files: Vec<PathBuf> = companions.chain(paths).flat_map(std::path::absolute).collect();
        check_apart(outputs, &files)?;
        let dependencies = files.iter().map(|file| StampedFile::new(file)).collect();

        let warnings: Vec<String> = sources.iter().flat_map(|source| source.notes.warnings.clone()).collect();
        warn_of_files(observer, &warnings);
        Ok(Self { sources, name: model_name(paths), dependencies, warnings })
    }

    pub fn has_mesh(&self) -> bool {
        self.sources.iter().any(|source| matches!(source.geometry, Geometry::Mesh(_)))
    }
}

/// A file that is baked with others loses its animation, and its meshes become a part that goes by the file's name.
fn prepare_for_joining(source: &mut Source, path: &Path) {
    if source.notes.rig.take().is_some() {
        let warning = format!("{}: leaving out its animation, since it is baked with other files", path.display());
        source.notes.warnings.push(warning);
    }
    if let Geometry::Mesh(mesh) = &mut source.geometry
        && let Some(stem) = path.file_stem()
    {
        for part in &mut mesh.parts {
            part.names.push(stem.to_string_lossy().into_owned());
        }
    }
}

fn model_name(paths: &[PathBuf]) -> String {
    match paths {
        [] => String::new(),
        [only] => only.display().to_string(),
        [first, second] => format!("{}, {}", first.display(), second.display()),
        [first, others @ ..] => format!("{} and {} more", first.display(), others.len()),
    }
}
