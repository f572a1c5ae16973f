//! `impasto completions`.

use clap::builder::PossibleValuesParser;
use clap::{Arg, Command};
use impasto_formats::style::BUILT_IN;

/// A style may also be a file, so its names are listed for the shell alone.
fn offering_styles(command: Command) -> Command {
    let is_of_styles = command.get_name() == "styles";
    command.mut_args(|argument: Arg| match argument.get_id() == if is_of_styles { "name" } else { "style" } {
        true => argument.value_parser(PossibleValuesParser::new(BUILT_IN.iter().map(|(name, _)| *name))),
        false => argument,
    })
}

pub fn script(shell: clap_complete::Shell, all: Command) -> String {
    let shown = all.get_subcommands().filter(|command| !command.is_hide_set()).cloned().map(offering_styles);
    let (mut all, mut script) =
        (Command::new("impasto").version(env!("CARGO_PKG_VERSION")).subcommands(shown), Vec::new());
    clap_complete::generate(shell, &mut all, "impasto", &mut script);
    String::from_utf8_lossy(&script).into_owned()
}
