//! Writers of the files that the tests read.

pub mod bytes;
pub mod e57;
pub mod gltf;
pub mod las;
pub mod pcd;
pub mod picture;
pub mod stl;
