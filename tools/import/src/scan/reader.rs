//! Reads a piece of a scan with the reader for its format.

use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::error::Problem;
use crate::points::{Piece, Points, RawPoint};
use crate::{e57, gltf, las, obj, pcd, ply, table};

/// A scan's format, with what was found when the file was opened, so that any piece can be read at once.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub enum PieceReader {
    Las,
    Ply(ply::Cloud),
    Obj(obj::Cloud),
    Table(table::Table),
    Pcd(pcd::BinaryBody),
    E57(Vec<e57::Run>),
    Gltf,
    Memory(Points),
}

impl From<pcd::Body> for PieceReader {
    fn from(body: pcd::Body) -> Self {
        match body {
            pcd::Body::Text(table) => Self::Table(table),
            pcd::Body::Binary(body) => Self::Pcd(body),
        }
    }
}

impl PieceReader {
    /// Visits the points of a piece. A piece whose count has been lowered gives its first points.
    pub fn read(&self, path: &Path, piece: Piece, visit: impl FnMut(RawPoint)) -> Result<(), Problem> {
        match self {
            Self::Las => las::read_piece(path, piece, visit),
            Self::Ply(cloud) => cloud.read_piece(path, piece, visit),
            Self::Obj(cloud) => cloud.read_piece(path, piece, visit),
            Self::Table(table) => table.read_piece(path, piece, visit),
            Self::Pcd(body) => body.read_piece(path, piece, visit),
            Self::E57(runs) => runs[piece.start as usize].read(path, piece.count, visit),
            Self::Gltf => gltf::read_piece(path, piece, visit),
            Self::Memory(points) => {
                points.read_piece(piece, visit);
                Ok(())
            }
        }
    }
}
