//! `impasto play`: the window.

use std::sync::Arc;

use anyhow::Result;
use impasto_player::{Display, Opening, Shelf, WindowOptions};

use crate::subject::Subject;

#[derive(clap::Args)]
pub struct Arguments {
    #[command(flatten)]
    subject: Subject,
    #[command(flatten)]
    window: WindowOptions,
}

pub fn run(Arguments { subject, window }: &Arguments) -> Result<()> {
    let (cast, display) = (subject.cast(false)?, Display::connect_to_paint()?);
    subject.bake.start_threads()?;
    display.play(Opening::load(&subject.name(), cast.scene, Shelf::default(), Arc::new(cast.workshop))?, window)
}
