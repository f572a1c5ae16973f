//! An OBJ file with faces. It has a part for each combination of object, group and material.

use std::collections::BTreeMap;
use std::path::Path;

use super::mtl::Materials;
use super::statements::for_each_statement;
use super::vertex::Vertex;
use crate::color::{DEFAULT_GREY, linear_colors, opaque_from_srgb};
use crate::error::Problem;
use crate::mesh::{Mesh, Part};
use crate::notes::Notes;
use crate::text::{expected_number, parse_numbers, quoted, words};

#[derive(Clone, Default, PartialEq, Eq, PartialOrd, Ord)]
struct PartNames {
    object: String,
    group: String,
    material: String,
}

/// The indices, from 0, of a corner's attributes.
struct Corner {
    vertex: u32,
    uv: Option<u32>,
    normal: Option<u32>,
}

#[derive(Default)]
struct PartFaces {
    corners: Vec<Corner>,
    /// How many corners each face has.
    corner_counts: Vec<usize>,
}

/// What the `v`, `vt` and `vn` statements have listed so far.
#[derive(Default)]
struct Attributes {
    vertices: Vec<Vertex>,
    uvs: Vec<[f32; 2]>,
    normals: Vec<[f32; 3]>,
}

pub fn read(path: &Path, notes: &mut Notes) -> Result<Mesh, Problem> {
    let mut attributes = Attributes::default();
    let mut materials = Materials::default();
    let mut faces_from_names = BTreeMap::<PartNames, PartFaces>::new();
    let mut names = PartNames::default();
    for_each_statement(path, |keyword, rest| {
        match keyword {
            "v" => attributes.vertices.push(Vertex::parse(rest)?),
            "vt" => attributes.uvs.push(parse_uv(rest)?),
            "vn" => attributes.normals.push(parse_normal(rest)?),
            "f" => attributes.parse_face(rest, faces_from_names.entry(names.clone()).or_default())?,
            "o" => {
                names.object = rest.to_owned();
                names.group.clear();
            }
            "g" => names.group = rest.to_owned(),
            "usemtl" => names.material = rest.to_owned(),
            "mtllib" => materials.load_libraries(path, rest, notes),
            _ => {}
        }
        Ok(())
    })?;

    let vertex_colors = attributes.linear_vertex_colors();
    let mut parts = Vec::new();
    for (names, faces) in faces_from_names {
        let mut part = attributes.build_part(&faces, &vertex_colors)?;
        part.material = materials.get(&names.material, !part.colors.is_empty(), notes);
        part.names = vec![names.object, names.group, names.material];
        parts.push(part);
    }
    Ok(Mesh { parts })
}

/// OBJ counts v upwards, and may leave it out.
fn parse_uv(text: &str) -> Result<[f32; 2], String> {
    match parse_numbers(text)?[..] {
        [u, v, ..] => Ok([u as f32, 1.0 - v as f32]),
        [u] => Ok([u as f32, 1.0]),
        [] => Err("`vt` has too few numbers".into()),
    }
}

fn parse_normal(text: &str) -> Result<[f32; 3], String> {
    let numbers = parse_numbers(text)?;
    let normal = numbers.first_chunk().ok_or("`vn` has too few numbers")?;
    Ok(normal.map(|value| value as f32))
}

impl Attributes {
    fn parse_face(&self, text: &str, faces: &mut PartFaces) -> Result<(), String> {
        let first_corner = faces.corners.len();
        for word in words(text) {
            faces.corners.push(self.parse_corner(word)?);
        }
        faces.corner_counts.push(faces.corners.len() - first_corner);
        Ok(())
    }

    /// Parses `v`, `v/vt`, `v//vn` or `v/vt/vn`. A texture coordinate or a normal that is not there is left out.
    fn parse_corner(&self, word: &str) -> Result<Corner, String> {
        let mut numbers = word.split('/');
        let mut next_index = |count: usize| -> Result<Option<u32>, String> {
            let Some(number) = numbers.next().filter(|number| !number.is_empty()) else { return Ok(None) };
            let number: i64 = number.parse().map_err(|_| expected_number(word))?;
            // Positive numbers count from 1, and negative ones count back from the latest.
            let index = if number < 0 { count as i64 + number } else { number - 1 };
            Ok((0..count as i64).contains(&index).then_some(index as u32))
        };
        let vertex_count = self.vertices.len();
        let vertex = next_index(vertex_count)?;
        let uv = next_index(self.uvs.len())?;
        let normal = next_index(self.normals.len())?;
        let Some(vertex) = vertex else {
            let word = quoted(word);
            return Err(format!("a face uses vertex {}, but there are only {vertex_count}", word.trim_matches('`')));
        };
        Ok(Corner { vertex, uv, normal })
    }

    /// One colour for each vertex, or none at all.
    fn linear_vertex_colors(&self) -> Vec<[f32; 4]> {
        let stored_colors: Vec<_> = self.vertices.iter().map(|vertex| vertex.color).collect();
        linear_colors(&stored_colors, true)
    }

    /// Each attribute has its own indices, so every corner of a face becomes a vertex.
    fn build_part(&self, faces: &PartFaces, vertex_colors: &[[f32; 4]]) -> Result<Part, Problem> {
        let corners = &faces.corners;
        let color = |corner: &Corner| {
            let vertex = corner.vertex as usize;
            self.vertices[vertex].color.and(vertex_colors.get(vertex).copied())
        };
        let mut part = Part {
            positions: corners.iter().map(|corner| self.vertices[corner.vertex as usize].position).collect(),
            colors: gather(corners, opaque_from_srgb(DEFAULT_GREY), color),
            uvs: gather(corners, [0.0; 2], |corner| Some(self.uvs[corner.uv? as usize])),
            normals: gather(corners, [0.0; 3], |corner| Some(self.normals[corner.normal? as usize])),
            ..Part::default()
        };
        let mut first_corner = 0;
        for corner_count in &faces.corner_counts {
            part.add_polygon(first_corner..first_corner + corner_count)?;
            first_corner += corner_count;
        }
        Ok(part)
    }
}

/// An attribute of each corner, or nothing if no corner has it. If only some lack it, they get `default`.
fn gather<T: Copy>(corners: &[Corner], default: T, attribute: impl Fn(&Corner) -> Option<T>) -> Vec<T> {
    if corners.iter().all(|corner| attribute(corner).is_none()) {
        return Vec::new();
    }
    corners.iter().map(|corner| attribute(corner).unwrap_or(default)).collect()
}
