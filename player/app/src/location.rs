//! The name of a file, which is a path or a URL.

use std::path::Path;

use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};

const NOT_IN_PATHS: &AsciiSet =
    &CONTROLS.add(b' ').add(b'"').add(b'#').add(b'%').add(b'<').add(b'>').add(b'?').add(b'`');

/// Whether a file is on the web.
pub fn is_url(file: &str) -> bool {
    file.split_once("://")
        .is_some_and(|(scheme, _)| ["http", "https"].iter().any(|own| own.eq_ignore_ascii_case(scheme)))
}

/// The file that the one at `base` calls `name`. One on the web never names one on this machine.
pub fn beside(base: &str, name: &str) -> String {
    if is_url(name) {
        return name.into();
    }
    if !is_url(base) {
        return Path::new(base).parent().unwrap_or(Path::new("")).join(name).to_string_lossy().into_owned();
    }
    let mut steps: Vec<&str> = base.split(['?', '#']).next().unwrap_or(base).split('/').collect();
    // The first three are the scheme and the host.
    steps.truncate(if name.starts_with('/') { 3 } else { (steps.len() - 1).max(3) });
    let name = utf8_percent_encode(name, NOT_IN_PATHS).to_string();
    for step in name.split(['/', '\\']).filter(|step| !["", "."].contains(step)) {
        if step == ".." { steps.truncate((steps.len() - 1).max(3)) } else { steps.push(step) }
    }
    steps.join("/")
}

#[test]
fn a_scene_on_the_web_names_files_on_its_host() {
    let named = ["a b#.pam", "../x/./y", "../../../z", "/etc/z"].map(|name| beside("http://h/p/scene.toml?v=/2", name));
    assert_eq!(named, ["http://h/p/a%20b%23.pam", "http://h/x/y", "http://h/z", "http://h/etc/z"]);
}
