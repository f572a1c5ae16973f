//! What a format's reader returns: a whole mesh, or an index by which the file's points are read later.

use crate::error::Problem;
use crate::limits;
use crate::mesh::Mesh;
use crate::points::{PIECE_POINTS, Piece};

/// The result for a format that can hold either triangles or points.
pub enum Contents<Reader> {
    Mesh(Mesh),
    Points(ScanIndex<Reader>),
}

/// The pieces of a file of points, and how to read them.
pub struct ScanIndex<Reader> {
    /// What the format needs in order to start reading at any piece.
    pub reader: Reader,
    pub pieces: Vec<Piece>,
    /// Smaller runs of points at which reading can start too, so that colours can be probed in more places. Empty if
    /// the format has none.
    pub chunks: Vec<Piece>,
    /// Whether the colour fields can hold fractions, and so may run from 0 to 1.
    pub colors_can_be_fractions: bool,
}

impl<Reader> ScanIndex<Reader> {
    /// An index of `count` points in pieces of the usual size.
    pub fn new(reader: Reader, count: u64, colors_can_be_fractions: bool) -> Result<Self, Problem> {
        limits::POINTS.check(count)?;
        Ok(Self { reader, pieces: Piece::split(count, PIECE_POINTS), chunks: Vec::new(), colors_can_be_fractions })
    }

    pub fn map_reader<Other>(self, convert: impl FnOnce(Reader) -> Other) -> ScanIndex<Other> {
        let Self { reader, pieces, chunks, colors_can_be_fractions } = self;
        ScanIndex { reader: convert(reader), pieces, chunks, colors_can_be_fractions }
    }
}

impl<Reader> Contents<Reader> {
    pub fn map_reader<Other>(self, convert: impl FnOnce(Reader) -> Other) -> Contents<Other> {
        match self {
            Self::Mesh(mesh) => Contents::Mesh(mesh),
            Self::Points(index) => Contents::Points(index.map_reader(convert)),
        }
    }
}
