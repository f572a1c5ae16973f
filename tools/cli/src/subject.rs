//! The arguments that say what `render`, `play` and `publish` are to paint.

use std::path::PathBuf;

use anyhow::Result;
use impasto_pipeline::{Input, InputOptions};
use impasto_player::LookOptions;

use crate::baking_arguments::BakingArguments;

#[derive(clap::Args)]
pub struct SubjectArguments {
    /// A scene, an asset, a mesh, a scan, a photo, a video, or pictures such as DIR/%04d.png. `render` and `play` also take a camera, or - for a pipe
    pub input: PathBuf,
    /// The ffmpeg format of a live video, such as v4l2, avfoundation or dshow for a camera
    #[arg(long, value_name = "NAME")]
    input_format: Option<String>,
    #[command(flatten)]
    pub look: LookOptions,
    #[command(flatten)]
    pub baking: BakingArguments,
}

impl SubjectArguments {
    /// Opens the input, and changes its scene by the options of the look.
    pub fn open(&self) -> Result<Input> {
        let mut options = InputOptions::default();
        options.bake = self.baking.options();
        options.video_format = self.input_format.clone();
        let mut input = Input::open_with(&self.input, &options)?;

        self.look.apply(&mut input.scene)?;
        if let Some(file) = self.look.background_file() {
            input.set_background(file);
        }
        Ok(input)
    }
}
