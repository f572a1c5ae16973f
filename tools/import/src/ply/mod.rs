//! PLY: meshes, clouds, and Gaussian splats taken as coloured points.

mod body;
mod cloud;

use std::path::Path;

use ply_rs_bw::ply::{PropertyType, ScalarType};
use serde::{Deserialize, Serialize};

use crate::mesh::{missing_vertex, opaque, unroll_strip};
use crate::{Geometry, Mesh, Notes, Part, Problem, Texture};
use body::{Body, Element, Header, Row};

pub(crate) use cloud::read_piece;

/// The constant spherical harmonic, which turns a splat's `f_dc` into colour.
const HARMONIC_0: f64 = 0.282_094_791_773_878_14;

pub(crate) fn read(path: &Path, notes: &mut Notes) -> Result<Geometry, Problem> {
    let (header, body) = body::open(path)?;
    let has_faces = header.elements.iter().any(|e| matches!(e.name.as_str(), "face" | "tristrips") && e.count > 0);
    if has_faces {
        read_mesh(path, &header, body, notes)
    } else {
        cloud::open(path, &header, body, notes).map(Geometry::Scan)
    }
}

/// Where an element keeps its colour, and the linear map from there to 8 bits.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub(crate) struct ColorColumns {
    properties: [usize; 3],
    scale: f64,
    offset: f64,
}

impl ColorColumns {
    fn find(element: &Element) -> Option<Self> {
        let plain = [["red", "green", "blue"], ["diffuse_red", "diffuse_green", "diffuse_blue"], ["r", "g", "b"]];
        let Some(properties) = element.find_all(&plain) else {
            let properties = element.find_all(&[["f_dc_0", "f_dc_1", "f_dc_2"]])?;
            return Some(Self { properties, scale: 255.0 * HARMONIC_0, offset: 127.5 });
        };
        let scale = match element.properties[properties[0]].1 {
            PropertyType::Scalar(ScalarType::Float | ScalarType::Double) => 255.0,
            PropertyType::Scalar(ScalarType::UShort) => 1.0 / 257.0,
            _ => 1.0,
        };
        Some(Self { properties, scale, offset: 0.0 })
    }

    /// Writers put 0 to 255 in float and 16-bit properties too, which only the values reveal.
    fn suit(&mut self, colors: &[[f64; 3]]) {
        let brightest = colors.as_flattened().iter().copied().fold(0.0, f64::max);
        if self.offset == 0.0 && (2.0..=255.0).contains(&brightest) {
            self.scale = 1.0;
        }
    }

    fn srgb(&self, color: &[f64; 3]) -> [u8; 3] {
        color.map(|value| (value * self.scale + self.offset).round() as u8)
    }

    /// Converts all the colours of an element at once.
    fn linear(columns: Option<Self>, colors: &[[f64; 3]]) -> Vec<[f32; 4]> {
        let Some(mut columns) = columns else { return Vec::new() };
        columns.suit(colors);
        colors.iter().map(|color| opaque(columns.srgb(color))).collect()
    }
}

fn position_columns(vertex: &Element) -> Result<[usize; 3], Problem> {
    vertex.find_all(&[["x", "y", "z"]]).ok_or_else(|| match vertex.find(&["packed_position"]) {
        Some(_) => Problem::new("its Gaussian splats are compressed", "export them as a plain PLY"),
        None => Problem::malformed("its vertices have no x, y and z"),
    })
}

fn for_each_row(body: &mut Body, element: &Element, count: usize, mut visit: impl FnMut(&Row)) -> Result<(), Problem> {
    let mut row = Row::default();
    (0..count).try_for_each(|_| body.read_row(element, &mut row).map(|()| visit(&row)))
}

fn read_vertices(body: &mut Body, element: &Element) -> Result<Part, Problem> {
    let position = position_columns(element)?;
    let normal = element.find_all(&[["nx", "ny", "nz"]]);
    let uv = element.find_all(&[["s", "t"], ["u", "v"], ["texture_u", "texture_v"]]);
    let color = ColorColumns::find(element);
    let (mut part, mut colors) = (Part::default(), Vec::new());
    for_each_row(body, element, element.count, |row| {
        part.positions.push(row.scalars(position));
        part.normals.extend(normal.map(|normal| row.scalars(normal).map(|v| v as f32)));
        part.uvs.extend(uv.map(|uv| from_top_left(&row.scalars(uv))));
        colors.extend(color.map(|color| row.scalars(color.properties)));
    })?;
    part.colors = ColorColumns::linear(color, &colors);
    Ok(part)
}

