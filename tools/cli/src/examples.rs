//! The examples at the end of each `--help`.

use clap::Command;

/// The first example of each of these is in the help of `impasto` itself too.
const FIRST_STEPS: [&str; 4] = ["demo", "render", "play", "publish"];
/// The words after `impasto`, and what they do.
const EXAMPLES: [(&str, &str); 25] = [
    ("demo", "See it work"),
    ("demo -o demo", "Write its pictures to a folder"),
    ("render model.glb -o painting.png", "Paint a model in oil"),
    ("render photo.jpg -o sketch.png --style pencil", "Draw a photo"),
    ("render clip.mov -o painted.mp4", "Paint a video, and keep its sound"),
    ("render clip.mov -o part.mp4 --time 1:20 --duration 5", "Five seconds of it"),
    ("render scan.laz -o turn.mp4 --pam starry.jpg", "A turntable, in a painting's brushwork"),
    ("render model.obj -o print.png --size A2", "A print, at 300 dpi"),
    ("play scan.laz --style watercolor", "Fly through a scan"),
    ("play model.glb --pam starry.jpg", "Try a painting's brushwork"),
    ("publish scan.laz -o site --pam starry.jpg", "Make a web site of it"),
    ("serve site", "Look at the site before you upload it"),
    ("bake east.laz west.laz -o land.impasto", "Join two tiles"),
    ("bake statue.ply -o statue.impasto --up z", "Stand up a model that lies on its back"),
    ("learn starry.jpg -o starry.pam --sheet sheet.png", "Also show what was learned"),
    ("info scan.e57", "Count its points"),
    ("info model.impasto --json", "The same for a script"),
    ("styles", "List them"),
    ("styles oil > mine.toml", "Start a style of your own"),
    ("verify model.impasto", "Check a copy or a download"),
    ("bench", "Time every load"),
    ("bench scan.laz --load oil", "Time your own model"),
    ("completions bash > ~/.local/share/bash-completion/completions/impasto", ""),
    ("completions zsh > ~/.zfunc/_impasto", ""),
    ("completions fish > ~/.config/fish/completions/impasto.fish", ""),
];

fn of(command: &str) -> impl Iterator<Item = (&'static str, &'static str)> {
    EXAMPLES.into_iter().filter(move |(words, _)| words.split(' ').next() == Some(command))
}

fn listed(examples: Vec<(&str, &str)>) -> String {
    let width = examples.iter().map(|(words, _)| words.len()).max().unwrap_or(0);
    let line = |(words, about): &(&str, &str)| format!("\n  impasto {words:width$}   {about}").trim_end().to_owned();
    format!("Examples:{}", examples.iter().map(line).collect::<String>())
}

pub fn added_to(all: Command) -> Command {
    all.after_help(listed(FIRST_STEPS.iter().filter_map(|command| of(command).next()).collect())).mut_subcommands(
        |command| {
            let examples = listed(of(command.get_name()).collect());
            command.after_help(examples)
        },
    )
}

#[test]
fn every_command_has_examples_and_each_is_understood() {
    let mut all = <crate::Command as clap::CommandFactory>::command();
    assert!(all.get_subcommands().all(|command| command.is_hide_set() || of(command.get_name()).next().is_some()));
    for (words, _) in EXAMPLES {
        let words = words.split(' ').take_while(|word| *word != ">");
        all.try_get_matches_from_mut(["impasto"].into_iter().chain(words)).unwrap();
    }
}
