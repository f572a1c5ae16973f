//! Primitives under `KHR_draco_mesh_compression`, through the `draco-core` crate.

use std::collections::HashMap;

use draco_core::{DecodeLimits, DecoderBuffer, Mesh, MeshDecoder};
use gltf::json::{Index, Root};

use crate::{Problem, limits};

pub const EXTENSION: &str = "KHR_draco_mesh_compression";

/// For each accessor that a compressed mesh stands in for, its attribute there. The indices have none.
pub type Attributes = HashMap<usize, Option<u32>>;

/// Points those accessors at the view of their mesh.
pub fn link(root: &mut Root) -> Attributes {
    let mut attributes = Attributes::new();
    for primitive in root.meshes.iter().flat_map(|mesh| &mesh.primitives) {
        let Some(own) = primitive.extensions.as_ref().and_then(|all| all.others.get(EXTENSION)) else { continue };
        let id = |name: String| own["attributes"][name].as_u64().map(|id| id as u32);
        let columns =
            primitive.attributes.iter().filter_map(|(name, accessor)| Some((accessor, Some(id(name.to_string())?))));
        for (accessor, id) in columns.chain(primitive.indices.iter().map(|indices| (indices, None))) {
            if let Some(slot) = root.accessors.get_mut(accessor.value()) {
                slot.buffer_view = own["bufferView"].as_u64().map(|view| Index::new(view as u32));
                attributes.insert(accessor.value(), id);
            }
        }
    }
    attributes
}

pub fn decode(packed: &[u8]) -> Result<Mesh, Problem> {
    let most = DecodeLimits::default()
        .with_max_faces(limits::TRIANGLES.most)
        .with_max_decoded_bytes(limits::PACKED_BYTES.most);
    let mut mesh = Mesh::new();
    MeshDecoder::new().decode(&mut DecoderBuffer::new(packed).with_limits(most), &mut mesh).map_err(|error| {
        Problem::new(
            format!("its Draco data cannot be decoded ({error})"),
            "copy it again, or export it with compression off",
        )
    })?;
    Ok(mesh)
}

/// An attribute's values, with so many `lanes` each, or else the indices.
pub fn values(mesh: &Mesh, attribute: Option<u32>, lanes: usize) -> Option<Vec<f64>> {
    let Some(id) = attribute else {
        return Some(mesh.faces().iter().flatten().map(|point| point.0.into()).collect());
    };
    Some(mesh.attribute_by_unique_id(id)?.read_f32s(mesh.num_points(), lanes).into_iter().map(f64::from).collect())
}
