//! The library that bakes models and learns paintings on the way, and plays video.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::{Context, Result};
use impasto_formats::asset::Asset;
use impasto_formats::pam::Pam;
use impasto_formats::scene::Object;
use impasto_player::{Desk, Files, Footage, Kind, Library, is_url};
use impasto_video::{Reading, Source};

use crate::bake::BakeOptions;
use crate::cache;
use crate::progress::Status;
use crate::reel::Reel;

#[derive(Default)]
pub struct Workshop {
    /// For threads, memory and scratch space.
    pub bake: BakeOptions,
    /// The input's path as it was given, since a scene can hold only names that are UTF-8.
    pub input: PathBuf,
    /// The footage of the command line, by its name. No other may be live.
    pub reel: Option<(String, Reel)>,
    /// How many rows of a video are worth decoding.
    pub rows_max: u32,
    pub status: Status,
    /// Files that are to be replaced, and so must be no model's textures or buffers.
    pub outputs: Vec<PathBuf>,
}

/// Strokes see no more rows than this of footage that is not magnified.
const ROWS: f64 = 720.0;

/// How many rows of a video are worth decoding, for a picture that is magnified by up to `zoom`.
pub fn rows_for(zoom: f64) -> u32 {
    (1.5 * ROWS * zoom.max(1.0)) as u32
}

impl Workshop {
    pub fn path<'a>(&'a self, file: &'a str) -> &'a Path {
        if self.input.to_string_lossy() == file { &self.input } else { file.as_ref() }
    }

    /// An object's asset, with the file that holds it.
    pub fn baked(&self, object: &Object) -> Result<(Asset, File)> {
        let options = self.bake.with_words(&object.bake).with_context(|| object.file.clone())?;
        cache::asset_for(self.path(&object.file), &options, &self.outputs, &self.status)
    }

    pub fn reel(&self, file: &str) -> Result<Reel> {
        match &self.reel {
            Some((name, reel)) if name == file => Ok(reel.clone()),
            _ => Reel::of_scene(file),
        }
    }
}

impl Library for Workshop {
    fn bytes(&self, file: &str) -> Result<Vec<u8>> {
        Files.bytes(file)
    }

    fn asset(&self, object: &Object) -> Result<Asset> {
        if is_url(&object.file) { Files.asset(object) } else { Ok(self.baked(object)?.0) }
    }

    fn pam(&self, file: &str) -> Result<Pam> {
        if is_url(file) { Files.pam(file) } else { cache::pam_for(file.as_ref(), &self.status) }
    }
}

impl Desk for Workshop {
    fn footage(&self, file: &str, start: Duration) -> Result<Footage> {
        self.reel(file)?.play(file.as_ref(), Reading { start, rate: None, rows_max: self.rows_max.max(rows_for(1.0)) })
    }

    fn kind(&self, file: &str) -> Kind {
        match Files::kind_of(file) {
            _ if Path::new(file).is_file() && Source::named(file.as_ref(), None).is_some() => Kind::Video,
            kind => kind,
        }
    }

    fn progress(&self) -> Option<(&'static str, Option<f32>)> {
        self.status.now()
    }
}
