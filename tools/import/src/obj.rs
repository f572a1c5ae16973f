//! Wavefront OBJ with MTL, through `tobj`.

use std::cell::RefCell;
use std::collections::HashMap;
use std::path::Path;
use std::sync::Arc;

use crate::mesh::{opaque, triangulate};
use crate::texture::find_companion;
use crate::{Geometry, Material, Mesh, Notes, Part, Points, Position, Problem, Scan, Texture, without_bom};

pub(crate) fn read(path: &Path, notes: &mut Notes) -> Result<Geometry, Problem> {
    let text = read_text(path)?;
    if !text.lines().any(|line| line.split_ascii_whitespace().next() == Some("f")) {
        return Ok(Geometry::Scan(Scan::from_points(bare_vertices(&text)?)));
    }
    let options = tobj::LoadOptions { ignore_points: true, ignore_lines: true, ..Default::default() };
    let state = RefCell::new((notes, path.to_owned()));
    let (models, materials) = tobj::load_obj_buf(&mut text.as_bytes(), &options, |name| {
        let (notes, library) = &mut *state.borrow_mut();
        *library = find_companion(path, &name.to_string_lossy(), notes);
        let text = read_text(library).map_err(|problem| problem.cause);
        let loaded = text.and_then(|text| tobj::load_mtl_buf(&mut text.as_bytes()).map_err(|error| error.to_string()));
        Ok(loaded.unwrap_or_else(|cause| {
            notes.warnings.push(format!("going on without materials {}: {cause}", name.display()));
            Default::default()
        }))
    })
    .map_err(|error| Problem::malformed(format!("it is not valid OBJ ({error})")))?;

    let (notes, library) = state.into_inner();
    let materials = convert_materials(&materials.unwrap_or_default(), &library, notes);
    let color_scale = color_scale(models.iter().flat_map(|model| &model.mesh.vertex_color));
    let part = |model: &tobj::Model| {
        let material = model.mesh.material_id.and_then(|id| materials.get(id)).cloned().unwrap_or_default();
        Part { material, ..convert_part(&model.mesh, color_scale) }
    };
    Ok(Geometry::Mesh(Mesh { parts: models.iter().map(part).collect() }))
}

/// Decodes UTF-8, or UTF-16 with a byte-order mark, or else Latin-1.
fn read_text(path: &Path) -> Result<String, Problem> {
    let bytes = std::fs::read(path)?;
    let utf16 = |body: &[u8], unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&body.as_chunks().0.iter().map(|&pair| unit(pair)).collect::<Vec<_>>())
    };
    let text = match without_bom(&bytes) {
        [0xFF, 0xFE, body @ ..] => utf16(body, u16::from_le_bytes),
        [0xFE, 0xFF, body @ ..] => utf16(body, u16::from_be_bytes),
        body => str::from_utf8(body).map_or_else(|_| body.iter().map(|&byte| char::from(byte)).collect(), String::from),
    };
    Ok(if text.contains('\n') { text } else { text.replace('\r', "\n") })
}

/// Vertex colours run to 1 in most files, and to 255 in some.
fn color_scale<'a>(mut values: impl Iterator<Item = &'a f64>) -> f64 {
    if values.any(|&value| value > 1.5) { 1.0 } else { 255.0 }
}

fn srgb(color: [f64; 3], scale: f64) -> [u8; 3] {
    color.map(|value| (value * scale).round() as u8)
}

/// `tobj` drops vertices that no face uses, and a file with no faces is a cloud.
fn bare_vertices(text: &str) -> Result<Points, Problem> {
    let (mut positions, mut colors) = (Vec::new(), Vec::new());
    for (index, line) in text.lines().enumerate() {
        let mut words = line.split('#').next().unwrap_or_default().split_ascii_whitespace();
        if words.next() != Some("v") {
            continue;
        }
        match words.map(str::parse).collect::<Result<Vec<f64>, _>>().as_deref() {
            Ok([x, y, z, rest @ ..]) => {
                positions.push([*x, *y, *z]);
                colors.extend(rest.first_chunk::<3>());
            }
            _ => return Err(Problem::malformed(format!("line {} is not a vertex of three numbers", index + 1))),
        }
    }
    if positions.is_empty() {
        return Err(Problem::malformed("it holds no vertices"));
    }
    if colors.len() != positions.len() {
        colors.clear();
    }
    let scale = color_scale(colors.as_flattened().iter());
    Ok(Points { positions, colors: colors.into_iter().map(|color| srgb(color, scale)).collect(), faint: Vec::new() })
}

fn convert_materials(materials: &[tobj::Material], library: &Path, notes: &mut Notes) -> Vec<Material> {
    let mut textures: HashMap<&str, Option<Arc<Texture>>> = HashMap::new();
    let mut converted = Vec::new();
    for material in materials {
        let name = material.diffuse_texture.as_deref().map(without_map_options);
        let texture =
            name.and_then(|name| textures.entry(name).or_insert_with(|| Texture::load(library, name, notes)).clone());
        // Beside a map, exporters write a grey or black Kd that they do not mean as a tint.
        let color = material.diffuse.filter(|_| texture.is_none()).map(|color| opaque(srgb(color, 255.0)));
        converted.push(Material { color, texture, ..Material::default() });
    }
    converted
}

/// Skips options such as `-s 1 1 1` and `-clamp on`, and keeps the spaces in the name after them.
fn without_map_options(statement: &str) -> &str {
    let mut rest = statement.trim();
    let mut in_option = false;
    while let Some((word, tail)) = rest.split_once(char::is_whitespace) {
        let is_value = word.parse::<f64>().is_ok() || matches!(word, "on" | "off");
        if !(word.starts_with('-') || in_option && is_value) {
            break;
        }
        (in_option, rest) = (true, tail.trim_start());
    }
    rest
}

/// OBJ indexes each attribute apart, so every corner of a face becomes a vertex.
fn convert_part(mesh: &tobj::Mesh, color_scale: f64) -> Part {
    fn gather<const N: usize>(values: &[f64], indices: &[u32], corners: usize) -> Vec<[f64; N]> {
        let values = values.as_chunks().0;
        let column: Option<Vec<_>> = indices.iter().map(|&index| values.get(index as usize).copied()).collect();
        column.filter(|column| column.len() == corners).unwrap_or_default()
    }
    let corners = mesh.indices.len();
    let positions: Vec<Position> = gather(&mesh.positions, &mesh.indices, corners);
    let mut triangles = Vec::new();
    let mut first = 0;
    for arity in mesh.face_arities.iter().map(|&arity| arity as usize).chain(std::iter::repeat(3)) {
        let Some(outline) = positions.get(first..first + arity) else { break };
        triangles
            .extend(triangulate(outline).into_iter().map(|triangle| triangle.map(|corner| (first + corner) as u32)));
        first += arity;
    }
    let all_colored = mesh.vertex_color.len() == mesh.positions.len();
    let colors = if all_colored { gather(&mesh.vertex_color, &mesh.indices, corners) } else { Vec::new() };
    Part {
        positions,
        normals: gather(&mesh.normals, &mesh.normal_indices, corners)
            .into_iter()
            .map(|n| n.map(|v| v as f32))
            .collect(),
        uvs: gather(&mesh.texcoords, &mesh.texcoord_indices, corners)
            .into_iter()
            .map(|[u, v]| [u as f32, 1.0 - v as f32])
            .collect(),
        colors: colors.into_iter().map(|color| opaque(srgb(color, color_scale))).collect(),
        triangles,
        material: Material::default(),
    }
}
