//! `impasto play`: the window.

use std::time::Duration;

use anyhow::Result;
use impasto_player::Display;
use impasto_video::Reading;

use crate::cache;
use crate::subject::{Subject, rows_for};

pub fn run(subject: &Subject) -> Result<()> {
    let (cast, display) = (subject.cast(false)?, Display::connect()?);
    subject.bake.start_threads()?;
    let (look, model) = (subject.look.look(cache::pam_for)?, cast.has_model.then(|| subject.model()).transpose()?);
    let reading = Reading { start: Duration::ZERO, rate: None, rows_max: rows_for(subject.look.zoom()) };
    let footage = cast.footage.map(|(reel, name)| reel.play(name, reading)).transpose()?;
    display.play(vec![(model, look)], footage, &subject.name(), &subject.look)
}
