//! A PLY file with no faces, read in pieces.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::body::{self, Body};
use super::header::Header;
use super::properties::{ColorProperties, position_properties};
use super::splats::{self, Chunks};
use crate::contents::ScanIndex;
use crate::error::Problem;
use crate::notes::{MORE_THAN_LISTED, Notes, Up};
use crate::points::{PIECE_POINTS, Piece, RawPoint};
use crate::text::LineStart;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Cloud {
    piece_starts: Vec<LineStart>,
}

fn find_vertex_element(header: &Header) -> Result<usize, Problem> {
    let index = header.elements.iter().position(|element| element.name == "vertex");
    index.ok_or_else(|| Problem::malformed("it has no vertex element"))
}

impl Cloud {
    /// Goes through the body, and notes where each piece starts.
    pub fn index(header: &Header, mut body: Body, notes: &mut Notes) -> Result<ScanIndex<Self>, Problem> {
        let vertex_element = find_vertex_element(header)?;
        let vertices = &header.elements[vertex_element];
        for element in &header.elements[..vertex_element] {
            body.skip_rows(element, element.row_count)?;
        }
        let mut piece_starts = Vec::new();
        for piece in Piece::split(vertices.row_count as u64, PIECE_POINTS) {
            piece_starts.push(body.next_row_start()?);
            body.skip_rows(vertices, piece.count as usize)?;
        }

        let are_vertices_last = header.elements[vertex_element + 1..].iter().all(|element| element.row_count == 0);
        if are_vertices_last && body.has_unlisted_rows()? {
            notes.warn(MORE_THAN_LISTED);
        }
        if vertices.find(&[splats::HARMONICS[0], splats::PACKED[0]]).is_some() {
            // Splats are trained in the cameras' frame, where y points down.
            notes.up = Some(Up::NegativeY);
        }
        let colors_can_be_fractions = ColorProperties::find(vertices).is_some_and(ColorProperties::can_be_fractions);
        ScanIndex::new(Self { piece_starts }, vertices.row_count as u64, colors_can_be_fractions)
    }

    pub fn read_piece(&self, path: &Path, piece: Piece, mut visit: impl FnMut(RawPoint)) -> Result<(), Problem> {
        let (header, mut body) = body::open(path)?;
        let vertex_element = find_vertex_element(&header)?;
        let vertices = &header.elements[vertex_element];
        let piece_start = self.piece_starts[piece.index()];

        if let Some(packed) = vertices.find_all(&[splats::PACKED]) {
            let chunks = Chunks::read(&mut body, header.elements[..vertex_element].first(), vertices.row_count)?;
            let mut splat = piece.start as usize;
            body.seek(piece_start)?;
            return body.for_each_row(vertices, piece.count as usize, |row| {
                visit(chunks.unpack(splat, row.scalars(packed)));
                splat += 1;
            });
        }

        let position = position_properties(vertices)?;
        let color = ColorProperties::find(vertices);
        let intensity = vertices.find(&["intensity", "scalar_intensity", "reflectance"]);
        let are_splats = vertices.find(&splats::HARMONICS).is_some();
        let opacity = if are_splats { vertices.find(&["opacity"]) } else { None };
        body.seek(piece_start)?;
        body.for_each_row(vertices, piece.count as usize, |row| {
            visit(RawPoint {
                position: row.scalars(position),
                color: color.map(|color| color.read(row)),
                intensity: intensity.map(|property| row.scalar(property) as f32),
                is_faint: opacity.map(|property| splats::is_faint(row.scalar(property))),
            });
        })
    }
}
