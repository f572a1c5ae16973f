//! A new key must come with a test.

use std::path::Path;

/// These keys name things, which every test of a layer or of a PAM does.
const NAMING_KEYS: [&str; 3] = ["name", "pam", "pam.file"];

/// The text of all the files in a folder, and in those below it.
fn all_text(folder: &Path) -> String {
    let mut text = String::new();
    for entry in folder.read_dir().unwrap() {
        let path = entry.unwrap().path();
        text += &if path.is_dir() { all_text(&path) } else { std::fs::read_to_string(path).unwrap() };
    }
    text
}

#[test]
fn every_key_is_changed_by_some_test() {
    let tests = all_text(&Path::new(env!("CARGO_MANIFEST_DIR")).join("painting"));
    // The row of a table, such as `canvas`, has no default and no values.
    let is_key_row = |row: &&str| row.starts_with("| `") && !row.contains("` | | |");
    let rows = include_str!("../../../docs/style-keys.md").lines().filter(is_key_row);
    let keys: Vec<&str> = rows.filter_map(|row| row.split('`').nth(1)).collect();
    assert!(keys.len() > 100, "the reference's table has changed its form");

    let is_tested = |key: &&str| NAMING_KEYS.contains(key) || tests.contains(&format!("{key}="));
    let untested: Vec<&str> = keys.into_iter().filter(|key| !is_tested(key)).collect();
    assert!(untested.is_empty(), "{untested:?}");
}
