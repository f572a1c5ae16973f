//! The `impasto` command: arguments, progress and files. The work is done by the other crates.

mod bake;
mod bench;
mod cache;
mod clock;
mod cluster;
mod completions;
mod demo;
mod examples;
mod film;
mod guesses;
mod info;
mod learn;
mod numbering;
mod pictures;
mod play;
mod progress;
mod publish;
mod range;
mod reel;
mod render;
mod room;
mod serve;
mod site;
mod stamp;
mod subject;
mod workshop;

use std::io::Write;
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Context, Result, bail};
use clap::{CommandFactory, FromArgMatches, Parser};
use impasto_formats::style::{BUILT_IN, built_in};
use impasto_player::{conclude, open_asset, open_pam};

use bake::BakeOptions;

/// Turns a mesh, a scan, a photo or a video into a painting that holds together in motion
#[derive(Parser)]
#[command(name = "impasto", version)]
enum Command {
    /// Bakes the built-in still life and opens it, or with no display writes pictures of it
    Demo {
        /// Writes the asset and its pictures to this folder, and opens no window
        #[arg(short, long, value_name = "DIR")]
        output: Option<PathBuf>,
    },
    /// Says what a mesh, a scan, a picture, a video, an asset or a PAM holds
    Info {
        file: PathBuf,
        /// Prints JSON
        #[arg(long)]
        json: bool,
    },
    /// Bakes meshes, scans or a picture into one asset
    Bake {
        /// Meshes (glTF, GLB, OBJ, PLY, STL, OFF), scans (LAS, LAZ, E57, PCD, PLY, XYZ, PTS, CSV), or one picture
        #[arg(required = true, value_name = "INPUT")]
        inputs: Vec<PathBuf>,
        /// The asset to write
        #[arg(short, long, value_name = "X.impasto")]
        output: PathBuf,
        #[command(flatten)]
        options: BakeOptions,
        /// Leaves the tasks to a cluster's driver
        #[arg(long, hide = true)]
        delegate: bool,
    },
    /// Learns the brushwork of a painting, as a painterly art map
    Learn(learn::Arguments),
    /// Does one task of a bake, for a cluster's driver
    #[command(hide = true)]
    Task(cluster::Task),
    /// Paints a still, numbered frames or a video, with no display
    Render(render::Arguments),
    /// Paints in a window: try styles, comb strokes, key the camera, and save what you see
    Play(play::Arguments),
    /// Writes a web site that paints in the browser, for any static host
    Publish(publish::Arguments),
    /// Shows a published site to this machine alone
    Serve {
        #[arg(value_name = "DIR")]
        folder: PathBuf,
        /// With 0, any port that is free [default: the first free one from 8000]
        #[arg(long, value_name = "N")]
        port: Option<u16>,
    },
    /// Lists the built-in styles, or prints one as TOML
    Styles { name: Option<String> },
    /// Checks every page of an asset, or every tone of a PAM
    Verify { file: PathBuf },
    /// Times each pass of a frame on this GPU
    Bench(bench::Arguments),
    /// Prints the script with which a shell completes commands and options
    Completions { shell: clap_complete::Shell },
}

fn run(command: Command) -> Result<()> {
    match command {
        Command::Demo { output } => demo::run(output),
        Command::Info { file, json } => say(&info::describe(&file, json)?),
        Command::Bake { inputs, output, options, delegate } => bake::run(&inputs, &output, &options, delegate),
        Command::Learn(arguments) => learn::run(&arguments),
        Command::Bench(arguments) => bench::run(&arguments),
        Command::Completions { shell } => say(completions::script(shell, Command::command()).trim_end()),
        Command::Task(task) => task.run(),
        Command::Render(arguments) => arguments.subject.bake.start_threads().and_then(|()| render::run(&arguments)),
        Command::Play(arguments) => play::run(&arguments),
        Command::Publish(arguments) => publish::run(&arguments),
        Command::Serve { folder, port } => serve::run(&folder, port),
        Command::Styles { name: None } => BUILT_IN.iter().try_for_each(|(name, text)| {
            say(&format!("{name:<14}{}", text.lines().next().unwrap_or_default().trim_start_matches("# ")))
        }),
        Command::Styles { name: Some(name) } => say(built_in(&name)?.trim_end()),
        Command::Verify { file } if cache::is_pam(&file) => {
            say(&format!("{}: all {} tones are sound", file.display(), open_pam(&file)?.tones.len()))
        }
        Command::Verify { file } if file.is_file() && !cache::is_asset(&file) => {
            bail!("{}: this is neither an asset nor a PAM; `impasto info` reads any other file through", file.display())
        }
        Command::Verify { file } => {
            let pages = open_asset(&file)?.verify().with_context(|| file.display().to_string())?;
            say(&format!("{}: all {pages} pages are sound", file.display()))
        }
    }
}

/// Prints a result. A reader that has gone, such as `head`, is no error.
fn say(text: &str) -> Result<()> {
    match writeln!(std::io::stdout(), "{text}") {
        Err(error) if error.kind() != std::io::ErrorKind::BrokenPipe => Err(error.into()),
        _ => Ok(()),
    }
}

fn main() -> ExitCode {
    // Mesa prints a line that starts "error:" when this is unset, as it is on servers.
    if cfg!(target_os = "linux") && std::env::var_os("XDG_RUNTIME_DIR").is_none() {
        // SAFETY: no other thread has started, so none can be reading the environment.
        #[allow(unsafe_code)]
        unsafe {
            std::env::set_var("XDG_RUNTIME_DIR", "/nonexistent");
        }
    }
    let words = examples::added_to(Command::command())
        .try_get_matches()
        .unwrap_or_else(|error| guesses::with_tip(error).exit());
    conclude(run(Command::from_arg_matches(&words).unwrap_or_else(|error| error.exit())))
}
