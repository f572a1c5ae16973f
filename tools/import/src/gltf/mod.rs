//! glTF and GLB, through the `gltf` crate: the default scene, in its default pose, and what moves it.

mod accessor;
mod buffers;
mod draco;
mod instances;
mod materials;
mod meshopt;
mod primitive;
mod rig;

use std::path::Path;

use gltf::json::Value;
use gltf::mesh::{Mode, Semantic};
use gltf::{Document, Gltf, Node, Primitive};
use impasto_formats::color::srgb_from_linear;
use nalgebra::{Matrix4, Vector3};

use crate::paint::Sample;
use crate::scan::{Format, Piece, Survey};
use crate::text::shown;
use crate::{Geometry, Mesh, Notes, Part, Problem, Up, limits};
use accessor::{ALL_ROWS, Rows};
use buffers::Buffers;
use materials::{Mapping, Materials};

/// The extensions that a file may require, beside those of materials. All but lights are honoured.
const UNDERSTOOD: [&str; 8] = [
    "KHR_mesh_quantization",
    "KHR_texture_transform",
    "EXT_texture_webp",
    "KHR_lights_punctual",
    draco::EXTENSION,
    instances::EXTENSION,
    meshopt::EXTENSIONS[0],
    meshopt::EXTENSIONS[1],
];

