//! What to paint. Every input is a scene: a model or footage alone is a scene of just that.

use std::path::{Path, PathBuf};

use impasto_formats::scene::Scene;
use impasto_scene::{FileSource, is_url, read_scene, scene_file};

use crate::bake::BakeOptions;
use crate::error::{Error, Result};

/// How to open an [`Input`].
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct InputOptions {
    /// How to bake a mesh, a scan or a picture. The objects of a scene file have `bake` tables instead.
    pub bake: BakeOptions,
    /// The ffmpeg format of a live video, such as `v4l2` for a camera. It applies to the background if
    /// [`Input::set_background`] gives one, and otherwise to the input.
    pub video_format: Option<String>,
}

/// What to paint, and how it is to look.
///
/// Open one from a file with [`Input::open`], or convert a [`Scene`] that the program has built.
#[derive(Clone, Debug)]
pub struct Input {
    /// The style, the size, the camera and all else that a scene file can say. Change it freely before painting.
    ///
    /// An input that is not a scene starts as the only object of one. A photo or a video becomes the scene's footage
    /// when it is painted, unless it has been given a [`ModelFeature`](crate::ModelFeature).
    pub scene: Scene,
    /// As it was given, and empty for a scene that was built in memory.
    pub(crate) path: PathBuf,
    pub(crate) origin: Origin,
    pub(crate) video_format: Option<String>,
    /// Footage that the program chose. Unlike footage that a scene file names, it may be live.
    pub(crate) background: Option<String>,
}

/// Where an input's scene came from.
#[derive(Clone, Debug, PartialEq)]
pub(crate) enum Origin {
    /// A scene file of this name, which may be that of a site.
    SceneFile(String),
    /// The program.
    Memory,
    /// The URL of an asset.
    RemoteAsset,
    /// A model or footage. Which of the two is found out when it is painted.
    SingleFile,
}

impl Input {
    /// Opens a scene file, a published site, an asset, a mesh, a scan, a photo, a video, or numbered pictures such as
    /// `frames/%04d.png`. A scene, a site and an asset may be URLs. Any other URL is a stream of video, and `-` is a
    /// video on the standard input.
    ///
    /// Only a scene file is read now. Other files are read, and their faults found, when the input is painted.
    pub fn open(path: impl AsRef<Path>) -> Result<Self> {
        Self::open_with(path, &InputOptions::default())
    }

    /// Like [`Self::open`], with options.
    pub fn open_with(path: impl AsRef<Path>, options: &InputOptions) -> Result<Self> {
        options.bake.check()?;
        let path = path.as_ref();
        let name = path.to_string_lossy().into_owned();
        let origin = origin_of(&name, options);
        let mut scene = match &origin {
            Origin::SceneFile(file) => read_scene(&FileSource, file)?,
            _ => Scene::of_model(&name),
        };
        if origin == Origin::SingleFile {
            scene.objects[0].bake = options.bake.to_table();
        } else if options.bake.differ_from_defaults() {
            return Err(Error::BakeOptionsForScene { name });
        }
        Ok(Self { scene, path: path.to_owned(), origin, video_format: options.video_format.clone(), background: None })
    }

    /// Puts a photo or a video behind the models. Unlike the scene's `footage`, which it replaces, it may also be a
    /// camera, a pipe or a stream.
    pub fn set_background(&mut self, name: &str) {
        self.scene.footage = name.to_owned();
        self.scene.background.clear();
        self.background = Some(name.to_owned());
    }

    /// How messages and the scene name the input.
    pub(crate) fn name(&self) -> String {
        match self.origin {
            Origin::Memory => "the input".into(),
            _ => self.path.to_string_lossy().into_owned(),
        }
    }
}

impl From<Scene> for Input {
    /// The scene's files are named from the current folder.
    fn from(scene: Scene) -> Self {
        Self { scene, path: PathBuf::new(), origin: Origin::Memory, video_format: None, background: None }
    }
}

fn origin_of(name: &str, options: &InputOptions) -> Origin {
    let is_stream = is_url(name) && (options.video_format.is_some() || !is_published(name));
    if is_stream {
        return Origin::SingleFile;
    }
    match scene_file(name) {
        Some(file) => Origin::SceneFile(file),
        None if is_url(name) => Origin::RemoteAsset,
        None => Origin::SingleFile,
    }
}

/// Whether a URL looks like that of a site, a scene or an asset.
fn is_published(url: &str) -> bool {
    let path = url.split(['?', '#']).next().unwrap_or_default();
    // `https:`, the empty text between the two slashes, and the host.
    let is_bare_host = path.split('/').count() == 3;
    let is_folder = path.rsplit('/').next().is_some_and(|last| !last.contains('.'));
    let has_our_extension = [".impasto", ".toml", ".html"].iter().any(|extension| path.ends_with(extension));
    is_bare_host || is_folder || has_our_extension
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_url_is_a_site_an_asset_or_a_stream_by_its_name() {
        let origin = |url| origin_of(url, &InputOptions::default());
        assert_eq!(origin("https://host.example"), Origin::SceneFile("https://host.example/scene.toml".into()));
        assert_eq!(origin("https://host.example/a/"), Origin::SceneFile("https://host.example/a/scene.toml".into()));
        assert_eq!(origin("https://host.example/a.impasto?v=2"), Origin::RemoteAsset);
        assert_eq!(origin("https://host.example/live.m3u8"), Origin::SingleFile);
    }
}
