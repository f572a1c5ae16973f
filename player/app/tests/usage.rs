//! What `impasto-player` says before it opens a window.

use std::process::Command;

#[test]
fn a_file_that_is_not_baked_is_sent_to_the_baker() {
    let output = Command::new(env!("CARGO_BIN_EXE_impasto-player")).arg("src/main.rs").output().unwrap();
    assert_eq!(output.status.code(), Some(1));
    let message = String::from_utf8_lossy(&output.stderr);
    assert_eq!(message, "error: src/main.rs: this is not an Impasto asset; make one with `impasto bake`\n");
}
