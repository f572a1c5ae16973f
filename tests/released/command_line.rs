//! Every subcommand, option and enumerated value that `impasto` and `impasto-player` accepted.
//!
//! No option had an alias, and none took more than one value at a time. The hidden `task` and `bake --delegate` are
//! here too, since the driver of a cluster runs them.

use crate::support::{TestDir, stderr_of};

/// The exit status for arguments that do not parse.
const BAD_USAGE: i32 = 2;
/// The exit status for work that was started and failed.
const FAILURE: i32 = 1;

/// An option, with values that it accepts: each word, or the two ends of its range. A switch has none.
struct CommandOption {
    name: &'static str,
    values: &'static [&'static str],
}

const fn option(name: &'static str, values: &'static [&'static str]) -> CommandOption {
    CommandOption { name, values }
}

const fn switch(name: &'static str) -> CommandOption {
    CommandOption { name, values: &[] }
}

const SIZES: &[&str] = &[
    "1x1",
    "16384x16384",
    "64×48",
    "30x40cm",
    "300x400mm",
    "8x10in",
    "A0",
    "A1",
    "A2",
    "A3",
    "A4",
    "a5",
    "letter",
    "tabloid",
    "A3-landscape",
];
const BACKGROUNDS: &[&str] = &[
    "none",
    "#203040",
    "#f80",
    "203040",
    "black",
    "white",
    "grey",
    "gray",
    "red",
    "green",
    "blue",
    "yellow",
    "cyan",
    "magenta",
    "photo.jpg",
    "-",
];
const VIEWS: &[&str] = &["painting", "normals", "curvature", "direction", "j", "regions", "levels", "importance"];

const LOOK_OPTIONS: &[CommandOption] = &[
    option("--style", &["oil", "mine.toml"]),
    option("--pam", &["a.pam", "part=a.jpg"]),
    option("--set", &["brush=0.7"]),
    option("--size", SIZES),
    option("--dpi", &["1", "10000"]),
    option("--background", BACKGROUNDS),
    option("--clip", &["Walk", "1", "none"]),
    option("--yaw", &["-1000000", "1000000"]),
    option("--pitch", &["-90", "90"]),
    option("--zoom", &["0.01", "10000"]),
    option("--view", VIEWS),
];

const BAKE_OPTIONS: &[CommandOption] = &[
    option("--points", &["1", "100000000"]),
    option("--up", &["x", "y", "z", "-x", "-y", "-z", "+Z"]),
    option("--quantise", &["0", "1"]),
    option("--j-neighbours", &["4", "128"]),
    option("--merge", &["0", "1"]),
    option("--threads", &["1", "1024"]),
    option("--memory", &["512M", "4G"]),
    option("--scratch", &["folder"]),
    option("--depth", &["depth.png"]),
    option("--depth-scale", &["0", "4"]),
    option("--regions", &["regions.png"]),
    option("--directions", &["directions.png"]),
    option("--guides", &["guides.png"]),
];

const RENDER_OPTIONS: &[CommandOption] = &[
    option("--frames", &["1", "1000000"]),
    option("--duration", &["2.5"]),
    option("--fps", &["0.01", "1000"]),
    option("--time", &["0", "2.5"]),
    option("--orbit", &["-1000000", "1000000"]),
    option("--zoom-to", &["0.01", "10000"]),
    option("--supersample", &["1", "4"]),
    option("--stats", &["stats.json"]),
];

const LEARN_OPTIONS: &[CommandOption] = &[
    option("--scribbles", &["scribbles.png"]),
    option("--sheet", &["sheet.png"]),
    option("--direction", &["-360", "360"]),
    option("--stroke-width", &["1", "1000"]),
    option("--threads", &["1", "1024"]),
];

const BENCH_OPTIONS: &[CommandOption] =
    &[option("--frames", &["1", "25"]), option("--load", &["oil", "chi-lee", "inspire", "yan", "hanson-todd", "lu"])];

const OUTPUT: &[CommandOption] = &[option("-o", &["out"]), option("--output", &["out"])];
const INPUT_FORMAT: &[CommandOption] = &[option("--input-format", &["v4l2"])];
const WINDOW_OPTIONS: &[CommandOption] = &[switch("--no-panel"), option("--fps", &["0", "1000"])];

/// Whether a command line, which starts with its program, parses. The parser checks each word as it reads it, so a
/// last `--help` is reached only if all before it were accepted, and then no work is done.
fn parses(dir: &TestDir, words: &[&str]) -> bool {
    let arguments = [&words[1..], &["--help"]].concat();
    dir.run(words[0], &arguments).status.success()
}

/// Tries each value of each option after `command`, both as a word of its own and joined by `=`.
fn assert_accepts(command: &str, groups: &[&[CommandOption]]) {
    let dir = TestDir::new();
    let command: Vec<&str> = command.split(' ').collect();
    let assert_parses = |arguments: &[&str]| {
        let words = [&command, arguments].concat();
        assert!(parses(&dir, &words), "`{}` is refused", words.join(" "));
    };
    assert_parses(&["-h"]);
    for option in groups.iter().copied().flatten() {
        match option.values.first() {
            Some(value) => assert_parses(&[&format!("{}={value}", option.name)]),
            None => assert_parses(&[option.name]),
        }
        for value in option.values {
            assert_parses(&[option.name, value]);
        }
    }
}

#[test]
fn a_wrong_word_before_help_is_noticed() {
    let dir = TestDir::new();
    assert!(!parses(&dir, &["impasto", "no-such-command"]));
    assert!(!parses(&dir, &["impasto", "render", "a.obj", "--no-such-option"]));
    assert!(!parses(&dir, &["impasto", "render", "a.obj", "--view", "no-such-view"]));
    assert!(!parses(&dir, &["impasto", "render", "a.obj", "--zoom"]));
    assert!(!parses(&dir, &["impasto", "info", "a.obj", "--json=a"]));
    assert!(!parses(&dir, &["impasto-player", "a.impasto", "--pitch", "steep"]));
}

#[test]
fn render_keeps_its_options() {
    assert_accepts("impasto render a.obj", &[OUTPUT, RENDER_OPTIONS, INPUT_FORMAT, LOOK_OPTIONS, BAKE_OPTIONS]);
}

#[test]
fn play_keeps_its_options() {
    assert_accepts("impasto play a.obj", &[WINDOW_OPTIONS, INPUT_FORMAT, LOOK_OPTIONS, BAKE_OPTIONS]);
}

#[test]
fn publish_keeps_its_options() {
    let title = [option("--title", &["A title"])];
    assert_accepts("impasto publish a.obj", &[OUTPUT, &title, INPUT_FORMAT, LOOK_OPTIONS, BAKE_OPTIONS]);
}

#[test]
fn the_other_subcommands_keep_their_options() {
    assert_accepts("impasto demo", &[OUTPUT]);
    assert_accepts("impasto info a.obj", &[&[switch("--json")]]);
    assert_accepts("impasto bake a.obj", &[OUTPUT, BAKE_OPTIONS, &[switch("--delegate")]]);
    assert_accepts("impasto learn a.jpg", &[OUTPUT, LEARN_OPTIONS]);
    assert_accepts("impasto serve folder", &[&[option("--port", &["0", "65535"])]]);
    assert_accepts("impasto bench", &[BENCH_OPTIONS]);
}

#[test]
fn the_player_keeps_its_options() {
    assert_accepts("impasto-player a.impasto", &[LOOK_OPTIONS, WINDOW_OPTIONS]);
}

/// `--help` stops the parser before it asks for required arguments, so these lines run, on files that are missing.
#[test]
fn no_command_requires_more_than_it_did() {
    let dir = TestDir::new();
    dir.write("file", "");
    for line in [
        "impasto demo -o file/folder",
        "impasto info a.obj",
        "impasto bake a.obj -o a.impasto",
        "impasto bake a.laz b.laz c.laz -o a.impasto",
        "impasto learn a.jpg -o a.pam",
        "impasto task folder STEP 0",
        "impasto render a.obj -o a.png",
        "impasto render a.obj -o a.png --pam a.pam --pam part=b.pam --set brush=2 --set relief.depth=0",
        "impasto play a.obj",
        "impasto publish a.obj -o site",
        "impasto serve folder",
        "impasto styles no-such-style",
        "impasto verify a.impasto",
        "impasto bench a.obj",
        "impasto-player a.impasto",
    ] {
        let line = line.replace("STEP", impasto_bake::Step::ALL[0].name());
        let words: Vec<&str> = line.split(' ').collect();
        let mut command = dir.command(words[0]);
        // With a GPU, `bench` would learn a PAM before it found its model missing. This backend offers none.
        command.env("WGPU_BACKEND", "noop");
        let output = command.args(&words[1..]).output().unwrap();
        assert_eq!(output.status.code(), Some(FAILURE), "{line}: {}", stderr_of(&output));
    }
    assert_eq!(dir.run("impasto", &["render"]).status.code(), Some(BAD_USAGE));
}

#[test]
fn completions_are_written_for_every_shell() {
    let dir = TestDir::new();
    for shell in ["bash", "elvish", "fish", "powershell", "zsh"] {
        assert!(dir.impasto(&["completions", shell]).contains("supersample"), "{shell}");
    }
}

#[test]
fn both_programs_print_their_help_and_their_version() {
    let dir = TestDir::new();
    assert!(dir.impasto(&["help", "render"]).contains("--supersample"));
    for program in ["impasto", "impasto-player"] {
        for flag in ["-h", "--help", "-V", "--version"] {
            let output = dir.run(program, &[flag]);
            assert!(output.status.success(), "{program} {flag}");
            assert!(String::from_utf8_lossy(&output.stdout).contains(program), "{program} {flag}");
        }
    }
}
