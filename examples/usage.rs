//! Each example says how it is used when it gets no arguments.
//!
//! These tests also make `cargo test` build the examples, which the end-to-end tests run.

use std::process::Command;

fn assert_prints_usage(program: &str) {
    let output = Command::new(program).output().unwrap();
    assert!(!output.status.success());
    assert!(String::from_utf8_lossy(&output.stderr).contains("MODEL.impasto"));
}

#[test]
fn embed_says_how_it_is_used() {
    assert_prints_usage(env!("CARGO_BIN_EXE_embed"));
}

#[cfg(feature = "physics")]
#[test]
fn tumble_says_how_it_is_used() {
    assert_prints_usage(env!("CARGO_BIN_EXE_tumble"));
}
