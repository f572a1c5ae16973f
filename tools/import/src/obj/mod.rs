//! Wavefront OBJ.
//!
//! We parse it ourselves: `tobj` panics on a one-number `Kd`, drops a file with no faces, refuses
//! continued lines and trailing comments, and names no line in its errors.

mod cloud;
mod mesh;
mod mtl;
mod statements;
mod vertex;

use std::path::Path;

use crate::contents::Contents;
use crate::error::Problem;
use crate::notes::Notes;

pub use cloud::Cloud;

pub fn read(path: &Path, notes: &mut Notes) -> Result<Contents<Cloud>, Problem> {
    match Cloud::index(path)? {
        Some(index) => Ok(Contents::Points(index)),
        None => mesh::read(path, notes).map(Contents::Mesh),
    }
}
