//! Impasto's stored formats: bytes in, bytes out, with no GPU and no files.
//!
//! The baking tools and the player meet here and nowhere else. `docs/asset-format.md` specifies
//! the [`asset`], `docs/pam-format.md` the [`pam`], and `docs/styles.md` the [`style`].

pub mod asset;
mod block;
pub mod color;
pub mod hash;
pub mod pam;
pub mod style;
