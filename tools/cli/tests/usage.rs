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
fn every_command_has_its_help() {
    for name in "demo info bake learn render play publish serve styles verify".split(' ') {
        let output = Command::new(env!("CARGO_BIN_EXE_impasto")).args([name, "--help"]).output().unwrap();
        assert!(String::from_utf8_lossy(&output.stdout).contains(&format!("Usage: impasto {name}")), "{name}");
    }
}
