//! Readers for meshes, scans and pictures. Meshes and pictures are read whole; scans are read in pieces.
//!
//! [`open`] detects a file's format and calls that format's reader. A reader returns either a mesh or an index of the
//! file's points, from which a [`Scan`] is made.

// What the readers share.
mod bounds;
mod color;
mod contents;
mod error;
mod faces;
mod files;
mod grid;
mod image_file;
mod layout;
mod limits;
mod mesh;
mod notes;
mod points;
mod scalar;
mod text;
mod texture;
mod triangulate;

// One reader for each format.
mod e57;
mod gltf;
mod las;
mod obj;
mod off;
mod pcd;
mod picture;
mod ply;
mod stl;
mod table;

// What calls the readers.
mod file_format;
mod scan;
mod source;

pub use bounds::{Bounds, Position};
pub use error::{ImportError, ImportErrorKind};
pub use file_format::is_picture;
pub use layout::Layout;
pub use mesh::{Material, Mesh, Part};
pub use notes::{Notes, Up};
pub use picture::{Maps, read_marks, read_picture};
pub use points::Points;
pub use scan::Scan;
pub use source::{Geometry, Source, open, open_with};
pub use texture::Texture;
