//! `EXT_mesh_gpu_instancing`: each instance of a node's mesh becomes a child of the node.

use gltf::Document;
use gltf::json::{self, Index, scene::UnitQuaternion};

use super::accessor::AccessorReader;
use crate::error::Problem;
use crate::limits;

pub const EXTENSION: &str = "EXT_mesh_gpu_instancing";

pub fn expand_instances(document: Document, reader: &AccessorReader) -> Result<Document, Problem> {
    // Each instance, with the index of its parent.
    let mut instances = Vec::new();
    for (node, json_node) in document.nodes().zip(&document.as_json().nodes) {
        let Some(extension) = node.extension_value(EXTENSION) else { continue };
        let accessor = |name: &str| document.accessors().nth(extension["attributes"][name].as_u64()? as usize);
        let accessors = ["TRANSLATION", "ROTATION", "SCALE"].map(accessor);
        let count = accessors.iter().flatten().map(|accessor| accessor.count()).max().unwrap_or(0);
        limits::PARTS.check(count.saturating_add(instances.len()))?;

        let [translations, rotations, scales] = accessors;
        let translations = reader.read_f32(translations)?;
        let scales = reader.read_f32(scales)?;
        let rotations = reader.read_f32(rotations)?;
        for index in 0..count {
            let instance = json::Node {
                translation: translations.get(index).copied(),
                rotation: rotations.get(index).copied().map(UnitQuaternion),
                scale: scales.get(index).copied(),
                mesh: json_node.mesh,
                name: json_node.name.clone(),
                weights: json_node.weights.clone(),
                ..json::Node::default()
            };
            instances.push((node.index(), instance));
        }
    }

    let mut root = document.into_json();
    for (parent, instance) in instances {
        let child = Index::push(&mut root.nodes, instance);
        root.nodes[parent].mesh = None;
        root.nodes[parent].children.get_or_insert_default().push(child);
    }
    Ok(Document::from_json_without_validation(root))
}
