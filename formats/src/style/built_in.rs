//! The styles that are compiled in, from the crate's `styles` folder.

use super::{StyleError, StyleErrorKind, spelling};

macro_rules! include_styles {
    ($($name:literal),+) => { &[$(($name, include_str!(concat!("../../styles/", $name, ".toml")))),+] };
}

/// The name and the text of each built-in style. The first is the default, and fills what a style file leaves out.
pub const BUILT_IN: &[(&str, &str)] = include_styles!(
    "oil",
    "impressionist",
    "pointillist",
    "glaze",
    "gouache",
    "watercolor",
    "ink-wash",
    "indian-ink",
    "hatching",
    "halftone",
    "pencil",
    "sketch",
    "one-tone",
    "two-tone",
    "cartoon",
    "medical",
    "fur",
    "curly-fur"
);

/// The text of a built-in style.
pub fn built_in(name: &str) -> Result<&'static str, StyleError> {
    match BUILT_IN.iter().find(|(candidate, _)| *candidate == name) {
        Some((_, text)) => Ok(text),
        None => Err(no_such_style(name)),
    }
}

fn no_such_style(name: &str) -> StyleError {
    let error = |kind, remedy: &str| StyleError::new(kind, format!("there is no built-in style `{name}`; {remedy}"));
    let names: Vec<&str> = BUILT_IN.iter().map(|(name, _)| *name).collect();
    let nearest = spelling::nearest(name, names.iter().copied());
    if name.contains('.') {
        error(StyleErrorKind::Invalid, "a file cannot be extended")
    } else if spelling::is_close(name, nearest) {
        error(StyleErrorKind::Invalid, &format!("did you mean `{nearest}`? `impasto styles` lists all"))
    } else {
        error(StyleErrorKind::UnknownStyle, &format!("choose from {}", names.join(", ")))
    }
}
