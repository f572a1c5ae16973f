//! A style: canvas, light, backdrop and layers of strokes, as TOML. `docs/styles.md` explains how they fit.

mod check;
mod color;
mod error;
mod keys;
mod knobs;
mod layer;
mod merge;
mod motion;
mod pam;
#[cfg(test)]
mod reference;
mod setting;
#[cfg(test)]
mod tests;
mod whole;
mod write;

pub use color::Color;
pub use error::{StyleError, StyleErrorKind};
#[doc(hidden)]
pub use knobs::{Knob, Setting};
pub use layer::{Direction, Layer, Mark, Paint, Source, Support};
pub use motion::{Emphasis, Motion};
pub use pam::{Brushwork, Part};
pub use setting::{Backdrop, Canvas, Choice, Light, Palette, Relief, Subject, Wash};
pub use whole::Style;

/// The most layers in a style.
pub const LAYERS_MAX: usize = 8;
/// The most of them that use edges.
pub const EDGE_LAYERS_MAX: usize = 4;
/// The most parts that a style paints in their own way.
pub const PARTS_MAX: usize = 7;

macro_rules! built_in {
    ($($name:literal),+) => { &[$(($name, include_str!(concat!("../../styles/", $name, ".toml")))),+] };
}

/// The built-in styles, by name. The first is the default, and fills what a style file leaves out.
pub const BUILT_IN: &[(&str, &str)] = built_in!(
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
    BUILT_IN.iter().find(|(own, _)| *own == name).map(|(_, text)| *text).ok_or_else(|| {
        let names = || BUILT_IN.iter().map(|(name, _)| *name);
        let nearest = check::nearest(name, names());
        let error =
            |kind, remedy: &str| StyleError::new(kind, format!("there is no built-in style `{name}`; {remedy}"));
        if name.contains('.') {
            error(StyleErrorKind::Invalid, "a file cannot be extended")
        } else if check::is_close(name, nearest) {
            error(StyleErrorKind::Invalid, &format!("did you mean `{nearest}`? `impasto styles` lists all"))
        } else {
            error(StyleErrorKind::UnknownStyle, &format!("choose from {}", names().collect::<Vec<_>>().join(", ")))
        }
    })
}
