//! Files as users bring them, written here and read back.

mod support;
mod write;

mod any_format;
mod e57;
mod gltf;
mod las;
mod obj;
mod off;
mod pcd;
mod pictures;
mod pieces;
mod ply;
mod round_trips;
mod stl;
mod tables;
