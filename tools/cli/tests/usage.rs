//! Arguments that `impasto` refuses before it does any work.

use std::process::Command;

#[test]
fn bad_usage_exits_2_and_names_the_option() {
    for option in [
        ["--size", "0x5"],
        ["--zoom", "nan"],
        ["--view", "depth"],
        ["--up", "w"],
        ["--frames", "0"],
        ["--background", "plaid"],
    ] {
        let output = Command::new(env!("CARGO_BIN_EXE_impasto"))
            .args(["render", "a.obj", "-o", "a.png"])
            .args(option)
            .output()
            .unwrap();
        assert_eq!(output.status.code(), Some(2));
        assert!(String::from_utf8_lossy(&output.stderr).contains(option[0]));
    }
}

#[test]
fn a_guessed_name_is_answered_with_the_one_that_does_that() {
    for (words, wanted) in [("render a.obj --painting b.jpg", "--pam FILE"), ("paint a.obj", "impasto render INPUT")] {
        let output = Command::new(env!("CARGO_BIN_EXE_impasto")).args(words.split(' ')).output().unwrap();
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(2) && message.contains(wanted) && !message.contains("similar"),
            "{message}"
        );
    }
}

#[test]
fn every_command_has_its_help() {
    for name in "demo info bake learn render play publish serve styles verify bench completions".split(' ') {
        let output = Command::new(env!("CARGO_BIN_EXE_impasto")).args([name, "--help"]).output().unwrap();
        let help = String::from_utf8_lossy(&output.stdout);
        assert!(
            help.contains(&format!("Usage: impasto {name}")) && help.contains(&format!("Examples:\n  impasto {name}")),
            "{name}"
        );
    }
}

#[test]
#[cfg(unix)]
fn bash_completes_commands_options_and_styles() {
    for (typed, wanted) in [("ren", "render"), ("render --zoom-", "--zoom-to"), ("play --style wat", "watercolor")] {
        let script = format!(
            r#"source <("$0" completions bash); COMP_WORDS=(impasto {typed}); COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))
            _impasto impasto "${{COMP_WORDS[COMP_CWORD]}}" "${{COMP_WORDS[COMP_CWORD - 1]}}"; echo "${{COMPREPLY[*]}}""#
        );
        let output = Command::new("bash").args(["-c", &script, env!("CARGO_BIN_EXE_impasto")]).output().unwrap();
        assert_eq!(String::from_utf8_lossy(&output.stdout).trim(), wanted);
    }
}
