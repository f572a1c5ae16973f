//! Reads one glTF primitive into world space, in its default pose.

use gltf::mesh::{Mode, Semantic};
use gltf::{Primitive, Skin};
use nalgebra::{Matrix4, Point2, Point3, Vector3};

use super::accessor::AccessorReader;
use super::materials::UvMapping;
use super::scene::{PlacedPrimitive, Scene, morph_weights};
use crate::error::Problem;
use crate::mesh::Part;
use crate::triangulate::{fan_triangles, strip_triangles};

/// The part has no material and no names. Points and lines give a part with no triangles.
pub fn read_part(
    placed: &PlacedPrimitive,
    scene: &Scene,
    reader: &AccessorReader,
    uv_mapping: UvMapping,
) -> Result<Part, Problem> {
    let primitive = &placed.primitive;
    let mut positions = reader.read::<3>(primitive.get(&Semantic::Positions))?;
    let mut triangles =
        if placed.is_surface() { read_triangles(primitive, positions.len(), reader)? } else { Vec::new() };
    apply_morph_targets(placed, reader, &mut positions)?;

    let skinned = match placed.node.skin() {
        Some(skin) => skinning_matrices(placed, &skin, scene, reader)?,
        None => Vec::new(),
    };
    let world_from_vertex = |vertex: usize| skinned.get(vertex).unwrap_or(&scene.world_from_node[placed.node.index()]);
    let is_mirrored = world_from_vertex(0).determinant() < 0.0;
    if is_mirrored {
        for triangle in &mut triangles {
            triangle.swap(1, 2);
        }
    }
    for (vertex, position) in positions.iter_mut().enumerate() {
        *position = world_from_vertex(vertex).transform_point(&Point3::from(*position)).into();
    }

    let normals = reader.read::<3>(primitive.get(&Semantic::Normals))?.into_iter().enumerate();
    let normals = normals.map(|(vertex, normal)| transform_normal(world_from_vertex(vertex), normal)).collect();
    let uvs = reader.read_f32::<2>(primitive.get(&Semantic::TexCoords(uv_mapping.set)))?.into_iter();
    let uvs = uvs.map(|uv| uv_mapping.transform.transform_point(&Point2::from(uv)).into()).collect();
    let colors = reader.read_f32(primitive.get(&Semantic::Colors(0)))?;
    Ok(Part { positions, normals, uvs, colors, triangles, ..Part::default() })
}

fn read_triangles(
    primitive: &Primitive,
    vertex_count: usize,
    reader: &AccessorReader,
) -> Result<Vec<[u32; 3]>, Problem> {
    let indices: Vec<u32> = match primitive.indices() {
        Some(accessor) => reader.read(Some(accessor))?.into_iter().map(|[index]| index as u32).collect(),
        None => (0..vertex_count as u32).collect(),
    };
    Ok(match primitive.mode() {
        Mode::TriangleStrip => strip_triangles(&indices).collect(),
        Mode::TriangleFan => {
            fan_triangles(indices.len()).map(|corners| corners.map(|corner| indices[corner])).collect()
        }
        _ => indices.as_chunks().0.to_vec(),
    })
}

fn apply_morph_targets(
    placed: &PlacedPrimitive,
    reader: &AccessorReader,
    positions: &mut [[f64; 3]],
) -> Result<(), Problem> {
    for (target, &weight) in placed.primitive.morph_targets().zip(morph_weights(placed.node)) {
        if weight == 0.0 {
            continue;
        }
        for (position, displacement) in positions.iter_mut().zip(reader.read::<3>(target.positions())?) {
            *position = (Vector3::from(*position) + Vector3::from(displacement) * f64::from(weight)).into();
        }
    }
    Ok(())
}

/// Each vertex's blend of its joints' matrices, which replaces the node's transform.
fn skinning_matrices(
    placed: &PlacedPrimitive,
    skin: &Skin,
    scene: &Scene,
    reader: &AccessorReader,
) -> Result<Vec<Matrix4<f64>>, Problem> {
    let inverse_binds = reader.whole().read::<16>(skin.inverse_bind_matrices())?;
    let mut joint_matrices = Vec::new();
    for (joint, node) in skin.joints().enumerate() {
        let inverse_bind = inverse_binds.get(joint).map_or_else(Matrix4::identity, |m| Matrix4::from_column_slice(m));
        joint_matrices.push(scene.world_from_node[node.index()] * inverse_bind);
    }

    // For each vertex, the weighted sum of its matrices, and the sum of the weights, which need not be 1.
    let mut sums: Vec<(Matrix4<f64>, f64)> = Vec::new();
    for set in placed.joint_sets() {
        let joints = reader.read::<4>(placed.primitive.get(&Semantic::Joints(set)))?;
        let weights = reader.read::<4>(placed.primitive.get(&Semantic::Weights(set)))?;
        sums.resize(joints.len().min(weights.len()), Default::default());
        for (vertex, (matrix_sum, weight_sum)) in sums.iter_mut().enumerate() {
            for (joint, weight) in joints[vertex].into_iter().zip(weights[vertex]) {
                if let Some(matrix) = joint_matrices.get(joint as usize) {
                    *matrix_sum += matrix * weight;
                }
                *weight_sum += weight;
            }
        }
    }
    Ok(sums.into_iter().map(|(matrix_sum, weight_sum)| matrix_sum / weight_sum).collect())
}

fn transform_normal(transform: &Matrix4<f64>, normal: [f64; 3]) -> [f32; 3] {
    let inverse = transform.fixed_view::<3, 3>(0, 0).try_inverse().unwrap_or_default();
    (inverse.transpose() * Vector3::from(normal)).normalize().cast::<f32>().into()
}
