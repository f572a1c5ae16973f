//! The subcommands, and which module runs each.

use std::path::PathBuf;

use anyhow::Result;
use clap::{CommandFactory, Parser};

use crate::console::print_line;
use crate::{bake, bench, cluster, completions, demo, info, learn, play, publish, render, serve, styles, verify};

/// Turns a mesh, a scan, a photo or a video into a painting that holds together in motion
#[derive(Parser)]
#[command(name = "impasto", version)]
pub enum Command {
    /// Bakes the built-in still life and opens it, or with no display writes pictures of it
    Demo {
        /// Writes the asset and its pictures to this folder, and opens no window
        #[arg(short, long, value_name = "DIR")]
        output: Option<PathBuf>,
    },
    /// Says what a mesh, a scan, a picture, a video, an asset or a PAM holds
    Info(info::Arguments),
    /// Bakes meshes, scans or a picture into one asset
    Bake(bake::Arguments),
    /// Learns the brushwork of a painting, as a painterly art map
    Learn(learn::Arguments),
    /// Does one task of a bake, for a cluster's driver
    #[command(hide = true)]
    Task(cluster::TaskArguments),
    /// Paints a still, numbered frames or a video, with no display
    Render(render::Arguments),
    /// Paints in a window: try styles, comb strokes, key the camera, and save what you see
    Play(play::Arguments),
    /// Writes a web site that paints in the browser, for any static host
    Publish(publish::Arguments),
    /// Shows a published site to this machine alone
    Serve(serve::Arguments),
    /// Lists the built-in styles, or prints one as TOML
    Styles { name: Option<String> },
    /// Checks every page of an asset, or every tone of a PAM
    Verify { file: PathBuf },
    /// Times each pass of a frame on this GPU
    Bench(bench::Arguments),
    /// Prints the script with which a shell completes commands and options
    Completions { shell: clap_complete::Shell },
}

pub fn run(command: Command) -> Result<()> {
    match command {
        Command::Demo { output } => demo::run(output.as_deref()),
        Command::Info(arguments) => info::run(&arguments),
        Command::Bake(arguments) => bake::run(&arguments),
        Command::Learn(arguments) => learn::run(&arguments),
        Command::Task(arguments) => cluster::run_task(&arguments),
        Command::Render(arguments) => render::run(&arguments),
        Command::Play(arguments) => play::run(&arguments),
        Command::Publish(arguments) => publish::run(&arguments),
        Command::Serve(arguments) => serve::run(&arguments),
        Command::Styles { name } => styles::run(name.as_deref()),
        Command::Verify { file } => verify::run(&file),
        Command::Bench(arguments) => bench::run(&arguments),
        Command::Completions { shell } => print_line(completions::script(shell, &Command::command()).trim_end()),
    }
}
