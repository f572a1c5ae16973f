//! `impasto publish`: writes a scene, baked and learned, as a static web site.

use std::path::PathBuf;

use anyhow::{Result, ensure};
use impasto_pipeline::internal::WebPlayer;

use crate::console::{Console, print_line};
use crate::subject::SubjectArguments;

/// The web player, as `build.rs` leaves it. It has no files if it could not be built.
const WEB_PLAYER: WebPlayer = include!(concat!(env!("OUT_DIR"), "/player.rs"));

#[derive(clap::Args)]
pub struct Arguments {
    /// The folder to write. An earlier site there is replaced, and other files are left
    #[arg(short, long, value_name = "DIR")]
    output: PathBuf,
    /// The page's title [default: the scene's, or the file's name]
    #[arg(long, value_name = "TEXT")]
    title: Option<String>,
    #[command(flatten)]
    subject: SubjectArguments,
}

pub fn run(Arguments { output, title, subject }: &Arguments) -> Result<()> {
    ensure!(
        !WEB_PLAYER.is_empty(),
        "this impasto was built without its web player; run `rustup target add wasm32-unknown-unknown`, and install it again"
    );
    let pipeline = subject.baking.apply_resources(Console::new().pipeline())?;
    pipeline.publish(&subject.open()?, output, title.as_deref(), WEB_PLAYER)?;
    eprintln!("To see it, run `impasto serve {}`. Any static host can serve it, over HTTPS.", output.display());
    print_line(&output.display().to_string())
}
