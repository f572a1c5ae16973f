//! Primitives under `KHR_draco_mesh_compression`, through the `draco-core` crate.

use std::collections::HashMap;

use draco_core::{DecodeLimits, DecoderBuffer, Mesh, MeshDecoder};
use gltf::json::{Index, Root};

use crate::error::Problem;
use crate::limits;

pub const EXTENSION: &str = "KHR_draco_mesh_compression";

/// The part of a compressed mesh that holds an accessor's values.
#[derive(Clone, Copy)]
pub enum Content {
    Indices,
    Attribute { unique_id: u32 },
}

/// The accessors whose values are in a compressed mesh, by their indices.
pub type Accessors = HashMap<usize, Content>;

/// Finds the accessors of compressed primitives, and points each at the buffer view that holds its mesh.
pub fn link_accessors(root: &mut Root) -> Accessors {
    let mut linked = Accessors::new();
    for primitive in root.meshes.iter().flat_map(|mesh| &mesh.primitives) {
        let Some(extension) = primitive.extensions.as_ref().and_then(|all| all.others.get(EXTENSION)) else { continue };
        let view = extension["bufferView"].as_u64().map(|view| Index::new(view as u32));
        let mut link = |index: usize, content: Content| {
            if let Some(accessor) = root.accessors.get_mut(index) {
                accessor.buffer_view = view;
                linked.insert(index, content);
            }
        };
        for (semantic, accessor) in &primitive.attributes {
            if let Some(unique_id) = extension["attributes"][semantic.to_string()].as_u64() {
                link(accessor.value(), Content::Attribute { unique_id: unique_id as u32 });
            }
        }
        if let Some(accessor) = primitive.indices {
            link(accessor.value(), Content::Indices);
        }
    }
    linked
}

pub fn decode(compressed: &[u8]) -> Result<Mesh, Problem> {
    let decode_limits = DecodeLimits::default()
        .with_max_faces(limits::TRIANGLES.max)
        .with_max_decoded_bytes(limits::DECOMPRESSED_BYTES.max);
    let mut input = DecoderBuffer::new(compressed).with_limits(decode_limits);
    let mut mesh = Mesh::new();
    if let Err(error) = MeshDecoder::new().decode(&mut input, &mut mesh) {
        let cause = format!("its Draco data cannot be decoded ({error})");
        return Err(Problem::new(cause, "copy it again, or export it with compression off"));
    }
    Ok(mesh)
}

/// The indices of a mesh, or an attribute with `components` values for each vertex. `None` if the mesh lacks it.
pub fn values(mesh: &Mesh, content: Content, components: usize) -> Option<Vec<f64>> {
    match content {
        Content::Indices => Some(mesh.faces().iter().flatten().map(|point| point.0.into()).collect()),
        Content::Attribute { unique_id } => {
            let values = mesh.attribute_by_unique_id(unique_id)?.read_f32s(mesh.num_points(), components);
            Some(values.into_iter().map(f64::from).collect())
        }
    }
}
