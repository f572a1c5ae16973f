//! OFF, as Geomview defines it: `[ST][C][N]OFF`, the counts, the vertices and the faces.

use std::path::Path;

use crate::faces::Faces;
use crate::table::{self, Color, Columns, Dialect};
use crate::text::{Lines, numbers};
use crate::{Geometry, Mesh, Notes, Part, Problem, paint};

/// The letters before `OFF` and the text after it. ModelNet's files have their counts there, with no space.
fn keyword(text: &str) -> Option<(&str, &str)> {
    let (letters, rest) = text.split_once("OFF")?;
    let is_keyword = letters.chars().all(|own| "STCN4n".contains(own)) && !rest.starts_with(char::is_alphabetic);
    is_keyword.then_some((letters, rest))
}

pub fn is_keyword(word: &str) -> bool {
    keyword(word).is_some()
}

fn next_numbers(lines: &mut Lines) -> Result<Vec<f64>, Problem> {
    lines.advance_to_words()?;
    numbers(&lines.text).map_err(|cause| lines.complain(cause))
}

fn color(values: &[f64]) -> Option<[f32; 3]> {
    values.first_chunk().map(|color| color.map(|value| value as f32))
}

pub fn read(path: &Path, notes: &mut Notes) -> Result<Geometry, Problem> {
    let mut lines = Lines::open(path)?;
    lines.advance_to_words()?;
    let (letters, rest) = keyword(&lines.text).unwrap_or(("", &lines.text));
    if letters.contains(['4', 'n']) || rest.contains("BINARY") {
        return Err(Problem::new("it is binary OFF, or not in three dimensions", "export it as plain OFF or as PLY"));
    }
    let (has_uvs, has_colors) = (letters.contains('T'), letters.contains('C'));
    let color_at = if letters.contains('N') { 6 } else { 3 };
    let counts = Some(numbers(rest).map_err(|cause| lines.complain(cause))?).filter(|counts| !counts.is_empty());
    let (vertex_count, face_count) = match counts.map_or_else(|| next_numbers(&mut lines), Ok)?[..] {
        [vertices, faces, ..] if [vertices, faces].iter().all(|own| *own >= 0.0 && own.fract() == 0.0) => {
            (vertices, faces)
        }
        _ => return Err(lines.complain("the counts of vertices and faces are missing")),
    };
    if 5.0 * vertex_count + face_count > lines.left()? as f64 {
        return Err(Problem::truncated());
    }
    if face_count == 0.0 {
        let color = has_colors.then_some(Color::Channels([0, 1, 2].map(|channel| color_at + channel)));
        let columns = Columns { position: [0, 1, 2], color, intensity: None, width: None };
        return table::open(lines, Dialect::PLAIN, columns, Some(vertex_count as u64))?.finish(path, notes);
    }

    let (mut vertices, mut colors) = (Part::default(), Vec::new());
    for _ in 0..vertex_count as usize {
        let numbers = next_numbers(&mut lines)?;
        vertices.positions.push(*numbers.first_chunk().ok_or_else(|| lines.complain("a vertex has too few numbers"))?);
        colors.push(numbers.get(color_at..numbers.len() - 2 * usize::from(has_uvs)).and_then(color));
    }
    vertices.colors = paint::linear(&std::mem::take(&mut colors), true);
    let mut faces = Faces::default();
    for _ in 0..face_count as usize {
        let numbers = next_numbers(&mut lines)?;
        let split = numbers.split_first().and_then(|(&arity, rest)| rest.split_at_checked(arity as usize));
        let split = split.filter(|(corners, _)| corners.iter().chain(&numbers[..1]).all(|own| own.fract() == 0.0));
        let (corners, rest) = split.ok_or_else(|| lines.complain("a face does not list its vertices"))?;
        faces.corners.extend(corners.iter().map(|&vertex| vertex as i64));
        faces.arities.push(corners.len());
        // One number alone would be a place in a colour map, which the file does not hold.
        colors.push(color(rest));
    }
    faces.colors = paint::linear(&colors, true);
    notes.has_undeclared_color = !has_colors && vertices.colors.is_empty() && !faces.colors.is_empty();
    let mut parts = vec![Part::default()];
    faces.assemble(&vertices, &mut parts).map(|()| Geometry::Mesh(Mesh { parts }))
}
