//! A PLY file with no faces, read in pieces.

use std::path::Path;

use serde::{Deserialize, Serialize};

use super::body::{self, Body, Element, Header};
use super::splats::{self, Chunks};
use super::{ColorColumns, MORE_THAN_LISTED, for_each_row, position_columns};
use crate::paint::Sample;
use crate::scan::{Format, PIECE_POINTS, Piece, Survey};
use crate::text::Place;
use crate::{Geometry, Notes, Problem, Up};

/// Where each piece starts.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Cloud(Vec<Place>);

/// The elements before the vertices, and those.
fn vertex_element(header: &Header) -> Result<(&[Element], &Element), Problem> {
    let number = header.elements.iter().position(|element| element.name == "vertex");
    let number = number.ok_or_else(|| Problem::malformed("it has no vertex element"))?;
    Ok((&header.elements[..number], &header.elements[number]))
}

pub fn open(path: &Path, header: &Header, mut body: Body, notes: &mut Notes) -> Result<Geometry, Problem> {
    let (before, vertex) = vertex_element(header)?;
    before.iter().try_for_each(|element| body.skip_rows(element, element.count as u64))?;
    let mut places = Vec::new();
    for piece in Piece::cut(vertex.count as u64, PIECE_POINTS) {
        places.push(body.place()?);
        body.skip_rows(vertex, piece.count)?;
    }
    if header.elements[before.len() + 1..].iter().all(|element| element.count == 0) && body.has_more()? {
        notes.warnings.push(MORE_THAN_LISTED.into());
    }
    if vertex.find(&[splats::HARMONICS[0], splats::PACKED[0]]).is_some() {
        notes.up = Some(Up::NegativeY); // Splats are trained in the cameras' frame.
    }
    let has_fractions = ColorColumns::have_fractions(ColorColumns::find(vertex));
    Survey::of(Format::Ply(Cloud(places)), vertex.count as u64, has_fractions)?.finish(path, notes)
}

impl Cloud {
    pub fn read_piece(&self, path: &Path, piece: Piece, mut visit: impl FnMut(Sample)) -> Result<(), Problem> {
        let (header, mut body) = body::open(path)?;
        let (before, vertex) = vertex_element(&header)?;
        if let Some(packed) = vertex.find_all(&[splats::PACKED]) {
            let chunks = before.first().map(|element| Chunks::read(&mut body, element)).transpose()?;
            let chunks = chunks.filter(|chunks| chunks.hold(vertex.count));
            let chunks = chunks.ok_or_else(|| Problem::malformed("it has too few chunks for its splats"))?;
            let mut splat = piece.start as usize;
            body.seek(self.0[piece.number()])?;
            return for_each_row(&mut body, vertex, piece.count as usize, |row| {
                visit(chunks.unpack(splat, row.scalars(packed)));
                splat += 1;
            });
        }
        let (position, color) = (position_columns(vertex)?, ColorColumns::find(vertex));
        let opacity = vertex.find(&["opacity"]).filter(|_| vertex.find(&splats::HARMONICS).is_some());
        let intensity = vertex.find(&["intensity", "scalar_intensity", "reflectance"]);
        body.seek(self.0[piece.number()])?;
        for_each_row(&mut body, vertex, piece.count as usize, |row| {
            visit(Sample {
                position: row.scalars(position),
                color: color.map(|color| color.of(row)),
                intensity: intensity.map(|own| row.scalars([own])[0] as f32),
                is_faint: opacity.map(|own| splats::is_faint(row.scalars([own])[0])),
            });
        })
    }
}
