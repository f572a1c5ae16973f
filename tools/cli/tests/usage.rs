//! What `impasto` answers before it does any work: usage errors, help and completions.

use std::process::{Command, Output};

const IMPASTO: &str = env!("CARGO_BIN_EXE_impasto");
/// The exit status for arguments that cannot be parsed.
const USAGE_ERROR: i32 = 2;

/// Runs `impasto` with `arguments`, which are split at spaces.
fn impasto(arguments: &str) -> Output {
    Command::new(IMPASTO).args(arguments.split(' ')).output().unwrap()
}

/// The message of a run that must end in a usage error.
fn usage_error(arguments: &str) -> String {
    let output = impasto(arguments);
    let message = String::from_utf8_lossy(&output.stderr).into_owned();
    assert_eq!(output.status.code(), Some(USAGE_ERROR), "{arguments}: {message}");
    message
}

#[test]
fn bad_usage_exits_2_and_names_the_option() {
    let bad_values = [
        ("--size", "0x5"),
        ("--zoom", "nan"),
        ("--view", "depth"),
        ("--up", "w"),
        ("--frames", "0"),
        ("--background", "plaid"),
    ];
    for (option, value) in bad_values {
        let message = usage_error(&format!("render a.obj -o a.png {option} {value}"));
        assert!(message.contains(option), "{message}");
    }
}

#[test]
fn a_guessed_name_is_answered_with_the_one_that_does_that() {
    for (arguments, tip) in [("render a.obj --painting b.jpg", "--pam FILE"), ("paint a.obj", "impasto render INPUT")] {
        let message = usage_error(arguments);
        assert!(message.contains(tip), "{message}");
        assert!(!message.contains("similar"), "{message}");
    }
}

#[test]
fn every_command_has_its_help() {
    for name in "demo info bake learn render play publish serve styles verify bench completions".split(' ') {
        let output = impasto(&format!("{name} --help"));
        let help = String::from_utf8_lossy(&output.stdout);
        assert!(help.contains(&format!("Usage: impasto {name}")), "{help}");
        assert!(help.contains(&format!("Examples:\n  impasto {name}")), "{help}");
    }
}

#[test]
#[cfg(unix)]
fn bash_completes_commands_options_and_styles() {
    let cases = [("ren", "render"), ("render --zoom-", "--zoom-to"), ("play --style wat", "watercolor")];
    for (typed, completion) in cases {
        let script = format!(
            r#"
            source <("$0" completions bash)
            COMP_WORDS=(impasto {typed})
            COMP_CWORD=$((${{#COMP_WORDS[@]}} - 1))
            _impasto impasto "${{COMP_WORDS[COMP_CWORD]}}" "${{COMP_WORDS[COMP_CWORD - 1]}}"
            echo "${{COMPREPLY[*]}}"
            "#
        );
        let output = Command::new("bash").args(["-c", &script, IMPASTO]).output().unwrap();
        assert_eq!(String::from_utf8_lossy(&output.stdout).trim(), completion);
    }
}
