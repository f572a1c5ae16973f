//! `impasto demo`: bakes a built-in still life, learns a built-in painting, and shows the one in the other's brushwork.

mod files;
mod nocturne;
mod shapes;
mod still_life;

use std::path::Path;
use std::sync::Arc;

use anyhow::Result;
use impasto_formats::scene::Scene;
use impasto_pipeline::internal::BakingSource;
use impasto_pipeline::{Input, PaintOptions};
use impasto_player::{Display, Opening, WindowOptions};
use impasto_scene::{AssetCache, CleanupGuard, GpuContext, create_folder};

use crate::console::{Console, print_line};
use crate::window_source::WindowSource;
use files::{DemoFiles, MODEL_NAME};

pub use files::{write_pam, write_still_life};
pub use nocturne::painting;

/// Where the pictures go if there is no display.
const DEFAULT_FOLDER: &str = "impasto-demo";
const LARGE_SIZE: [u32; 2] = [1440, 1080];

pub fn run(folder: Option<&Path>) -> Result<()> {
    // A missing GPU is reported before the bake.
    GpuContext::headless()?;
    if let Some(folder) = folder {
        return write_pictures(folder);
    }
    let Ok(display) = Display::connect() else {
        eprintln!("There is no display, so the pictures go to {DEFAULT_FOLDER}/.");
        return write_pictures(Path::new(DEFAULT_FOLDER));
    };
    open_window(display)
}

fn open_window(display: Display) -> Result<()> {
    let console = Console::new();
    let pipeline = console.pipeline();
    // A scene that is saved from the window names the demo's files, so they go in the cache's folder if they can.
    let temporary_folder = CleanupGuard::temporary_folder()?;
    let lasting_folder = pipeline.cache_folder.as_ref().map(|cache| cache.join("demo"));
    let lasting_folder = lasting_folder.filter(|folder| create_folder(folder).is_ok());
    let files = DemoFiles::write(lasting_folder.as_deref().unwrap_or(temporary_folder.path()), &pipeline)?;

    let mut scene = Scene::of_model(&files.asset.to_string_lossy());
    scene.title = "Still life".into();
    let source = Arc::new(WindowSource::new(BakingSource::new(&pipeline, &files.asset), console));
    // The panel offers every PAM that is open.
    let mut cache = AssetCache::default();
    cache.pam(&*source, &files.pam.to_string_lossy())?;
    display.play(Opening::load(MODEL_NAME, scene, cache, source)?, &WindowOptions::default())
}

/// Writes the demo's files and four pictures into `folder`, and prints the name of each.
fn write_pictures(folder: &Path) -> Result<()> {
    let pipeline = Console::new().pipeline();
    create_folder(folder)?;
    let files = DemoFiles::write(folder, &pipeline)?;
    for file in [&files.asset, &files.pam, &files.painting, &files.sheet] {
        print_line(&file.display().to_string())?;
    }

    let paint = |name: &str, change_scene: &dyn Fn(&mut Scene)| {
        let mut input = Input::open(&files.asset)?;
        change_scene(&mut input.scene);
        let output = folder.join(name);
        pipeline.paint_to_file(&input, &output, &PaintOptions::default())?;
        print_line(&output.display().to_string())
    };
    paint("still-life.png", &|scene| scene.size = Some(LARGE_SIZE))?;
    paint("close-up.png", &|scene| {
        scene.size = Some(LARGE_SIZE);
        scene.camera.zoom = Some(2.0);
    })?;
    paint("regions.png", &|scene| scene.view = "regions".into())?;
    paint("still-life-nocturne.png", &|scene| {
        scene.size = Some(LARGE_SIZE);
        scene.pam = files.pam.to_string_lossy().into_owned();
    })
}
