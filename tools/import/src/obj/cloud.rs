//! An OBJ file with no faces, read in pieces.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::text::{Place, Statements};
use super::vertex::{Vertex, color_scale};
use crate::scan::{Format, PIECE_POINTS, Piece};
use crate::{Points, Problem, Scan};

/// Colours are judged from the first vertices of each piece.
const PROBE_POINTS: u64 = 4096;
/// For a vertex with no colour, among others that have one.
const GREY: [u8; 3] = [204; 3];

#[derive(Clone, Debug, Serialize, Deserialize)]
pub(crate) struct Cloud {
    color_scale: Option<f32>,
    /// The line on which each piece starts. The piece itself says which byte.
    lines: Vec<u64>,
}

/// Finds the pieces, or gives `None` on meeting a face.
pub fn open(path: &Path) -> Result<Option<Scan>, Problem> {
    let mut statements = Statements::open(path)?;
    let (mut pieces, mut lines, mut colors) = (Vec::<Piece>::new(), Vec::new(), Vec::new());
    while statements.advance()? {
        let rest = match statements.parts() {
            ("f", _) => return Ok(None),
            ("v", rest) => rest,
            _ => continue,
        };
        if pieces.last().is_none_or(|piece| piece.count == PIECE_POINTS) {
            pieces.push(Piece { start: statements.place.byte, count: 0 });
            lines.push(statements.place.line);
        }
        let piece = &mut pieces[lines.len() - 1];
        if piece.count < PROBE_POINTS {
            colors.push(Vertex::parse(rest).map_err(|cause| statements.complain(cause))?.color);
        }
        piece.count += 1;
    }
    if pieces.is_empty() {
        return Err(Problem::malformed("it holds no vertices"));
    }
    let color_scale = color_scale(&colors);
    Ok(Some(Scan::new(path, Format::Obj(Cloud { color_scale, lines }), pieces, color_scale.is_some())))
}

impl Cloud {
    pub fn read_piece(&self, path: &Path, number: usize, piece: Piece) -> Result<Points, Problem> {
        let (mut statements, mut points) = (Statements::open(path)?, Points::default());
        statements.seek(Place { byte: piece.start, line: self.lines[number] })?;
        while (points.positions.len() as u64) < piece.count {
            if !statements.advance()? {
                return Err(Problem::truncated());
            }
            if let ("v", rest) = statements.parts() {
                let vertex = Vertex::parse(rest).map_err(|cause| statements.complain(cause))?;
                points.positions.push(vertex.position);
                points.colors.extend(self.color_scale.map(|scale| vertex.srgb(scale).unwrap_or(GREY)));
            }
        }
        Ok(points)
    }
}