pub(crate) fn read(path: &Path, notes: &mut Notes) -> Result<Geometry, Problem> {
    (notes.up, notes.faces_z) = (Some(Up::Y), true);
    let (document, buffers, shifts) = open(path, notes)?;
    let (document, shrunk) = rig::at_full_size(document, &Rows { buffers: &buffers, range: ALL_ROWS });
    let (nodes, world_from_node) = place_nodes(&document, &shifts)?;
    let is_surface = |(_, primitive): &(_, Primitive)| {
        matches!(primitive.mode(), Mode::Triangles | Mode::TriangleStrip | Mode::TriangleFan)
    };
    limits::PARTS.check(nodes.iter().filter_map(Node::mesh).map(|mesh| mesh.primitives().len()).sum::<usize>())?;
    let (surfaces, loose): (Vec<_>, Vec<_>) = primitives(&nodes).partition(is_surface);
    if surfaces.is_empty() && !loose.is_empty() {
        let mut count = 0;
        for (node, primitive) in &loose {
            // Reading the last vertex shows that the count is true.
            let last = vertex_count(primitive).saturating_sub(1);
            let rows = Rows { buffers: &buffers, range: last..last + 1 };
            let part = primitive::read(primitive, node, &world_from_node, &rows, Mapping::PLAIN)?;
            if part.positions.is_empty() && last > 0 {
                return Err(Problem::truncated());
            }
            count += (last + part.positions.len()) as u64;
        }
        return Survey::of(Format::Gltf, count, false)?.finish(path, notes);
    }
    // Instances multiply what a small file holds.
    let corners = |own: &Primitive| own.indices().map_or(vertex_count(own), |indices| indices.count()) as u128;
    let triangles = surfaces.iter().map(|(_, own)| corners(own) / if own.mode() == Mode::Triangles { 3 } else { 1 });
    limits::TRIANGLES.check(triangles.sum::<u128>())?;
    limits::VERTICES.check(surfaces.iter().map(|(_, own)| vertex_count(own) as u128).sum::<u128>())?;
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
pub(crate) fn read_piece(path: &Path, piece: Piece, mut visit: impl FnMut(Sample)) -> Result<(), Problem> {
    let (document, buffers, shifts) = open(path, &mut Notes::default())?;
    let (nodes, world_from_node) = place_nodes(&document, &shifts)?;
    let mut range = piece.start as usize..(piece.start + piece.count) as usize;
    for (node, primitive) in primitives(&nodes) {
        let count = vertex_count(&primitive);
        if range.start < count.min(range.end) {
            let rows = Rows { buffers: &buffers, range: range.clone() };
            let part = primitive::read(&primitive, node, &world_from_node, &rows, Mapping::PLAIN)?;
            for (index, position) in part.positions.into_iter().enumerate() {
                let color = part.colors.get(index).map(|&[r, g, b, _]| srgb_from_linear([r, g, b]).map(f32::from));
                visit(Sample { position, color, ..Sample::default() });
            }
        }
        range = range.start.saturating_sub(count)..range.end.saturating_sub(count);
    }
    Ok(())
}

fn primitives<'a>(nodes: &'a [Node<'a>]) -> impl Iterator<Item = (&'a Node<'a>, Primitive<'a>)> {
    let of_node = |node: &Node<'a>| node.mesh().into_iter().flat_map(|mesh| mesh.primitives());
    nodes.iter().flat_map(move |node| of_node(node).map(move |primitive| (node, primitive)))
}

fn vertex_count(primitive: &Primitive) -> usize {
    primitive.get(&Semantic::Positions).map_or(0, |accessor| accessor.count())
}

fn open(path: &Path, notes: &mut Notes) -> Result<(Document, Buffers, Shifts), Problem> {
    let (json, chunk) = buffers::unpack(path)?;
    let json = impasto_formats::text::decode(&json);
    let (document, draco) = parse(json.as_bytes())?;
    let (shifts, buffers) = (far_shifts(&document, &json), Buffers::open(path, &document, chunk, draco, notes)?);
    Ok((instances::as_nodes(document, &Rows { buffers: &buffers, range: ALL_ROWS })?, buffers, shifts))
}

/// The translations of nodes, by their numbers.
type Shifts = Vec<Option<Vector3<f64>>>;

/// The crate reads 32 bits, which would put a tile on a map up to half a metre off. Empty if no node is far.
fn far_shifts(document: &Document, json: &str) -> Shifts {
    let is_far = |node: Node| node.transform().matrix()[3].iter().any(|value| value.abs() > 1e4);
    let root: Option<Value> =
        document.nodes().any(is_far).then(|| gltf::json::deserialize::from_str(json).ok()).flatten();
    let shift = |node: &Value| {
        let (numbers, first) = node.get("matrix").map_or((&node["translation"], 0), |matrix| (matrix, 12));
        Some(Vector3::new(numbers[first].as_f64()?, numbers[first + 1].as_f64()?, numbers[first + 2].as_f64()?))
    };
    root.iter().filter_map(|root| root["nodes"].as_array()).flatten().map(shift).collect()
}

fn parse(json: &[u8]) -> Result<(Document, draco::Attributes), Problem> {
    let invalid = |error: gltf::Error| Problem::malformed(format!("it is not valid glTF ({error})"));
    let json = rig::without_pointers(json);
    let Gltf { document, .. } = Gltf::from_slice_without_validation(&json).map_err(invalid)?;
    let mut json = document.into_json();
    // The crate refuses every required extension that it lacks, even those that only affect gloss.
    for name in std::mem::take(&mut json.extensions_required) {
        if !UNDERSTOOD.contains(&name.as_str()) && !name.starts_with("KHR_materials_") {
            let remedy = match name.as_str() {
                "KHR_texture_basisu" => "export it with PNG or JPEG textures, or run `gltf-transform ktxdecompress`",
                own if own.contains("texture") => "export it with PNG or JPEG textures",
                _ => "export it again with that extension off, or import it into Blender and export it as GLB",
            };
            let cause = format!("it needs the extension {}, which Impasto cannot decode", shown(&name));
            return Err(Problem::new(cause, remedy));
        }
    }
    // The crate's own validation indexes these without a check.
    let mut attributes = json.meshes.iter().flat_map(|mesh| &mesh.primitives).flat_map(|p| p.attributes.values());
    if attributes.any(|accessor| accessor.value() >= json.accessors.len()) {
        return Err(Problem::malformed("a mesh names an accessor that is not there"));
    }
    if !json.asset.version.starts_with('2') {
        return Err(Problem::new(format!("it is glTF {}", shown(&json.asset.version)), "export it as glTF 2"));
    }
    // The crate also insists on bounds, which some exporters leave out and which nothing here reads.
    json.accessors.iter_mut().for_each(|own| (own.min, own.max) = (Some([0; 3].into()), Some([0; 3].into())));
    let draco = draco::link(&mut json);
    Ok((Document::from_json(json).map_err(invalid)?, draco))
}

/// The scene's nodes, and the transform of every node by its index.
fn place_nodes<'a>(document: &'a Document, shifts: &Shifts) -> Result<(Vec<Node<'a>>, Vec<Matrix4<f64>>), Problem> {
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
    let (mut nodes, mut is_placed) = (Vec::new(), vec![false; world_from_node.len()]);
    while let Some((node, world_from_parent)) = pending.pop() {
        if std::mem::replace(&mut is_placed[node.index()], true) {
            return Err(Problem::malformed("its nodes form a loop, or one has two parents"));
        }
        let mut parent_from_node = Matrix4::from(node.transform().matrix()).cast::<f64>();
        if let Some(Some(shift)) = shifts.get(node.index()) {
            parent_from_node.set_column(3, &shift.push(1.0));
        }
        let transform = world_from_parent * parent_from_node;
        world_from_node[node.index()] = transform;
        pending.extend(node.children().map(|child| (child, transform)));
        nodes.push(node);
    }
    Ok((nodes, world_from_node))
}
