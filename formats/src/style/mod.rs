//! A style: canvas, light, backdrop and layers of strokes, as TOML. `docs/styles.md` explains how they fit.
//!
//! `schema` describes every key. A file or a setting is checked against it by `type_check`, laid over a complete style
//! as TOML by `merge` or `set`, and only then deserialised. `validate` checks what no single key can show.
//!
//! The doc comments within `keys!` and `words!` are text for users: the panel shows them as tooltips, and
//! `docs/style-keys.md` is generated from them.

mod built_in;
mod color;
mod definition;
mod error;
mod global;
mod key_error;
mod knobs;
mod layer;
mod merge;
mod motion;
mod pam;
mod read;
#[cfg(test)]
mod reference;
mod schema;
mod set;
mod spelling;
#[cfg(test)]
mod tests;
mod type_check;
mod validate;
mod write;

pub use built_in::{BUILT_IN, built_in};
pub use color::Color;
pub use definition::{EDGE_LAYERS_MAX, LAYERS_MAX, PARTS_MAX, Style};
pub use error::{StyleError, StyleErrorKind};
pub use global::{Backdrop, Canvas, Choice, Light, Palette, Relief, Subject, Wash};
#[doc(hidden)]
pub use knobs::{Knob, Setting};
pub use layer::{Direction, Layer, Mark, Paint, Source, Support};
pub use motion::{Emphasis, Motion};
pub use pam::{Brushwork, Part};
