//! Paints a series of scenes in the test's own process, as the window does when its panel changes the look.
//!
//! One painter keeps its pipelines and its brushes from one picture to the next. That saves half a second of CPU time
//! for each picture, against running the command.

use std::convert::Infallible;
use std::time::Duration;

use image::RgbaImage;
use impasto_formats::scene::Scene;
use impasto_scene::{AssetCache, FileSource, GpuContext, LoadedScene, SceneRenderer};

use super::test_dir::{TestDir, USUAL_SIZE};

pub struct Painted {
    pub picture: RgbaImage,
    pub strokes_by_layer: Vec<u32>,
}

impl Painted {
    pub fn stroke_count(&self) -> u32 {
        self.strokes_by_layer.iter().sum()
    }
}

/// Each file is read once, so a file must not change while its painter lives. Particles would carry over from one
/// picture to the next, so footage and layers `from = "screen"` go through the command instead.
pub struct ScenePainter<'a> {
    dir: &'a TestDir,
    gpu: GpuContext,
    cache: AssetCache,
    renderer: Option<SceneRenderer>,
}

impl<'a> ScenePainter<'a> {
    /// A painter of scenes whose files are in `dir`.
    pub fn new(dir: &'a TestDir) -> Self {
        Self { dir, gpu: GpuContext::headless().unwrap(), cache: AssetCache::default(), renderer: None }
    }

    /// Paints a scene at its own size, or else at the [`USUAL_SIZE`].
    pub fn paint(&mut self, scene: Scene) -> Painted {
        let [width, _] = scene.size.unwrap_or(USUAL_SIZE);
        self.paint_middle(scene, width)
    }

    /// Frames a scene for its whole size, but paints only the middle columns, which costs far less.
    pub fn paint_middle(&mut self, mut scene: Scene, width: u32) -> Painted {
        let [whole_width, height] = scene.size.unwrap_or(USUAL_SIZE);
        let time = Duration::from_secs_f64(scene.time);
        let Ok(()) = scene.rename_files(|name| Ok::<_, Infallible>(self.dir.path(name).display().to_string()));
        let loaded = LoadedScene::load(scene, &mut self.cache, &FileSource).unwrap();

        self.renderer.take_if(|renderer| !renderer.has_models_of(&loaded));
        let renderer = self.renderer.get_or_insert_with(|| {
            SceneRenderer::new(&self.gpu, wgpu::TextureFormat::Rgba8Unorm, &loaded, None).unwrap()
        });
        renderer.update(&loaded).unwrap();

        let camera = loaded.camera(f64::from(whole_width) / f64::from(height), 0.0);
        let pixels = renderer.painter.picture(&loaded.shot(camera, time), [width, height], 1, |_| {}).unwrap();
        self.gpu.check().unwrap();
        Painted {
            picture: RgbaImage::from_raw(width, height, pixels.unwrap()).unwrap(),
            strokes_by_layer: renderer.painter.stats().unwrap().strokes_by_layer,
        }
    }
}

/// The scene of one asset. The text is the asset's name, and then options as [`with_options`] takes them.
pub fn model_scene(text: &str) -> Scene {
    let (asset, options) = text.split_once(' ').unwrap_or((text, ""));
    with_options(Scene::of_model(asset), options)
}

/// Applies words of the form `--option=VALUE`, for some options of `impasto render`, and `key=VALUE`, for the keys of
/// the style. Later words replace earlier ones.
pub fn with_options(mut scene: Scene, options: &str) -> Scene {
    for word in options.split_whitespace() {
        let (name, value) = word.split_once('=').expect(word);
        let number = || value.parse::<f64>().expect(word);
        match name {
            "--style" => scene.style = value.into(),
            "--pam" => scene.pam = value.into(),
            "--background" => scene.background = value.into(),
            "--view" => scene.view = value.into(),
            "--time" => scene.time = number(),
            "--yaw" => scene.camera.yaw = Some(number()),
            "--pitch" => scene.camera.pitch = Some(number()),
            "--zoom" => scene.camera.zoom = Some(number()),
            "--size" => {
                let (width, height) = value.split_once('x').expect(word);
                scene.size = Some([width, height].map(|side| side.parse().expect(word)));
            }
            _ => scene.set.push(word.into()),
        }
    }
    scene
}
