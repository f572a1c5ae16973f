//! The `impasto` command: arguments, progress and messages. `impasto-pipeline` does the work.

mod bake;
mod baking_arguments;
mod bench;
mod cluster;
mod command;
mod completions;
mod console;
mod demo;
mod examples;
mod guesses;
mod info;
mod learn;
mod messages;
mod parsers;
mod play;
mod publish;
mod range;
mod render;
mod serve;
mod styles;
mod subject;
mod verify;
mod window_source;

use std::process::ExitCode;

use clap::{CommandFactory, FromArgMatches};
use impasto_player::{conclude, set_up_program};

use command::Command;

fn main() -> ExitCode {
    silence_mesa();
    set_up_program();
    let outcome = command::run(parse_arguments());
    conclude(outcome.map_err(messages::with_flags))
}

/// Mesa prints a line that starts with "error:" when `XDG_RUNTIME_DIR` is unset, as it is on servers.
fn silence_mesa() {
    if cfg!(target_os = "linux") && std::env::var_os("XDG_RUNTIME_DIR").is_none() {
        // SAFETY: `main` calls this first, so no other thread can be reading the environment.
        #[allow(unsafe_code)]
        unsafe {
            std::env::set_var("XDG_RUNTIME_DIR", "/nonexistent");
        }
    }
}

/// Exits if the arguments are wrong, or ask for help.
fn parse_arguments() -> Command {
    let parser = examples::with_examples(Command::command());
    let matches = parser.try_get_matches().unwrap_or_else(|error| guesses::with_tip(error).exit());
    Command::from_arg_matches(&matches).unwrap_or_else(|error| error.exit())
}
