//! OFF, as Geomview defines it: the keyword `[ST][C][N]OFF`, the counts, the vertices and the faces.

use std::path::Path;

use crate::color::linear_colors;
use crate::contents::Contents;
use crate::error::Problem;
use crate::faces::Faces;
use crate::mesh::{Mesh, Part};
use crate::notes::Notes;
use crate::table::{ColorColumns, Columns, Table};
use crate::text::{Lines, parse_numbers};

/// The shortest vertex is `0 0 0`.
const VERTEX_BYTES_MIN: f64 = 5.0;

/// The letters before `OFF` and the text after it. ModelNet's files have their counts there, with no space.
fn split_keyword(text: &str) -> Option<(&str, &str)> {
    let (prefix, rest) = text.split_once("OFF")?;
    let is_keyword = prefix.chars().all(|letter| "STCN4n".contains(letter)) && !rest.starts_with(char::is_alphabetic);
    is_keyword.then_some((prefix, rest))
}

pub fn is_keyword(word: &str) -> bool {
    split_keyword(word).is_some()
}

struct Header {
    has_uvs: bool,
    has_colors: bool,
    /// Where a vertex's colour starts: after its position, and its normal if it has one.
    color_column: usize,
    vertex_count: usize,
    face_count: usize,
}

impl Header {
    fn read(lines: &mut Lines) -> Result<Self, Problem> {
        lines.advance_to_words()?;
        // The keyword is optional.
        let (prefix, rest) = split_keyword(&lines.text).unwrap_or(("", &lines.text));
        if prefix.contains(['4', 'n']) || rest.contains("BINARY") {
            let cause = "it is binary OFF, or not in three dimensions";
            return Err(Problem::new(cause, "export it as plain OFF or as PLY"));
        }
        let has_uvs = prefix.contains('T');
        let has_colors = prefix.contains('C');
        let color_column = if prefix.contains('N') { 6 } else { 3 };

        let mut counts = parse_numbers(rest).map_err(|cause| lines.malformed(cause))?;
        if counts.is_empty() {
            counts = next_numbers(lines)?;
        }
        let is_count = |number: f64| number >= 0.0 && is_whole(number);
        let [vertex_count, face_count] = match counts[..] {
            [vertices, faces, ..] if is_count(vertices) && is_count(faces) => [vertices, faces],
            _ => return Err(lines.malformed("the counts of vertices and faces are missing")),
        };
        if VERTEX_BYTES_MIN * vertex_count + face_count > lines.bytes_left()? as f64 {
            return Err(Problem::truncated());
        }
        let vertex_count = vertex_count as usize;
        let face_count = face_count as usize;
        Ok(Self { has_uvs, has_colors, color_column, vertex_count, face_count })
    }
}

/// A file with no faces is a table of points.
pub fn read(path: &Path, notes: &mut Notes) -> Result<Contents<Table>, Problem> {
    let mut lines = Lines::open(path)?;
    let header = Header::read(&mut lines)?;
    if header.face_count == 0 {
        let color = header.has_colors.then_some(ColorColumns::consecutive(header.color_column));
        let columns = Columns { position: [0, 1, 2], color, intensity: None, fixed_count: None };
        return Ok(Contents::Points(Table::index_body(lines, columns, header.vertex_count as u64)?));
    }

    let vertices = read_vertices(&mut lines, &header)?;
    let faces = read_faces(&mut lines, header.face_count)?;
    notes.has_undeclared_color = !header.has_colors && vertices.colors.is_empty() && !faces.colors.is_empty();
    let mut parts = vec![Part::default()];
    faces.add_to_parts(&vertices, &mut parts)?;
    Ok(Contents::Mesh(Mesh { parts }))
}

fn read_vertices(lines: &mut Lines, header: &Header) -> Result<Part, Problem> {
    let uv_columns = if header.has_uvs { 2 } else { 0 };
    let mut vertices = Part::default();
    let mut colors = Vec::new();
    for _ in 0..header.vertex_count {
        let numbers = next_numbers(lines)?;
        let position = numbers.first_chunk().ok_or_else(|| lines.malformed("a vertex has too few numbers"))?;
        vertices.positions.push(*position);
        colors.push(numbers.get(header.color_column..numbers.len() - uv_columns).and_then(color_from));
    }
    vertices.colors = linear_colors(&colors, true);
    Ok(vertices)
}

fn read_faces(lines: &mut Lines, count: usize) -> Result<Faces, Problem> {
    let mut faces = Faces::default();
    let mut colors = Vec::new();
    for _ in 0..count {
        let numbers = next_numbers(lines)?;
        let (corners, rest) =
            split_face(&numbers).ok_or_else(|| lines.malformed("a face does not list its vertices"))?;
        faces.corners.extend(corners.iter().map(|&vertex| vertex as i64));
        faces.corner_counts.push(corners.len());
        colors.push(color_from(rest));
    }
    faces.colors = linear_colors(&colors, true);
    Ok(faces)
}

/// A face's vertex indices, and the numbers after them.
fn split_face(numbers: &[f64]) -> Option<(&[f64], &[f64])> {
    let (&corner_count, rest) = numbers.split_first()?;
    let (corners, rest) = rest.split_at_checked(corner_count as usize)?;
    (is_whole(corner_count) && corners.iter().copied().all(is_whole)).then_some((corners, rest))
}

/// `None` for fewer than three numbers. One number alone is an index into a colour map, which the file does not hold.
fn color_from(numbers: &[f64]) -> Option<[f32; 3]> {
    numbers.first_chunk().map(|color| color.map(|value| value as f32))
}

fn next_numbers(lines: &mut Lines) -> Result<Vec<f64>, Problem> {
    lines.advance_to_words()?;
    parse_numbers(&lines.text).map_err(|cause| lines.malformed(cause))
}

fn is_whole(number: f64) -> bool {
    number.fract() == 0.0
}
