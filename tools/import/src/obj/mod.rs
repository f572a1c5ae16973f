//! Wavefront OBJ.
//!
//! We parse it ourselves: `tobj` panics on a one-number `Kd`, drops a file with no faces, refuses
//! continued lines and trailing comments, and names no line in its errors.

mod cloud;
mod mtl;
mod text;
mod vertex;

use std::collections::BTreeMap;
use std::path::Path;

use crate::mesh::opaque;
use crate::text::{numbers, shown, unexpected, words};
use crate::{Geometry, Mesh, Notes, Part, Problem, paint};
use mtl::Libraries;
use text::for_each_statement;
use vertex::Vertex;

pub(crate) use cloud::read_piece;

/// The numbers, from 0, of a corner's position, texture coordinate and normal.
type Corner = [Option<u32>; 3];

#[derive(Default)]
struct Faces {
    corners: Vec<Corner>,
    arities: Vec<usize>,
}

#[derive(Default)]
struct Contents {
    vertices: Vec<Vertex>,
    uvs: Vec<[f32; 2]>,
    normals: Vec<[f32; 3]>,
    /// By their object, group and material.
    faces_by_names: BTreeMap<[String; 3], Faces>,
}

pub(crate) fn read(path: &Path, notes: &mut Notes) -> Result<Geometry, Problem> {
    if let Some(survey) = cloud::open(path)? {
        return survey.finish(path, notes);
    }
    let (mut contents, mut libraries, mut names) =
        (Contents::default(), Libraries::default(), <[String; 3]>::default());
    for_each_statement(path, |keyword, rest| {
        match keyword {
            "v" => contents.vertices.push(Vertex::parse(rest)?),
            "vt" | "vn" => contents.add_attribute(keyword, &numbers(rest)?)?,
            "f" => contents.add_face(&names, rest)?,
            "o" => (names[0], names[1]) = (rest.to_owned(), String::new()),
            "g" => names[1] = rest.to_owned(),
            "usemtl" => names[2] = rest.to_owned(),
            "mtllib" => libraries.load(path, rest, notes),
            _ => {}
        }
        Ok(())
    })?;
    let colors = paint::linear(&contents.vertices.iter().map(|vertex| vertex.color).collect::<Vec<_>>(), true);
    let part = |(names, faces): (&[String; 3], &Faces)| {
        let part = contents.part(faces, &colors)?;
        let material = libraries.material(&names[2], !part.colors.is_empty(), notes);
        Ok(Part { material, names: names.to_vec(), ..part })
    };
    Ok(Geometry::Mesh(Mesh { parts: contents.faces_by_names.iter().map(part).collect::<Result<_, Problem>>()? }))
}

impl Contents {
    fn add_attribute(&mut self, keyword: &str, values: &[f64]) -> Result<(), String> {
        match (keyword, values) {
            ("vt", [u, rest @ ..]) => self.uvs.push([*u as f32, 1.0 - rest.first().map_or(0.0, |&v| v as f32)]),
            ("vn", [x, y, z, ..]) => self.normals.push([x, y, z].map(|&value| value as f32)),
            _ => return Err(format!("`{keyword}` has too few numbers")),
        }
        Ok(())
    }

    fn add_face(&mut self, names: &[String; 3], rest: &str) -> Result<(), String> {
        let counts = [self.vertices.len(), self.uvs.len(), self.normals.len()];
        let faces = self.faces_by_names.entry(names.clone()).or_default();
        let first = faces.corners.len();
        for word in words(rest) {
            let mut corner = [None; 3];
            for ((slot, number), count) in
                corner.iter_mut().zip(word.split('/')).zip(counts).filter(|((_, number), _)| !number.is_empty())
            {
                let number: i64 = number.parse().map_err(|_| unexpected(word))?;
                // Negative numbers count back from the last so far.
                let index = if number < 0 { count as i64 + number } else { number - 1 };
                *slot = (0..count as i64).contains(&index).then_some(index as u32);
            }
            if corner[0].is_none() {
                return Err(format!(
                    "a face uses vertex {}, but there are only {}",
                    shown(word).trim_matches('`'),
                    counts[0]
                ));
            }
            faces.corners.push(corner);
        }
        faces.arities.push(faces.corners.len() - first);
        Ok(())
    }

    /// Each attribute is numbered apart, so every corner of a face becomes a vertex.
    fn part(&self, faces: &Faces, colors: &[[f32; 4]]) -> Result<Part, Problem> {
        /// Empty if no corner has the attribute. If only some lack it, they get `blank`.
        fn column<T: Copy>(faces: &Faces, attribute: usize, blank: T, value: impl Fn(usize) -> Option<T>) -> Vec<T> {
            let values = faces.corners.iter().map(|corner| value(corner[attribute]? as usize));
            if values.clone().any(|value| value.is_some()) {
                values.map(|value| value.unwrap_or(blank)).collect()
            } else {
                Vec::new()
            }
        }
        let mut part = Part {
            positions: column(faces, 0, [0.0; 3], |index| Some(self.vertices[index].position)),
            colors: column(faces, 0, opaque(paint::BLANK), |index| {
                self.vertices[index].color.and(colors.get(index).copied())
            }),
            uvs: column(faces, 1, [0.0; 2], |index| Some(self.uvs[index])),
            normals: column(faces, 2, [0.0; 3], |index| Some(self.normals[index])),
            ..Part::default()
        };
        let mut first = 0;
        for arity in &faces.arities {
            part.close_polygon(first..first + arity)?;
            first += arity;
        }
        Ok(part)
    }
}
