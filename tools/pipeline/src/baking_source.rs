//! The source of a scene's files that bakes models, learns paintings and plays video as they are asked for.

use std::path::{Path, PathBuf};
use std::time::Duration;

use impasto_formats::asset::Asset;
use impasto_formats::pam::Pam;
use impasto_formats::scene::Object;
use impasto_scene::{AssetSource, DesktopSource, FileKind, FileSource, Footage, is_url};
use impasto_video::Reading;

use crate::bake::BakeOptions;
use crate::convert::AssetFile;
use crate::error::Result;
use crate::footage::{FrameSource, rows_needed};
use crate::pipeline::Pipeline;

/// Opens a scene's files through a pipeline. Files on the web are opened as they are.
pub struct BakingSource {
    pub(crate) pipeline: Pipeline,
    /// The input's path as it was given, since a scene can hold only names that are UTF-8.
    input_path: PathBuf,
    /// The footage that was found along with the input. No other footage may be live.
    pub(crate) footage: Option<NamedFootage>,
    /// How many rows of a video are worth decoding.
    pub(crate) video_rows_max: u32,
    /// The files that are to be replaced, and so must be no model's textures or buffers.
    pub(crate) outputs: Vec<PathBuf>,
}

#[derive(Clone)]
pub(crate) struct NamedFootage {
    /// The scene's `footage`.
    pub name: String,
    pub source: FrameSource,
}

impl BakingSource {
    /// A source for scenes that name `input_path`, among any other files.
    pub fn new(pipeline: &Pipeline, input_path: &Path) -> Self {
        Self {
            pipeline: pipeline.clone(),
            input_path: input_path.to_owned(),
            footage: None,
            video_rows_max: rows_needed(1.0),
            outputs: Vec::new(),
        }
    }

    /// The asset of an object whose file is on this machine.
    pub(crate) fn asset_file(&self, object: &Object) -> Result<AssetFile> {
        let options = BakeOptions::of_object(object)?;
        let is_input = self.input_path.to_string_lossy() == object.file;
        let path = if is_input { &self.input_path } else { Path::new(&object.file) };
        self.pipeline.open_asset_file(path, &options, &self.outputs)
    }

    fn play(&self, name: &str, start: Duration) -> Result<Footage> {
        let observer = &self.pipeline.observer;
        let source = match &self.footage {
            Some(footage) if footage.name == name => footage.source.clone(),
            _ => FrameSource::named_by_scene(name, &**observer)?,
        };
        source.play(name, Reading { start, rate: None, rows_max: self.video_rows_max }, observer)
    }
}

impl AssetSource for BakingSource {
    fn bytes(&self, file: &str) -> impasto_scene::Result<Vec<u8>> {
        FileSource.bytes(file)
    }

    fn asset(&self, object: &Object) -> impasto_scene::Result<Asset> {
        if is_url(&object.file) {
            return FileSource.asset(object);
        }
        let opened = self.asset_file(object).map_err(impasto_scene::Error::other)?;
        Ok(opened.asset)
    }

    fn pam(&self, file: &str) -> impasto_scene::Result<Pam> {
        if is_url(file) {
            return FileSource.pam(file);
        }
        self.pipeline.open_pam(file).map_err(impasto_scene::Error::other)
    }
}

impl DesktopSource for BakingSource {
    fn footage(&self, file: &str, start: Duration) -> impasto_scene::Result<Footage> {
        self.play(file, start).map_err(impasto_scene::Error::other)
    }

    fn kind(&self, file: &str) -> FileKind {
        let path = Path::new(file);
        let is_video = path.is_file() && impasto_video::Source::named(path, None).is_some();
        if is_video { FileKind::Video } else { FileSource::kind_of(file) }
    }
}
