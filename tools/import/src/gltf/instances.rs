//! `EXT_mesh_gpu_instancing`: each copy of a node's mesh becomes a child of the node.

use gltf::Document;
use gltf::json::{self, Index, scene::UnitQuaternion};

use super::accessor::{Rows, column};
use crate::{Problem, limits};

pub const EXTENSION: &str = "EXT_mesh_gpu_instancing";

pub fn as_nodes(document: Document, rows: &Rows) -> Result<Document, Problem> {
    let mut copies = Vec::new();
    for (node, own) in document.nodes().zip(&document.as_json().nodes) {
        let Some(attributes) = node.extension_value(EXTENSION).map(|extension| &extension["attributes"]) else {
            continue;
        };
        let accessor = |name: &str| document.accessors().nth(attributes[name].as_u64()? as usize);
        let count = ["TRANSLATION", "ROTATION", "SCALE"].iter().filter_map(|name| Some(accessor(name)?.count())).max();
        limits::PARTS.check(count.unwrap_or(0).saturating_add(copies.len()))?;
        let [shifts, scales] = [column::<3>(accessor("TRANSLATION"), rows)?, column(accessor("SCALE"), rows)?];
        let turns = column::<4>(accessor("ROTATION"), rows)?;
        let copy = |copy: usize| json::Node {
            translation: shifts.get(copy).map(|shift| shift.map(|value| value as f32)),
            rotation: turns.get(copy).map(|turn| UnitQuaternion(turn.map(|value| value as f32))),
            scale: scales.get(copy).map(|scale| scale.map(|value| value as f32)),
            mesh: own.mesh,
            name: own.name.clone(),
            weights: own.weights.clone(),
            ..json::Node::default()
        };
        copies.extend((0..count.unwrap_or(0)).map(|number| (node.index(), copy(number))));
    }
    let mut root = document.into_json();
    for (parent, copy) in copies {
        let child = Index::push(&mut root.nodes, copy);
        root.nodes[parent].mesh = None;
        root.nodes[parent].children.get_or_insert_default().push(child);
    }
    Ok(Document::from_json_without_validation(root))
}
