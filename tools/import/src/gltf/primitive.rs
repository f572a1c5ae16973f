//! One glTF primitive as placed triangles.

use gltf::mesh::{Mode, Semantic};
use gltf::{Node, Primitive};
use nalgebra::{Matrix4, Point2, Point3, Vector3};

use super::accessor::{ALL_ROWS, Rows, column};
use super::materials::Mapping;
use crate::mesh::unroll_strip;
use crate::{Part, Problem};

/// Points and lines give a part with no triangles.
pub fn read(
    primitive: &Primitive,
    node: &Node,
    world_from_node: &[Matrix4<f64>],
    rows: &Rows,
    mapping: Mapping,
) -> Result<Part, Problem> {
    let mut positions: Vec<[f64; 3]> = column(primitive.get(&Semantic::Positions), rows)?;
    let indices = || match primitive.indices() {
        None => Ok((0..positions.len() as u32).collect()),
        indices => {
            column(indices, rows).map(|indices| indices.into_iter().map(|[index]| index as u32).collect::<Vec<_>>())
        }
    };
    let fan =
        |indices: Vec<u32>| (2..indices.len()).map(|last| [indices[0], indices[last - 1], indices[last]]).collect();
    let mut triangles: Vec<[u32; 3]> = match primitive.mode() {
        Mode::Triangles => indices()?.as_chunks().0.to_vec(),
        Mode::TriangleStrip => unroll_strip(&indices()?).collect(),
        Mode::TriangleFan => fan(indices()?),
        _ => Vec::new(),
    };
    let morph_weights = node.weights().or(node.mesh().and_then(|mesh| mesh.weights())).unwrap_or_default();
    for (target, &weight) in primitive.morph_targets().zip(morph_weights).filter(|(_, weight)| **weight != 0.0) {
        for (position, shift) in positions.iter_mut().zip(column::<3>(target.positions(), rows)?) {
            *position = (Vector3::from(*position) + Vector3::from(shift) * f64::from(weight)).into();
        }
    }

    let skinned = skin_transforms(primitive, node, world_from_node, rows)?;
    let world_from_vertex = |vertex: usize| skinned.get(vertex).unwrap_or(&world_from_node[node.index()]);
    if world_from_vertex(0).determinant() < 0.0 {
        triangles.iter_mut().for_each(|triangle| triangle.swap(1, 2));
    }
    let place_normal = |(vertex, normal): (usize, [f64; 3])| {
        let inverse = world_from_vertex(vertex).fixed_view::<3, 3>(0, 0).try_inverse().unwrap_or_default();
        (inverse.transpose() * Vector3::from(normal)).normalize().cast::<f32>().into()
    };
    let place = |(vertex, position): (usize, [f64; 3])| {
        world_from_vertex(vertex).transform_point(&Point3::from(position)).into()
    };
    let map = |uv: [f64; 2]| mapping.transform.transform_point(&Point2::from(uv).cast()).into();
    Ok(Part {
        names: Vec::new(),
        positions: positions.into_iter().enumerate().map(place).collect(),
        normals: column(primitive.get(&Semantic::Normals), rows)?.into_iter().enumerate().map(place_normal).collect(),
        uvs: column(primitive.get(&Semantic::TexCoords(mapping.set)), rows)?.into_iter().map(map).collect(),
        colors: column(primitive.get(&Semantic::Colors(0)), rows)?.into_iter().map(|c| c.map(|v| v as f32)).collect(),
        triangles,
        material: Default::default(),
    })
}

/// Each vertex's blend of its joints, which replaces the node's transform. Empty without a skin.
fn skin_transforms(
    primitive: &Primitive,
    node: &Node,
    world_from_node: &[Matrix4<f64>],
    rows: &Rows,
) -> Result<Vec<Matrix4<f64>>, Problem> {
    let Some(skin) = node.skin() else { return Ok(Vec::new()) };
    let binds = column::<16>(skin.inverse_bind_matrices(), &Rows { range: ALL_ROWS, ..*rows })?;
    let bind = |joint: usize| binds.get(joint).map_or_else(Matrix4::identity, |bind| Matrix4::from_column_slice(bind));
    let joints: Vec<_> =
        skin.joints().enumerate().map(|(joint, node)| world_from_node[node.index()] * bind(joint)).collect();
    let mut sums: Vec<(Matrix4<f64>, f64)> = Vec::new();
    for set in (0..).take_while(|&set| primitive.get(&Semantic::Joints(set)).is_some()) {
        let numbers = column::<4>(primitive.get(&Semantic::Joints(set)), rows)?;
        let weights = column::<4>(primitive.get(&Semantic::Weights(set)), rows)?;
        sums.resize(numbers.len().min(weights.len()), Default::default());
        for ((sum, total), (numbers, weights)) in sums.iter_mut().zip(numbers.into_iter().zip(weights)) {
            for (joint, weight) in numbers.into_iter().zip(weights) {
                *sum += joints.get(joint as usize).map_or_else(Matrix4::zeros, |joint| joint * weight);
                *total += weight;
            }
        }
    }
    Ok(sums.into_iter().map(|(sum, total)| sum / total).collect())
}
