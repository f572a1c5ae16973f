//! What `render`, `play` and `publish` are to paint. A model or footage alone is a scene of that.

use std::convert::Infallible;
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, bail, ensure};
use impasto_formats::scene::Scene;
use impasto_player::{Files, LookOptions, Shelf, Show, is_url, message_of, read_scene, scene_file};

use crate::bake::BakeOptions;
use crate::reel::Reel;
use crate::workshop::{Workshop, rows_for};

#[derive(clap::Args)]
pub struct Subject {
    /// A scene, an asset, a mesh, a scan, a photo, a video, or pictures such as DIR/%04d.png. `render` and `play` also take a camera, or - for a pipe
    pub input: PathBuf,
    /// The ffmpeg format of a live video, such as v4l2, avfoundation or dshow for a camera
    #[arg(long, value_name = "NAME")]
    input_format: Option<String>,
    #[command(flatten)]
    pub look: LookOptions,
    #[command(flatten)]
    pub bake: BakeOptions,
}

/// A scene whose styles are sound and whose footage is found, but whose models are not yet opened.
pub struct Cast {
    pub scene: Scene,
    pub workshop: Workshop,
    /// Every file that is read.
    pub files: Vec<PathBuf>,
    pub is_from_file: bool,
}

impl Cast {
    pub fn reel(&self) -> Option<&Reel> {
        self.workshop.reel.as_ref().map(|(_, reel)| reel)
    }

    /// Bakes and learns what it must.
    pub fn load(&self) -> Result<Show> {
        Show::load(self.scene.clone(), &mut Shelf::default(), &self.workshop)
    }
}

impl Subject {
    pub fn name(&self) -> String {
        self.input.to_string_lossy().into_owned()
    }

    /// Whether the input is the URL of a site, a scene or an asset. Any other URL is a stream of video.
    fn is_published(&self) -> bool {
        let name = self.name();
        let path = name.split(['?', '#']).next().unwrap_or_default();
        let has_no_ending = path.rsplit('/').next().is_some_and(|last| !last.contains('.'));
        let is_ours = has_no_ending || [".impasto", ".toml", ".html"].iter().any(|ending| path.ends_with(ending));
        is_url(path) && self.input_format.is_none() && (is_ours || path.split('/').count() == 3)
    }

    /// The input as footage, unless it is a photo that an option needs as a model, such as a turn if it `orbits`.
    fn own_reel(&self, has_parts: bool, orbits: bool) -> Result<Option<Reel>> {
        let needs = [
            self.look.needs_model(),
            orbits.then_some("--orbit"),
            has_parts.then_some("parts"),
            self.bake.changes_asset().then_some("baking options"),
        ];
        let format = self.input_format.as_deref().filter(|_| self.look.background_file().is_none());
        match (Reel::find(&self.input, format)?, needs.into_iter().flatten().next()) {
            (Some(reel), Some(need)) if !reel.is_still() => {
                bail!("{}: a video is flat, and can have no {need}; leave that out", self.input.display())
            }
            (reel, need) => Ok(reel.filter(|_| need.is_none())),
        }
    }

    pub fn cast(&self, orbits: bool) -> Result<Cast> {
        let (name, is_published) = (self.name(), self.is_published());
        let file = scene_file(&name).filter(|_| is_published || !is_url(&name));
        let mut scene = file.as_ref().map_or_else(|| Ok(Scene::of_model(&name)), |file| read_scene(&Files, file))?;
        if file.is_some() || is_published {
            ensure!(
                !self.bake.changes_asset(),
                "{name}: it takes no baking options; give those to an object, as its `bake`"
            );
        } else {
            scene.objects[0].bake = self.bake.words();
        }
        self.look.apply(&mut scene)?;
        let mut styles = Show::styles(&scene, &mut Shelf::default(), &Files).map_err(|error| match &file {
            Some(file) => anyhow!("{file}: {}", message_of(&error).replace("--set: ", "")),
            None => error,
        })?;

        let has_parts = styles.iter().any(|style| !style.parts.is_empty());
        let own = (file.is_none() && !is_published).then(|| self.own_reel(has_parts, orbits)).transpose()?.flatten();
        if own.is_some() {
            (scene.objects, scene.footage) = (Vec::new(), name);
        }
        let reel = match (own, self.look.background_file()) {
            (Some(own), _) => Some(own),
            (_, Some(behind)) => Some(Reel::behind(Path::new(behind), self.input_format.as_deref())?),
            _ => (!scene.footage.is_empty()).then(|| Reel::of_scene(&scene.footage)).transpose()?,
        };

        let mut files: Vec<PathBuf> =
            styles.iter_mut().flat_map(|style| style.files_mut().map(|file| file.as_str().into())).collect();
        let Ok(()) = scene.rename_files(|file| {
            files.push(file.into());
            Ok::<_, Infallible>(file.into())
        });
        files.extend(file.iter().map(PathBuf::from).chain([self.input.clone()]));
        // The standard input may be a file, which no output must replace. Windows has no name for it.
        files.extend(files.iter().any(|file| file == Path::new("-")).then(|| "/dev/stdin".into()));
        if let Some(Reel::Numbered(frames)) = &reel {
            files.extend_from_slice(frames);
        }
        let zooms = scene.keys.iter().chain([&scene.camera]).filter_map(|pose| pose.zoom);
        let workshop = Workshop {
            bake: self.bake.clone(),
            input: self.input.clone(),
            reel: reel.map(|reel| (scene.footage.clone(), reel)),
            rows_max: rows_for(zooms.fold(1.0, f64::max)),
            ..Workshop::default()
        };
        Ok(Cast { scene, workshop, files, is_from_file: file.is_some() })
    }
}
