//! What `render` and `play` are to paint: a model, footage, or the one before the other.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use impasto_player::LookOptions;
use impasto_render::Model;

use crate::bake::BakeOptions;
use crate::cache;
use crate::reel::Reel;

/// Strokes see no more rows than this of footage that is not magnified.
const ROWS: f64 = 720.0;

#[derive(clap::Args)]
pub struct Subject {
    /// An asset, a mesh, a scan, a photo, a video, numbered pictures such as DIR/%04d.png, a camera, or - for a pipe
    pub input: PathBuf,
    /// The ffmpeg format of a live video, such as v4l2, avfoundation or dshow for a camera
    #[arg(long, value_name = "NAME")]
    input_format: Option<String>,
    #[command(flatten)]
    pub look: LookOptions,
    #[command(flatten)]
    pub bake: BakeOptions,
}

/// The footage, its name, and whether a model stands before it.
pub struct Cast<'a> {
    pub footage: Option<(Reel, &'a Path)>,
    pub has_model: bool,
}

impl Subject {
    /// Finds the footage. A photo is baked as a model when an option needs one, such as a turn if it `orbits`.
    pub fn cast(&self, orbits: bool) -> Result<Cast<'_>> {
        let (behind, format) = (self.look.background_file(), self.input_format.as_deref());
        let needs = [
            self.look.needs_model(),
            orbits.then_some("--orbit"),
            (!self.look.style()?.parts.is_empty()).then_some("parts"),
            self.bake.changes_asset().then_some("baking options"),
        ];
        let own = Reel::find(&self.input, format.filter(|_| behind.is_none()))?;
        match (own, needs.into_iter().flatten().next()) {
            (Some(reel), None) => return Ok(Cast { footage: Some((reel, &self.input)), has_model: false }),
            (Some(reel), Some(need)) if !reel.is_still() => {
                bail!("{}: a video is flat, and can have no {need}; leave that out", self.input.display())
            }
            _ => {}
        }
        let footage = behind.map(|path| Reel::behind(path, format).map(|reel| (reel, path))).transpose()?;
        Ok(Cast { footage, has_model: true })
    }

    /// Bakes it, if it is no asset.
    pub fn model(&self) -> Result<Model> {
        self.look.model(cache::asset_for(&self.input, &self.bake)?).with_context(|| self.name())
    }

    pub fn name(&self) -> String {
        self.input.display().to_string()
    }

    /// Every file that is read.
    pub fn files(&self, cast: &Cast) -> Result<Vec<PathBuf>> {
        let mut files: Vec<PathBuf> = self.look.style()?.files_mut().map(|file| PathBuf::from(&file)).collect();
        files.extend(
            self.bake.map_files().chain([&self.input]).cloned().chain(self.look.background_file().map(Into::into)),
        );
        if let Some((Reel::Numbered(frames), _)) = &cast.footage {
            files.extend_from_slice(frames);
        }
        Ok(files)
    }
}

/// How many rows of a video are worth decoding, for a picture that is magnified by up to `zoom`.
pub fn rows_for(zoom: f64) -> u32 {
    (1.5 * ROWS * zoom.max(1.0)) as u32
}
