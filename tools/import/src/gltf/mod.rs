//! glTF and GLB, through the `gltf` crate: the default scene, in its default pose, and what moves it.

mod buffers;
mod materials;
mod primitive;
mod rig;

use std::path::Path;

use gltf::mesh::{Mode, Semantic};
use gltf::{Document, Gltf, Node, Primitive};
use impasto_formats::color::srgb_from_linear;
use nalgebra::Matrix4;

use crate::scan::{Format, PIECE_POINTS, Piece};
use crate::{Geometry, Mesh, Notes, Part, Points, Problem, Scan, Up, without_bom};
use buffers::Buffers;
use materials::{Mapping, Materials};
use primitive::{ALL_ROWS, Rows};

/// Extensions that change geometry or base colour, and that we honour.
const UNDERSTOOD: [&str; 4] =
    ["KHR_mesh_quantization", "KHR_texture_transform", "EXT_texture_webp", "KHR_lights_punctual"];

pub(crate) fn read(path: &Path, notes: &mut Notes) -> Result<Geometry, Problem> {
    (notes.up, notes.faces_z) = (Some(Up::Y), true);
    let (document, buffers) = open(path, notes)?;
    let (document, shrunk) = rig::at_full_size(document, &Rows { buffers: &buffers, range: ALL_ROWS });
    let (nodes, world_from_node) = place_nodes(&document)?;
    let is_surface = |(_, primitive): &(_, Primitive)| {
        matches!(primitive.mode(), Mode::Triangles | Mode::TriangleStrip | Mode::TriangleFan)
    };
    let (surfaces, loose): (Vec<_>, Vec<_>) = primitives(&nodes).partition(is_surface);
    if surfaces.is_empty() && !loose.is_empty() {
        let mut count = 0;
        for (node, primitive) in &loose {
            // Reading the last vertex shows that the count is true.
            let last = vertex_count(primitive).saturating_sub(1);
            let rows = Rows { buffers: &buffers, range: last..last + 1 };
            count += last + primitive::read(primitive, node, &world_from_node, &rows, Mapping::PLAIN)?.positions.len();
        }
        let has_color = loose.iter().all(|(_, primitive)| primitive.get(&Semantic::Colors(0)).is_some());
        return Ok(Geometry::Scan(Scan::new(path, Format::Gltf, Piece::cut(count as u64, PIECE_POINTS), has_color)));
    }
    if !loose.is_empty() {
        notes.warnings.push("leaving out its points and lines, beside its triangles".into());
    }
    let (mut materials, mut mesh) = (Materials::new(path, &document, &buffers), Mesh::default());
    let (rows, mut moving) = (Rows { buffers: &buffers, range: ALL_ROWS }, Vec::new());
    for (node, primitive) in surfaces {
        let (material, mapping) = materials.convert(&primitive.material(), notes);
        let names = [node.name(), node.mesh().and_then(|mesh| mesh.name()), primitive.material().name()];
        let names = names.into_iter().flatten().map(String::from).collect();
        let part = Part { material, names, ..primitive::read(&primitive, node, &world_from_node, &rows, mapping)? };
        if !part.triangles.is_empty() {
            moving.extend(document.animations().next().map(|_| (node, primitive, part.triangles.clone())));
            mesh.parts.push(part);
        }
    }
    match rig::read(&document, &nodes, moving, &shrunk, &rows) {
        Ok(rig) => notes.rig = rig,
        Err(cause) => notes.warnings.push(format!("leaving out its animation, since {cause}")),
    }
    Ok(Geometry::Mesh(mesh))
}

