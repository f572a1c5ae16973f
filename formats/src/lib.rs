//! Impasto's stored formats: bytes in, bytes out, with no GPU and no files.
//!
//! The baking tools and the player meet here and nowhere else. `docs/asset-format.md` specifies
//! the [`asset`], `docs/pam-format.md` the [`pam`], `docs/styles.md` the [`style`], and `docs/scenes.md` the [`scene`].

pub mod asset;
mod block;
pub mod color;
pub mod hash;
pub mod pam;
pub mod scene;
pub mod style;
pub mod text;
mod toml_text;
