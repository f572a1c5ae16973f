//! What the examples say before they paint.

use std::process::Command;

#[test]
fn each_says_how_it_is_used() {
    for program in [env!("CARGO_BIN_EXE_embed"), env!("CARGO_BIN_EXE_tumble")] {
        let output = Command::new(program).output().unwrap();
        assert!(!output.status.success() && String::from_utf8_lossy(&output.stderr).contains("MODEL.impasto"));
    }
}
