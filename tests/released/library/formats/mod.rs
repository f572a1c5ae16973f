//! The released interface of `impasto-formats`.

mod asset;
mod color;
mod hash;
mod pam;
mod rig;
mod scene;
mod style;
mod text;
