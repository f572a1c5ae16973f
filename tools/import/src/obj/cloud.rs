//! An OBJ file with no faces, read in pieces.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::statements::next_statement;
use super::vertex::Vertex;
use crate::contents::ScanIndex;
use crate::error::Problem;
use crate::points::{PIECE_POINTS, Piece, RawPoint};
use crate::text::{LineStart, Lines};

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Cloud {
    piece_starts: Vec<LineStart>,
}

impl Cloud {
    /// Finds where each piece starts, or gives `None` on meeting a face.
    pub fn index(path: &Path) -> Result<Option<ScanIndex<Self>>, Problem> {
        let mut lines = Lines::open(path)?;
        let mut piece_starts = Vec::new();
        let mut vertex_count = 0;
        while next_statement(&mut lines)? {
            let (keyword, _) = lines.keyword_and_rest();
            match keyword {
                "f" => return Ok(None),
                "surf" => return Err(Problem::new("its surfaces are curved patches", "export it as polygons")),
                "v" => {
                    if vertex_count % PIECE_POINTS == 0 {
                        piece_starts.push(lines.start);
                    }
                    vertex_count += 1;
                }
                _ => {}
            }
        }
        if vertex_count == 0 {
            return Err(Problem::empty());
        }
        ScanIndex::new(Self { piece_starts }, vertex_count, true).map(Some)
    }

    pub fn read_piece(&self, path: &Path, piece: Piece, mut visit: impl FnMut(RawPoint)) -> Result<(), Problem> {
        let mut lines = Lines::open_at(path, self.piece_starts[piece.index()])?;
        let mut vertices_left = piece.count;
        while vertices_left > 0 {
            if !next_statement(&mut lines)? {
                return Err(Problem::truncated());
            }
            if let ("v", rest) = lines.keyword_and_rest() {
                let Vertex { position, color } = Vertex::parse(rest).map_err(|cause| lines.malformed(cause))?;
                visit(RawPoint { position, color, ..RawPoint::default() });
                vertices_left -= 1;
            }
        }
        Ok(())
    }
}
