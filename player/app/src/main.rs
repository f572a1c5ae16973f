//! `impasto-player`: plays baked assets and scenes of them, and holds no baking code.

use std::process::ExitCode;
use std::sync::Arc;

use anyhow::Result;
use clap::Parser;
use impasto_formats::scene::Scene;
use impasto_player::{Display, LookOptions, Opening, WindowOptions, conclude, set_up_program};
use impasto_scene::{AssetCache, FileSource, read_scene, scene_file};

/// Plays a baked .impasto asset, or a scene of them, as a painting in a window
#[derive(Parser)]
#[command(version)]
struct Arguments {
    /// An asset from `impasto bake`, a scene, or a published site, as a path or a URL
    input: String,
    #[command(flatten)]
    look: LookOptions,
    #[command(flatten)]
    window: WindowOptions,
}

fn play(arguments: &Arguments) -> Result<()> {
    let mut scene = match scene_file(&arguments.input) {
        Some(file) => read_scene(&FileSource, &file)?,
        None => Scene::of_model(&arguments.input),
    };
    arguments.look.apply(&mut scene)?;
    let opening = Opening::load(&arguments.input, scene, AssetCache::default(), Arc::new(FileSource))?;
    Display::connect()?.play(opening, &arguments.window)
}

fn main() -> ExitCode {
    set_up_program();
    conclude(play(&Arguments::parse()))
}
