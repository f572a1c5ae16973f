//! Impasto's stored formats: bytes in, bytes out, with no GPU and no files.
//!
//! The baking tools and the player meet here and nowhere else. `docs/asset-format.md` specifies
//! the [`asset`], and `docs/styles.md` the [`style`].

pub mod asset;
pub mod color;
pub mod hash;
pub mod style;
