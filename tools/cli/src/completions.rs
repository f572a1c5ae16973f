//! `impasto completions`: the script with which a shell completes commands, options and the names of styles.

use clap::builder::PossibleValuesParser;
use clap::{Arg, Command};
use clap_complete::Shell;
use impasto_formats::style::BUILT_IN;

/// Lists the built-in styles as the values of the argument that takes a style. Only the shell's copy of the command
/// gets the list, since the real parser must accept a file too.
fn with_style_names(subcommand: Command) -> Command {
    let style_argument = if subcommand.get_name() == "styles" { "name" } else { "style" };
    subcommand.mut_args(|argument: Arg| {
        if argument.get_id() != style_argument {
            return argument;
        }
        let names = BUILT_IN.iter().map(|(name, _)| *name);
        argument.value_parser(PossibleValuesParser::new(names))
    })
}

/// The completion script for every subcommand of `root` that is not hidden.
pub fn script(shell: Shell, root: &Command) -> String {
    let visible = root.get_subcommands().filter(|subcommand| !subcommand.is_hide_set());
    let subcommands = visible.cloned().map(with_style_names);
    let mut completed = Command::new("impasto").version(env!("CARGO_PKG_VERSION")).subcommands(subcommands);
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut completed, "impasto", &mut script);
    String::from_utf8_lossy(&script).into_owned()
}
