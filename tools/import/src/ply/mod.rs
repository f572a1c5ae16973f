//! PLY: meshes, clouds, and Gaussian splats taken as coloured points.

mod body;
mod cloud;
mod header;
mod mesh;
mod properties;
mod splats;

use std::path::Path;

use crate::contents::Contents;
use crate::error::Problem;
use crate::notes::Notes;

pub use cloud::Cloud;

pub fn read(path: &Path, notes: &mut Notes) -> Result<Contents<Cloud>, Problem> {
    let (header, body) = body::open(path)?;
    if header.elements.iter().any(mesh::holds_faces) {
        mesh::read(path, &header, body, notes).map(Contents::Mesh)
    } else {
        Cloud::index(&header, body, notes).map(Contents::Points)
    }
}