fn from_top_left(&[u, v]: &[f64; 2]) -> [f32; 2] {
    [u as f32, 1.0 - v as f32]
}

/// Polygons as the file has them. Each optional column is empty or complete.
#[derive(Default)]
struct Faces {
    corners: Vec<i64>,
    corner_uvs: Vec<[f32; 2]>,
    arities: Vec<usize>,
    colors: Vec<[f32; 4]>,
    textures: Vec<usize>,
}

fn read_faces(body: &mut Body, element: &Element) -> Result<Faces, Problem> {
    let indices = element
        .find(&["vertex_indices", "vertex_index"])
        .ok_or_else(|| Problem::malformed("its faces list no vertices"))?;
    let (uvs, texture, color) =
        (element.find(&["texcoord"]), element.find_all(&[["texnumber"]]), ColorColumns::find(element));
    let (mut faces, mut colors) = (Faces::default(), Vec::new());
    for_each_row(body, element, element.count, |row| {
        let corners = row.list(indices);
        if element.name == "tristrips" {
            for strip in corners.split(|&vertex| vertex < 0.0) {
                let strip: Vec<u32> = strip.iter().map(|&vertex| vertex as u32).collect();
                faces.corners.extend(unroll_strip(&strip).flatten().map(i64::from));
            }
            return faces.arities.resize(faces.corners.len() / 3, 3);
        }
        faces.corners.extend(corners.iter().map(|&vertex| vertex as i64));
        faces.arities.push(corners.len());
        if let Some(uvs) = uvs {
            faces.corner_uvs.extend(row.list(uvs).as_chunks().0.iter().map(from_top_left));
            faces.corner_uvs.resize(faces.corners.len(), [0.0; 2]);
        }
        faces.textures.extend(texture.map(|texture| row.scalars(texture)[0] as usize));
        colors.extend(color.map(|color| row.scalars(color.properties)));
    })?;
    faces.colors = ColorColumns::linear(color, &colors);
    Ok(faces)
}

fn read_mesh(path: &Path, header: &Header, mut body: Body, notes: &mut Notes) -> Result<Geometry, Problem> {
    let (mut vertices, mut all_faces) = (Part::default(), Vec::new());
    for element in &header.elements {
        match element.name.as_str() {
            "vertex" => vertices = read_vertices(&mut body, element)?,
            "face" | "tristrips" if element.count > 0 => all_faces.push(read_faces(&mut body, element)?),
            _ => body.skip_rows(element, element.count as u64)?,
        }
    }
    let names = header.comments.iter().filter_map(|comment| comment.split_once(' '));
    let names = names.filter(|(key, _)| key.eq_ignore_ascii_case("TextureFile"));
    let textures: Vec<_> = names.map(|(_, name)| Texture::load(path, name, notes)).collect();

    let mut parts = Vec::new();
    for faces in &all_faces {
        let mut by_texture = vec![Part::default(); textures.len().max(1)];
        for (part, texture) in by_texture.iter_mut().zip(&textures) {
            part.material.texture =
                texture.clone().filter(|_| !faces.corner_uvs.is_empty() || !vertices.uvs.is_empty());
        }
        assemble(&vertices, faces, &mut by_texture)?;
        parts.extend(by_texture);
    }
    Ok(Geometry::Mesh(Mesh { parts }))
}

/// Colours and texture coordinates may belong to faces, so every corner becomes a vertex.
fn assemble(vertices: &Part, faces: &Faces, by_texture: &mut [Part]) -> Result<(), Problem> {
    let count = vertices.positions.len();
    if let Some(&vertex) = faces.corners.iter().find(|&&vertex| !(0..count as i64).contains(&vertex)) {
        return Err(missing_vertex(vertex, count));
    }
    let mut first = 0;
    for (face, &arity) in faces.arities.iter().enumerate() {
        let part = &mut by_texture[faces.textures.get(face).map_or(0, |&texture| texture.min(by_texture.len() - 1))];
        let base = part.positions.len();
        for corner in first..first + arity {
            let vertex = faces.corners[corner] as usize;
            part.positions.push(vertices.positions[vertex]);
            part.normals.extend(vertices.normals.get(vertex));
            part.uvs.extend(faces.corner_uvs.get(corner).or(vertices.uvs.get(vertex)));
            if part.material.texture.is_none() {
                part.colors.extend(faces.colors.get(face).or(vertices.colors.get(vertex)));
            }
        }
        part.close_polygon(base..base + arity);
        first += arity;
    }
    Ok(())
}
