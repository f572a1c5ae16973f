//! glTF and GLB, through the `gltf` crate: the default scene, in its default pose.

mod materials;
mod primitive;

use std::path::Path;

use base64::Engine;
use gltf::{Document, Gltf, Node};
use impasto_formats::color::srgb_from_linear;
use nalgebra::Matrix4;

use crate::texture::find_companion;
use crate::{Geometry, Mesh, Notes, Part, Points, Problem, Scan, Up, without_bom};
use materials::Materials;

/// Extensions that change geometry or base colour, and that we honour.
const UNDERSTOOD: [&str; 4] =
    ["KHR_mesh_quantization", "KHR_texture_transform", "EXT_texture_webp", "KHR_lights_punctual"];

pub(crate) fn read(path: &Path, notes: &mut Notes) -> Result<Geometry, Problem> {
    (notes.up, notes.faces_z) = (Some(Up::Y), true);
    let (document, mut blob) = parse(without_bom(&std::fs::read(path)?))?;
    let mut buffers = Vec::new();
    for buffer in document.buffers() {
        buffers.push(match buffer.source() {
            gltf::buffer::Source::Bin => blob.take().ok_or_else(Problem::truncated)?,
            gltf::buffer::Source::Uri(uri) => fetch(path, uri, notes).map_err(|cause| {
                Problem::new(format!("its buffer cannot be read: {cause}"), "keep the .bin file beside the .gltf")
            })?,
        });
    }
    let (nodes, world_from_node) = place_nodes(&document)?;
    let mut materials = Materials::new(path, &document, &buffers);
    let (mut mesh, mut loose) = (Mesh::default(), Vec::new());
    for node in &nodes {
        for primitive in node.mesh().iter().flat_map(gltf::Mesh::primitives) {
            let (material, mapping) = materials.convert(&primitive.material(), notes);
            let part = primitive::read(&primitive, node, &world_from_node, &buffers, mapping)?;
            if part.triangles.is_empty() { &mut loose } else { &mut mesh.parts }.push(Part { material, ..part });
        }
    }
    if mesh.parts.is_empty() && !loose.is_empty() {
        return Ok(Geometry::Scan(Scan::from_points(cloud_of(loose))));
    }
    if !loose.is_empty() {
        notes.warnings.push("leaving out its points and lines, beside its triangles".into());
    }
    Ok(Geometry::Mesh(mesh))
}

fn cloud_of(parts: Vec<Part>) -> Points {
    let has_color = parts.iter().all(|part| part.colors.len() == part.positions.len());
    let colors = parts
        .iter()
        .filter(|_| has_color)
        .flat_map(|part| &part.colors)
        .map(|&[r, g, b, _]| srgb_from_linear([r, g, b]));
    Points {
        colors: colors.collect(),
        positions: parts.into_iter().flat_map(|part| part.positions).collect(),
        faint: Vec::new(),
    }
}

fn parse(bytes: &[u8]) -> Result<(Document, Option<Vec<u8>>), Problem> {
    let invalid = |error: gltf::Error| Problem::malformed(format!("it is not valid glTF ({error})"));
    if let Some([b'g', b'l', b'T', b'F', _, _, _, _, len @ ..]) = bytes.first_chunk::<12>()
        && !(12..=bytes.len()).contains(&(u32::from_le_bytes(*len) as usize))
    {
        return Err(Problem::truncated());
    }
    let Gltf { document, blob } = Gltf::from_slice_without_validation(bytes).map_err(invalid)?;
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
    Ok((Document::from_json(json).map_err(invalid)?, blob))
}

/// The bytes of a data URI, or of a file named relative to the model.
fn fetch(model: &Path, uri: &str, notes: &mut Notes) -> Result<Vec<u8>, String> {
    if let Some((_, data)) = uri.strip_prefix("data:").and_then(|rest| rest.split_once(',')) {
        return base64::prelude::BASE64_STANDARD.decode(data).map_err(|error| error.to_string());
    }
    let name = percent_encoding::percent_decode_str(uri).decode_utf8_lossy();
    std::fs::read(find_companion(model, &name, notes)).map_err(|error| format!("{name}: {error}"))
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
