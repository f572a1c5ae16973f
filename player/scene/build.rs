//! Tells the build of `impasto` where this source is, so that it can compile the browser's player from packages too.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    println!("cargo::metadata=source={}", env!("CARGO_MANIFEST_DIR"));
}
