//! A PLY file with faces or triangle strips. It has a part for each texture.

use std::path::Path;
use std::sync::Arc;

use super::body::Body;
use super::header::{Element, Header};
use super::properties::{ColorProperties, position_properties};
use crate::color::linear_colors;
use crate::error::Problem;
use crate::faces::Faces;
use crate::mesh::{Mesh, Part};
use crate::notes::{MORE_THAN_LISTED, Notes};
use crate::texture::Texture;
use crate::triangulate::strip_triangles;

const UV_NAMES: [[&str; 2]; 4] = [["s", "t"], ["u", "v"], ["texture_u", "texture_v"], ["texture_s", "texture_t"]];

pub fn holds_faces(element: &Element) -> bool {
    matches!(element.name.as_str(), "face" | "tristrips") && element.row_count > 0
}

pub fn read(path: &Path, header: &Header, mut body: Body, notes: &mut Notes) -> Result<Mesh, Problem> {
    let mut vertices = Part::default();
    let mut face_lists = Vec::new();
    for element in &header.elements {
        match element.name.as_str() {
            "vertex" => vertices = read_vertices(&mut body, element)?,
            "face" if holds_faces(element) => face_lists.push(read_faces(&mut body, element)?),
            "tristrips" if holds_faces(element) => face_lists.push(read_strips(&mut body, element)?),
            _ => body.skip_rows(element, element.row_count)?,
        }
    }
    if body.has_unlisted_rows()? {
        notes.warn(MORE_THAN_LISTED);
    }
    let textures = load_textures(path, header, notes);

    let mut parts = Vec::new();
    for faces in &face_lists {
        let mut part_from_texture = vec![Part::default(); textures.len().max(1)];
        let has_uvs = !faces.corner_uvs.is_empty() || !vertices.uvs.is_empty();
        if has_uvs {
            for (part, texture) in part_from_texture.iter_mut().zip(&textures) {
                part.material.texture = texture.clone();
            }
        }
        faces.add_to_parts(&vertices, &mut part_from_texture)?;
        parts.extend(part_from_texture);
    }
    Ok(Mesh { parts })
}

/// The textures that `comment TextureFile NAME` lines list. `None` for one that could not be loaded.
fn load_textures(path: &Path, header: &Header, notes: &mut Notes) -> Vec<Option<Arc<Texture>>> {
    let mut textures = Vec::new();
    for comment in &header.comments {
        if let Some((key, name)) = comment.split_once(' ')
            && key.eq_ignore_ascii_case("TextureFile")
        {
            textures.push(Texture::load(path, name, notes));
        }
    }
    textures
}

/// The vertices, as a part with no triangles.
fn read_vertices(body: &mut Body, element: &Element) -> Result<Part, Problem> {
    let position = position_properties(element)?;
    let normal = element.find_all(&[["nx", "ny", "nz"]]);
    let uv = element.find_all(&UV_NAMES);
    let color = ColorProperties::find(element);
    let mut vertices = Part::default();
    let mut colors = Vec::new();
    body.for_each_row(element, element.row_count, |row| {
        vertices.positions.push(row.scalars(position));
        if let Some(normal) = normal {
            vertices.normals.push(row.scalars(normal).map(|value| value as f32));
        }
        if let Some(uv) = uv {
            vertices.uvs.push(flip_uv(row.scalars(uv)));
        }
        if let Some(color) = color {
            colors.push(Some(color.read(row)));
        }
    })?;
    vertices.colors = linear_colors(&colors, color.is_some_and(ColorProperties::can_be_fractions));
    Ok(vertices)
}

fn read_faces(body: &mut Body, element: &Element) -> Result<Faces, Problem> {
    let indices = index_property(element)?;
    let uvs = element.find(&["texcoord"]);
    let texture = element.find(&["texnumber"]);
    let color = ColorProperties::find(element);
    let mut faces = Faces::default();
    let mut colors = Vec::new();
    body.for_each_row(element, element.row_count, |row| {
        let corners = row.list(indices);
        faces.corners.extend(corners.iter().map(|&vertex| vertex as i64));
        faces.corner_counts.push(corners.len());
        if let Some(uvs) = uvs {
            faces.corner_uvs.extend(row.list(uvs).as_chunks().0.iter().copied().map(flip_uv));
            // The list may have another length than the face.
            faces.corner_uvs.resize(faces.corners.len(), [0.0; 2]);
        }
        if let Some(texture) = texture {
            faces.textures.push(row.scalar(texture) as usize);
        }
        if let Some(color) = color {
            colors.push(Some(color.read(row)));
        }
    })?;
    faces.colors = linear_colors(&colors, color.is_some_and(ColorProperties::can_be_fractions));
    Ok(faces)
}

/// A negative index ends one strip and starts the next.
fn read_strips(body: &mut Body, element: &Element) -> Result<Faces, Problem> {
    let indices = index_property(element)?;
    let mut corners = Vec::new();
    body.for_each_row(element, element.row_count, |row| {
        for strip in row.list(indices).split(|&vertex| vertex < 0.0) {
            let strip: Vec<u32> = strip.iter().map(|&vertex| vertex as u32).collect();
            corners.extend(strip_triangles(&strip).flatten().map(i64::from));
        }
    })?;
    let corner_counts = vec![3; corners.len() / 3];
    Ok(Faces { corners, corner_counts, ..Faces::default() })
}

fn index_property(element: &Element) -> Result<usize, Problem> {
    element.find(&["vertex_indices", "vertex_index"]).ok_or_else(|| Problem::malformed("its faces list no vertices"))
}

/// PLY counts v upwards from the bottom, and we count it downwards from the top.
fn flip_uv([u, v]: [f64; 2]) -> [f32; 2] {
    [u as f32, 1.0 - v as f32]
}
