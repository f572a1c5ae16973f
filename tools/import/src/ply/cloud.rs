//! A PLY file with no faces, read in pieces. A piece starts at a byte of the file.

use std::path::Path;

use super::body::{self, Body, Element, Header};
use super::{ColorColumns, for_each_row, position_columns};
use crate::scan::{Format, PIECE_POINTS, Piece};
use crate::{Notes, Points, Problem, Scan, Up};

/// A splat's opacity is a logit. Below this one, about 18%, it is haze rather than surface.
const FAINT_LOGIT: f64 = -1.5;
/// The range of colours is judged from about this many points, spread over the pieces.
const PROBE_POINTS: u64 = 100_000;

fn vertex_element(header: &Header) -> Result<(&[Element], &Element), Problem> {
    let number = header.elements.iter().position(|element| element.name == "vertex");
    let number = number.ok_or_else(|| Problem::malformed("it has no vertex element"))?;
    Ok((&header.elements[..number], &header.elements[number]))
}

fn is_splat(vertex: &Element) -> bool {
    vertex.find(&["f_dc_0"]).is_some()
}

pub fn open(path: &Path, header: &Header, mut body: Body, notes: &mut Notes) -> Result<Scan, Problem> {
    let (before, vertex) = vertex_element(header)?;
    position_columns(vertex)?;
    before.iter().try_for_each(|element| body.skip_rows(element, element.count as u64))?;
    let (mut color, mut colors) = (ColorColumns::find(vertex), Vec::new());
    let mut pieces = Piece::cut(vertex.count as u64, PIECE_POINTS);
    let probe_points = PROBE_POINTS.div_ceil(pieces.len().max(1) as u64);
    for piece in &mut pieces {
        piece.start = body.position()?;
        let probed = piece.count.min(probe_points);
        for_each_row(&mut body, vertex, probed as usize, |row| {
            colors.extend(color.map(|color| row.scalars(color.properties)));
        })?;
        body.skip_rows(vertex, piece.count - probed)?;
    }
    color.iter_mut().for_each(|color| color.suit(&colors));
    if is_splat(vertex) {
        notes.up = Some(Up::NegativeY); // Splats are trained in the cameras' frame.
    }
    Ok(Scan::new(path, Format::Ply(color), pieces, color.is_some()))
}

pub(crate) fn read_piece(path: &Path, piece: Piece, color: Option<ColorColumns>) -> Result<Points, Problem> {
    let (header, mut body) = body::open(path)?;
    let (_, vertex) = vertex_element(&header)?;
    let (position, opacity) = (position_columns(vertex)?, vertex.find_all(&[["opacity"]]).filter(|_| is_splat(vertex)));
    let mut points = Points::default();
    body.seek(piece.start)?;
    for_each_row(&mut body, vertex, piece.count as usize, |row| {
        points.positions.push(row.scalars(position));
        points.colors.extend(color.map(|color| color.srgb(&row.scalars(color.properties))));
        points.faint.extend(opacity.map(|opacity| row.scalars(opacity)[0] < FAINT_LOGIT));
    })?;
    Ok(points)
}
