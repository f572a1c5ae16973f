//! Names every public, documented item of the released libraries, with its exact type. Nothing here runs: the check is
//! that it compiles. A generic function is called from a function with the same bounds.

#![allow(dead_code, reason = "these items only need to compile")]
#![allow(clippy::type_complexity, reason = "signatures are spelled out in full")]

#[macro_use]
mod macros;

mod bake;
mod formats;
mod import;
mod pam;
mod render;
mod shaders;
mod video;
