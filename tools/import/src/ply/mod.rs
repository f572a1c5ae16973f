//! PLY: meshes, clouds, and Gaussian splats taken as coloured points.

mod body;
mod cloud;
mod splats;

use std::path::Path;

use crate::faces::Faces;
use crate::mesh::unroll_strip;
use crate::{Geometry, MORE_THAN_LISTED, Mesh, Notes, Part, Problem, Texture, paint};
use body::{Body, Element, Header, Row};

pub(crate) use cloud::Cloud;

pub(crate) fn read(path: &Path, notes: &mut Notes) -> Result<Geometry, Problem> {
    let (header, body) = body::open(path)?;
    let has_faces = header.elements.iter().any(|e| matches!(e.name.as_str(), "face" | "tristrips") && e.count > 0);
    if has_faces { read_mesh(path, &header, body, notes) } else { cloud::open(path, &header, body, notes) }
}

/// Where an element keeps its colour.
#[derive(Clone, Copy)]
enum ColorColumns {
    /// With whether they can hold fractions.
    Channels([usize; 3], bool),
    Harmonics([usize; 3]),
    Packed(usize),
}

impl ColorColumns {
    fn find(element: &Element) -> Option<Self> {
        let names = [["red", "green", "blue"], ["diffuse_red", "diffuse_green", "diffuse_blue"], ["r", "g", "b"]];
        let is_float = |property: usize| element.properties[property].scalar.is_float();
        (element.find_all(&names).map(|channels| Self::Channels(channels, is_float(channels[0]))))
            .or(element.find_all(&[splats::HARMONICS]).map(Self::Harmonics))
            .or(element.find(&["rgb", "rgba"]).filter(|&own| !is_float(own)).map(Self::Packed))
    }

    fn have_fractions(columns: Option<Self>) -> bool {
        matches!(columns, Some(Self::Channels(_, true)))
    }

    fn of(self, row: &Row) -> [f32; 3] {
        match self {
            Self::Channels(channels, _) => row.scalars(channels).map(|value| value as f32),
            Self::Harmonics(harmonics) => splats::color(row.scalars(harmonics)),
            Self::Packed(at) => paint::unpack_color(row.scalars([at])[0] as i64 as u32),
        }
    }

    /// Converts all the colours of an element at once.
    fn linear(columns: Option<Self>, colors: &[Option<[f32; 3]>]) -> Vec<[f32; 4]> {
        paint::linear(colors, Self::have_fractions(columns))
    }
}

fn position_columns(vertex: &Element) -> Result<[usize; 3], Problem> {
    vertex.find_all(&[["x", "y", "z"]]).ok_or_else(|| Problem::malformed("its vertices have no x, y and z"))
}

fn for_each_row(body: &mut Body, element: &Element, count: usize, mut visit: impl FnMut(&Row)) -> Result<(), Problem> {
    let mut row = Row::default();
    (0..count).try_for_each(|_| body.read_row(element, &mut row).map(|()| visit(&row)))
}

fn read_vertices(body: &mut Body, element: &Element) -> Result<Part, Problem> {
    let position = position_columns(element)?;
    let normal = element.find_all(&[["nx", "ny", "nz"]]);
    let uv = element.find_all(&[["s", "t"], ["u", "v"], ["texture_u", "texture_v"], ["texture_s", "texture_t"]]);
    let color = ColorColumns::find(element);
    let (mut part, mut colors) = (Part::default(), Vec::new());
    for_each_row(body, element, element.count, |row| {
        part.positions.push(row.scalars(position));
        part.normals.extend(normal.map(|normal| row.scalars(normal).map(|v| v as f32)));
        part.uvs.extend(uv.map(|uv| from_top_left(&row.scalars(uv))));
        colors.extend(color.map(|color| Some(color.of(row))));
    })?;
    part.colors = ColorColumns::linear(color, &colors);
    Ok(part)
}

fn from_top_left(&[u, v]: &[f64; 2]) -> [f32; 2] {
    [u as f32, 1.0 - v as f32]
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
        colors.extend(color.map(|color| Some(color.of(row))));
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
    notes.warnings.extend(body.has_more()?.then(|| MORE_THAN_LISTED.into()));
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
        faces.assemble(&vertices, &mut by_texture)?;
        parts.extend(by_texture);
    }
    Ok(Geometry::Mesh(Mesh { parts }))
}
