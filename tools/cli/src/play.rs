//! `impasto play`: paints in a window.

use std::sync::Arc;

use anyhow::Result;
use impasto_pipeline::internal::ResolvedInput;
use impasto_player::{Display, Opening, WindowOptions};
use impasto_scene::AssetCache;

use crate::console::Console;
use crate::subject::SubjectArguments;
use crate::window_source::WindowSource;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    subject: SubjectArguments,
    #[command(flatten)]
    window: WindowOptions,
}

pub fn run(Arguments { subject, window }: &Arguments) -> Result<()> {
    let console = Console::new();
    let pipeline = subject.baking.apply_resources(console.pipeline())?;
    let ResolvedInput { scene, source, .. } = ResolvedInput::new(&pipeline, &subject.open()?, false)?;
    // The display comes before the models, so that none is baked where it could not be shown.
    let display = Display::connect_to_paint()?;

    let source = Arc::new(WindowSource::new(source, console));
    let opening = Opening::load(&subject.input.to_string_lossy(), scene, AssetCache::default(), source)?;
    display.play(opening, window)
}
