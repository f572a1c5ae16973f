//! No source files of a crate import each other in a circle.
//!
//! A file imports another when a `use` or a path in its code leads, through any re-exports, to an item that the other
//! defines. `mod` declarations, re-exports and `#[cfg(test)]` code are not imports. Method calls are not seen, since
//! resolving those takes the compiler's types.

mod graph;
mod modules;
mod resolve;

use std::path::{Path, PathBuf};
use std::process::Command;

use graph::imports_in_circles;

/// The workspace's folder, and the root file of each of its libraries, programs and tests.
fn workspace_crates() -> (PathBuf, Vec<PathBuf>) {
    let output = Command::new(env!("CARGO")).args(["metadata", "--no-deps", "--format-version=1"]).output().unwrap();
    assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
    let metadata: serde_json::Value = serde_json::from_slice(&output.stdout).unwrap();
    let mut crate_roots = Vec::new();
    for package in metadata["packages"].as_array().unwrap() {
        for target in package["targets"].as_array().unwrap() {
            crate_roots.push(target["src_path"].as_str().unwrap().into());
        }
    }
    (metadata["workspace_root"].as_str().unwrap().into(), crate_roots)
}

#[test]
fn no_files_of_a_crate_import_each_other_in_a_circle() {
    let (workspace, crate_roots) = workspace_crates();
    assert!(crate_roots.contains(&workspace.join("player/render/src/lib.rs")), "{crate_roots:?}");
    let imports: Vec<String> = crate_roots.iter().flat_map(|root| imports_in_circles(root, &workspace)).collect();
    assert!(imports.is_empty(), "these imports are parts of circles:\n{}\n", imports.join("\n"));
}

/// The circles of a made-up crate, given as the names and texts of its files. Its root is `lib.rs`.
fn circles_of(files: &[(&str, &str)]) -> Vec<String> {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        let path = folder.path().join(Path::new(name));
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, text).unwrap();
    }
    imports_in_circles(&folder.path().join("lib.rs"), folder.path())
}

#[test]
fn a_circle_is_found_through_re_exports_globs_and_macros() {
    let circles = circles_of(&[
        ("lib.rs", "mod a; mod b; mod c; mod leaf; pub use b::Inner as Renamed; pub use c::*;"),
        ("a.rs", "use crate::{leaf::Leaf, Renamed}; pub fn start() {}"),
        ("b/mod.rs", "mod inner; pub use self::inner::Inner;"),
        ("b/inner.rs", "pub struct Inner; fn call() { crate::Kind::One; }"),
        ("c.rs", "use super::a::{self}; pub enum Kind { One } fn call() { assert!(a::start()); }"),
        ("leaf.rs", "pub struct Leaf;"),
    ]);
    let expected = ["a.rs uses Inner of b/inner.rs", "b/inner.rs uses Kind of c.rs", "c.rs uses start of a.rs"];
    assert_eq!(circles, expected);
}

#[test]
fn a_child_may_use_its_parent_only_while_the_parent_does_not_use_the_child() {
    let with_parent = |parent| {
        circles_of(&[
            ("lib.rs", "mod parent;"),
            ("parent.rs", parent),
            ("parent/child.rs", "use super::*; pub fn run(_: Shared) {}"),
        ])
    };
    assert!(with_parent("mod child; pub use child::run; pub struct Shared;").is_empty());
    assert_eq!(
        with_parent("mod child; pub use child::run; pub struct Shared; fn drive() { run(Shared) }"),
        ["parent/child.rs uses Shared of parent.rs", "parent.rs uses run of parent/child.rs"]
    );
}

#[test]
fn test_code_and_variables_named_after_modules_make_no_circle() {
    let circles = circles_of(&[
        ("lib.rs", "mod a; #[cfg(test)] mod absent; pub fn top(a: u32) -> u32 { a }"),
        ("a.rs", "mod b; use crate::top; use b::B; pub struct A;"),
        ("a/b.rs", "pub struct B; #[cfg(test)] mod tests { use crate::a::A; } #[cfg(all(test, unix))] use super::A;"),
    ]);
    assert!(circles.is_empty(), "{circles:?}");
}
