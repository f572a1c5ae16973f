//! `impasto-player`: plays baked assets and scenes of them, and holds no baking code.

use std::process::ExitCode;
use std::sync::Arc;

use anyhow::Result;
use clap::Parser;
use impasto_formats::scene::Scene;
use impasto_player::{Display, Files, LookOptions, Opening, Shelf, WindowOptions, conclude, read_scene, scene_file};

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

fn play(Arguments { input, look, window }: Arguments) -> Result<()> {
    let mut scene = scene_file(&input).map_or_else(|| Ok(Scene::of_model(&input)), |file| read_scene(&Files, &file))?;
    look.apply(&mut scene)?;
    let opening = Opening::load(&input, scene, Shelf::default(), Arc::new(Files))?;
    Display::connect()?.play(opening, &window)
}

fn main() -> ExitCode {
    conclude(play(Arguments::parse()))
}