/// A piece starts at the number of a vertex, counted through the whole scene.
pub(crate) fn read_piece(path: &Path, piece: Piece, has_color: bool) -> Result<Points, Problem> {
    let (document, buffers) = open(path, &mut Notes::default())?;
    let (nodes, world_from_node) = place_nodes(&document)?;
    let (mut points, mut range) = (Points::default(), piece.start as usize..(piece.start + piece.count) as usize);
    for (node, primitive) in primitives(&nodes) {
        let count = vertex_count(&primitive);
        if range.start < count.min(range.end) {
            let rows = Rows { buffers: &buffers, range: range.clone() };
            let part = primitive::read(&primitive, node, &world_from_node, &rows, Mapping::PLAIN)?;
            if has_color && part.colors.len() != part.positions.len() {
                return Err(Problem::malformed("its points and their colours differ in number"));
            }
            let colors = part.colors.iter().filter(|_| has_color);
            points.colors.extend(colors.map(|&[r, g, b, _]| srgb_from_linear([r, g, b])));
            points.positions.extend(part.positions);
        }
        range = range.start.saturating_sub(count)..range.end.saturating_sub(count);
    }
    Ok(points)
}

fn primitives<'a>(nodes: &'a [Node<'a>]) -> impl Iterator<Item = (&'a Node<'a>, Primitive<'a>)> {
    let of_node = |node: &Node<'a>| node.mesh().into_iter().flat_map(|mesh| mesh.primitives());
    nodes.iter().flat_map(move |node| of_node(node).map(move |primitive| (node, primitive)))
}

fn vertex_count(primitive: &Primitive) -> usize {
    primitive.get(&Semantic::Positions).map_or(0, |accessor| accessor.count())
}

fn open(path: &Path, notes: &mut Notes) -> Result<(Document, Buffers), Problem> {
    let (json, chunk) = buffers::unpack(path)?;
    let document = parse(without_bom(&json))?;
    let buffers = Buffers::open(path, &document, chunk, notes)?;
    Ok((document, buffers))
}

fn parse(json: &[u8]) -> Result<Document, Problem> {
    let invalid = |error: gltf::Error| Problem::malformed(format!("it is not valid glTF ({error})"));
    let json = rig::without_pointers(json);
    let Gltf { document, .. } = Gltf::from_slice_without_validation(&json).map_err(invalid)?;
    let mut json = document.into_json();
    // The crate refuses every required extension that it lacks, even those that only affect gloss.
    for name in std::mem::take(&mut json.extensions_required) {
        if !UNDERSTOOD.contains(&name.as_str()) && !name.starts_with("KHR_materials_") {
            let remedy = "export it again with compression off, or convert it with `gltf-transform copy`";
            return Err(Problem::new(format!("it needs the extension {name}, which Impasto cannot decode"), remedy));
        }
    }
    // The crate's own validation indexes these without a check.
    let mut attributes = json.meshes.iter().flat_map(|mesh| &mesh.primitives).flat_map(|p| p.attributes.values());
    if attributes.any(|accessor| accessor.value() >= json.accessors.len()) {
        return Err(Problem::malformed("a mesh names an accessor that is not there"));
    }
    Document::from_json(json).map_err(invalid)
}

/// The scene's nodes, and the transform of every node by its index.
fn place_nodes(document: &Document) -> Result<(Vec<Node<'_>>, Vec<Matrix4<f64>>), Problem> {
    let mut world_from_node = vec![Matrix4::identity(); document.nodes().len()];
    let roots: Vec<Node> = match document.default_scene().or_else(|| document.scenes().next()) {
        Some(scene) => scene.nodes().collect(),
        None => {
            let children: std::collections::HashSet<_> =
                document.nodes().flat_map(|n| n.children()).map(|n| n.index()).collect();
            document.nodes().filter(|node| !children.contains(&node.index())).collect()
        }
    };
    let mut pending: Vec<_> = roots.into_iter().map(|node| (node, Matrix4::identity())).collect();
    let mut nodes = Vec::new();
    while let Some((node, world_from_parent)) = pending.pop() {
        if nodes.len() == world_from_node.len() {
            return Err(Problem::malformed("its nodes form a loop"));
        }
        let transform = world_from_parent * Matrix4::from(node.transform().matrix()).cast::<f64>();
        world_from_node[node.index()] = transform;
        pending.extend(node.children().map(|child| (child, transform)));
        nodes.push(node);
    }
    Ok((nodes, world_from_node))
}
