//! Prepares an [`Input`] for loading: checks its styles, finds its footage, and lists the files that it reads. None of
//! this opens a model, so mistakes are found before any long work.

use std::convert::Infallible;
use std::path::{Path, PathBuf};

use impasto_formats::scene::Scene;
use impasto_formats::style::Style;
use impasto_render::View;
use impasto_scene::{AssetCache, FileSource, LoadedScene};

use crate::bake::BakeOptions;
use crate::baking_source::{BakingSource, NamedFootage};
use crate::error::{Error, ModelFeature, Result};
use crate::footage::{FrameSource, rows_needed};
use crate::input::{Input, Origin};
use crate::observer::Observer;
use crate::pipeline::Pipeline;

/// A scene whose styles are sound and whose footage is found, but whose models are not yet opened.
pub struct ResolvedInput {
    /// The scene, in which a photo or a video that stands alone has become the footage.
    pub scene: Scene,
    /// What opens the scene's files.
    pub source: BakingSource,
    /// Every file that the scene names, and the scene's own.
    pub(crate) files: Vec<PathBuf>,
    /// Whether the input was a scene, and not a model or footage alone.
    pub(crate) is_scene: bool,
}

impl ResolvedInput {
    /// `orbits` says that the camera will go round the subject, which a photo can do only as a model.
    pub fn new(pipeline: &Pipeline, input: &Input, orbits: bool) -> Result<Self> {
        let observer = &*pipeline.observer;
        check_ranges(input)?;
        let styles = read_styles(input)?;

        let mut scene = input.scene.clone();
        let has_parts = styles.iter().any(|style| !style.parts.is_empty());
        let footage = match input_as_footage(input, orbits, has_parts, observer)? {
            Some(footage) => {
                scene.objects.clear();
                scene.footage = input.name();
                Some(footage)
            }
            None => footage_of_scene(input, observer)?,
        };
        let files = files_read(input, &scene, styles, footage.as_ref());

        let zooms = scene.keys.iter().chain([&scene.camera]).filter_map(|pose| pose.zoom);
        let mut source = BakingSource::new(pipeline, &input.path);
        source.video_rows_max = rows_needed(zooms.fold(1.0, f64::max));
        source.footage = footage.map(|source| NamedFootage { name: scene.footage.clone(), source });
        let is_scene = matches!(input.origin, Origin::SceneFile(_) | Origin::Memory);
        Ok(Self { scene, source, files, is_scene })
    }

    pub(crate) fn footage(&self) -> Option<&FrameSource> {
        self.source.footage.as_ref().map(|footage| &footage.source)
    }

    /// Opens all of the scene's files, which bakes and learns what it must.
    pub(crate) fn load(&self) -> Result<LoadedScene> {
        Ok(LoadedScene::load(self.scene.clone(), &mut AssetCache::default(), &self.source)?)
    }
}

/// A program can put any number into a scene, whereas the reader of scene files checks each. So the scene is written
/// out and read again. Its settings are left to [`read_styles`], which has better messages for them.
fn check_ranges(input: &Input) -> Result<()> {
    let invalid = |cause| Error::InvalidScene { name: input.name(), cause };
    let mut scene = input.scene.clone();
    // The reader would take the text of an empty scene for a style.
    if scene.objects.is_empty() && scene.footage.is_empty() {
        return Err(invalid("there is nothing to paint; add an object or footage".into()));
    }
    scene.set.clear();
    match Scene::from_toml(&scene.to_toml()) {
        Ok(_) => Ok(()),
        Err(error) => Err(invalid(format!("in the text from `Scene::to_toml`, {error}"))),
    }
}

fn read_styles(input: &Input) -> Result<Vec<Style>> {
    LoadedScene::styles(&input.scene, &mut AssetCache::default(), &FileSource).map_err(|error| match &input.origin {
        Origin::SceneFile(file) => Error::SceneStyle { name: file.clone(), source: error.into() },
        _ => error.into(),
    })
}

/// The input as footage, if it is a video, or a photo that need not be a model.
fn input_as_footage(
    input: &Input,
    orbits: bool,
    has_parts: bool,
    observer: &dyn Observer,
) -> Result<Option<FrameSource>> {
    let scene = &input.scene;
    let [object] = &scene.objects[..] else { return Ok(None) };
    if input.origin != Origin::SingleFile || object.file != input.name() {
        return Ok(None);
    }
    let video_format = if input.background.is_some() { None } else { input.video_format.as_deref() };
    let Some(footage) = FrameSource::find(&input.path, video_format, observer)? else { return Ok(None) };

    let (painting_view, _) = View::ALL[0];
    let features = [
        (ModelFeature::Yaw, scene.camera.yaw.is_some()),
        (ModelFeature::Pitch, scene.camera.pitch.is_some()),
        (ModelFeature::View, !scene.view.is_empty() && scene.view != painting_view),
        (ModelFeature::Clip, !object.clip.is_empty()),
        (ModelFeature::Background, !scene.footage.is_empty()),
        (ModelFeature::Orbit, orbits),
        (ModelFeature::Parts, has_parts),
        (ModelFeature::BakeOptions, BakeOptions::of_object(object)?.differ_from_defaults()),
    ];
    match features.into_iter().find(|(_, is_used)| *is_used) {
        None => Ok(Some(footage)),
        Some(_) if footage.is_photo() => Ok(None),
        Some((feature, _)) => Err(Error::VideoIsFlat { file: input.path.clone(), feature }),
    }
}

/// The footage that the scene has besides its objects, if any.
fn footage_of_scene(input: &Input, observer: &dyn Observer) -> Result<Option<FrameSource>> {
    let name = &input.scene.footage;
    if name.is_empty() {
        return Ok(None);
    }
    let footage = if input.background.as_ref() == Some(name) {
        FrameSource::require(Path::new(name), input.video_format.as_deref(), observer)?
    } else {
        FrameSource::named_by_scene(name, observer)?
    };
    Ok(Some(footage))
}

/// The files that no output may replace. The textures and buffers of models are not known until those are opened.
fn files_read(input: &Input, scene: &Scene, styles: Vec<Style>, footage: Option<&FrameSource>) -> Vec<PathBuf> {
    let mut files = Vec::new();
    for mut style in styles {
        files.extend(style.files_mut().map(|file| PathBuf::from(file.as_str())));
    }
    // Renaming each file to itself visits them all.
    let Ok(()) = scene.clone().rename_files(|file| {
        files.push(file.into());
        Ok::<_, Infallible>(file.into())
    });
    if let Origin::SceneFile(file) = &input.origin {
        files.push(file.into());
    }
    files.push(input.path.clone());
    // The standard input may be a file too. Windows has no name for it.
    if files.iter().any(|file| file == Path::new("-")) {
        files.push("/dev/stdin".into());
    }
    if let Some(FrameSource::Numbered(pictures)) = footage {
        files.extend_from_slice(pictures);
    }
    files
}
