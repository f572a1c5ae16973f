//! The name of a file, which is a path or a URL.

use std::path::Path;

use percent_encoding::{AsciiSet, CONTROLS, utf8_percent_encode};

/// The characters that are percent-encoded in the path of a URL.
const ESCAPED_IN_PATHS: &AsciiSet =
    &CONTROLS.add(b' ').add(b'"').add(b'#').add(b'%').add(b'<').add(b'>').add(b'?').add(b'`');
/// Splitting `http://host/path` at its slashes gives this many segments before the path.
const ORIGIN_SEGMENTS: usize = 3;

/// Whether a file is on the web.
pub fn is_url(file: &str) -> bool {
    let Some((scheme, _)) = file.split_once("://") else { return false };
    scheme.eq_ignore_ascii_case("http") || scheme.eq_ignore_ascii_case("https")
}

/// A URL without its query and its fragment.
pub fn without_query(url: &str) -> &str {
    url.split(['?', '#']).next().unwrap_or(url)
}

/// Resolves a `name` that is written in the file `base`. A file on the web can never name a local file.
pub fn resolve(base: &str, name: &str) -> String {
    if is_url(name) {
        return name.into();
    }
    if !is_url(base) {
        let folder = Path::new(base).parent().unwrap_or(Path::new(""));
        return folder.join(name).to_string_lossy().into_owned();
    }

    let go_up = |segments: &mut Vec<&str>| {
        if segments.len() > ORIGIN_SEGMENTS {
            segments.pop();
        }
    };
    let mut segments: Vec<&str> = without_query(base).split('/').collect();
    if name.starts_with('/') {
        segments.truncate(ORIGIN_SEGMENTS);
    } else {
        go_up(&mut segments);
    }
    let encoded_name = utf8_percent_encode(name, ESCAPED_IN_PATHS).to_string();
    for segment in encoded_name.split(['/', '\\']) {
        match segment {
            "" | "." => {}
            ".." => go_up(&mut segments),
            _ => segments.push(segment),
        }
    }
    segments.join("/")
}

#[test]
fn a_scene_on_the_web_names_files_on_its_host() {
    let base = "http://h/p/scene.toml?v=/2";
    assert_eq!(resolve(base, "a b#.pam"), "http://h/p/a%20b%23.pam");
    assert_eq!(resolve(base, "../x/./y"), "http://h/x/y");
    assert_eq!(resolve(base, "../../../z"), "http://h/z");
    assert_eq!(resolve(base, "/etc/z"), "http://h/etc/z");
}
