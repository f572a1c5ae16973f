//! The examples at the end of each `--help`.

use clap::Command;

/// The subcommands whose first example is in the help of `impasto` itself too.
const FIRST_STEPS: [&str; 4] = ["demo", "render", "play", "publish"];

struct Example {
    /// What follows `impasto` on the command line.
    arguments: &'static str,
    purpose: &'static str,
}

const fn example(arguments: &'static str, purpose: &'static str) -> Example {
    Example { arguments, purpose }
}

const EXAMPLES: &[Example] = &[
    example("demo", "See it work"),
    example("demo -o demo", "Write its pictures to a folder"),
    example("render model.glb -o painting.png", "Paint a model in oil"),
    example("render photo.jpg -o sketch.png --style pencil", "Draw a photo"),
    example("render clip.mov -o painted.mp4", "Paint a video, and keep its sound"),
    example("render clip.mov -o part.mp4 --time 1:20 --duration 5", "Five seconds of it"),
    example("render scan.laz -o turn.mp4 --pam starry.jpg", "A turntable, in a painting's brushwork"),
    example("render model.obj -o print.png --size A2", "A print, at 300 dpi"),
    example("play scan.laz --style watercolor", "Fly through a scan"),
    example("play model.glb --pam starry.jpg", "Try a painting's brushwork"),
    example("publish scan.laz -o site --pam starry.jpg", "Make a web site of it"),
    example("serve site", "Look at the site before you upload it"),
    example("bake east.laz west.laz -o land.impasto", "Join two tiles"),
    example("bake statue.ply -o statue.impasto --up z", "Stand up a model that lies on its back"),
    example("learn starry.jpg -o starry.pam --sheet sheet.png", "Also show what was learned"),
    example("info scan.e57", "Count its points"),
    example("info model.impasto --json", "The same for a script"),
    example("styles", "List them"),
    example("styles oil > mine.toml", "Start a style of your own"),
    example("verify model.impasto", "Check a copy or a download"),
    example("bench", "Time every load"),
    example("bench scan.laz --load oil", "Time your own model"),
    example("completions bash > ~/.local/share/bash-completion/completions/impasto", ""),
    example("completions zsh > ~/.zfunc/_impasto", ""),
    example("completions fish > ~/.config/fish/completions/impasto.fish", ""),
];

fn examples_of(subcommand: &str) -> Vec<&'static Example> {
    EXAMPLES.iter().filter(|example| example.arguments.split(' ').next() == Some(subcommand)).collect()
}

/// A section of help, with the purposes lined up in a column.
fn help_section(examples: &[&Example]) -> String {
    let width = examples.iter().map(|example| example.arguments.len()).max().unwrap_or(0);
    let mut section = String::from("Examples:");
    for Example { arguments, purpose } in examples {
        let line = format!("\n  impasto {arguments:width$}   {purpose}");
        section.push_str(line.trim_end());
    }
    section
}

/// Adds examples to the help of `root` and of each of its subcommands.
pub fn with_examples(root: Command) -> Command {
    let first_steps: Vec<_> = FIRST_STEPS.iter().map(|subcommand| examples_of(subcommand)[0]).collect();
    root.after_help(help_section(&first_steps)).mut_subcommands(|subcommand| {
        let section = help_section(&examples_of(subcommand.get_name()));
        subcommand.after_help(section)
    })
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    use super::*;
    use crate::command;

    #[test]
    fn every_visible_subcommand_has_an_example() {
        for subcommand in command::Command::command().get_subcommands() {
            let name = subcommand.get_name();
            assert!(subcommand.is_hide_set() || !examples_of(name).is_empty(), "{name}");
        }
    }

    #[test]
    fn every_example_parses() {
        let mut root = command::Command::command();
        for example in EXAMPLES {
            let before_redirection = example.arguments.split(' ').take_while(|word| *word != ">");
            root.try_get_matches_from_mut(["impasto"].into_iter().chain(before_redirection)).unwrap();
        }
    }
}
