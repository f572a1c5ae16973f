//! Poses a rig's vertices as glTF 2.0 does: morph targets first, then linear blend skinning.

use impasto_formats::asset::rig::{Joint, Piece, Rig};
use nalgebra::{Matrix4, Point3, Quaternion, UnitQuaternion, Vector3};

/// The vertices of all of a rig's pieces, in the model's space.
pub struct PosedMesh {
    pub positions: Vec<Vector3<f32>>,
    /// For each vertex, whether its transform mirrors it, and so turns its triangles inside out.
    pub is_mirrored: Vec<bool>,
}

impl PosedMesh {
    /// `joints` are the rig's own, as they stand in this pose.
    pub fn new(rig: &Rig, joints: &[Joint], model_from_source: &Matrix4<f64>) -> Self {
        let model_from_joint = joint_transforms(joints, model_from_source);
        let mut mesh = Self { positions: Vec::new(), is_mirrored: Vec::new() };
        for piece in &rig.pieces {
            let morphed = morphed_positions(piece, &joints[piece.joint as usize].weights);
            mesh.positions.extend(skinned_positions(piece, morphed, &model_from_joint));
            let root = piece.bones.first().map_or(piece.joint, |(joint, _)| *joint);
            mesh.is_mirrored.resize(mesh.positions.len(), model_from_joint[root as usize].determinant() < 0.0);
        }
        mesh
    }
}

/// Each joint's transform into the model's space. Parents come before their children.
fn joint_transforms(joints: &[Joint], model_from_source: &Matrix4<f64>) -> Vec<Matrix4<f64>> {
    let mut model_from_joint: Vec<Matrix4<f64>> = Vec::with_capacity(joints.len());
    for joint in joints {
        let rotation = UnitQuaternion::try_new(Quaternion::from(joint.rotation), 1e-9).unwrap_or_default();
        let animated = Matrix4::new_translation(&joint.translation.into())
            * rotation.to_homogeneous()
            * Matrix4::new_nonuniform_scaling(&joint.scale.into());
        let parent_from_joint = Matrix4::from(joint.matrix) * animated;
        let model_from_parent = joint.parent.map_or(*model_from_source, |parent| model_from_joint[parent as usize]);
        model_from_joint.push(model_from_parent * parent_from_joint.cast::<f64>());
    }
    model_from_joint
}

fn morphed_positions(piece: &Piece, weights: &[f32]) -> Vec<Vector3<f32>> {
    let mut positions: Vec<Vector3<f32>> = piece.positions.iter().map(|&position| position.into()).collect();
    for (target, &weight) in piece.targets.iter().zip(weights).filter(|(_, weight)| **weight != 0.0) {
        for (position, &offset) in positions.iter_mut().zip(target) {
            *position += Vector3::from(offset) * weight;
        }
    }
    positions
}

fn skinned_positions(
    piece: &Piece,
    mut positions: Vec<Vector3<f32>>,
    model_from_joint: &[Matrix4<f64>],
) -> Vec<Vector3<f32>> {
    let mut bones = Vec::new();
    for &(joint, inverse_bind) in &piece.bones {
        bones.push(model_from_joint[joint as usize] * Matrix4::from(inverse_bind).cast::<f64>());
    }
    for (vertex, position) in positions.iter_mut().enumerate() {
        let point = Point3::from(position.cast()).to_homogeneous();
        let influences = piece.pulls.iter().flat_map(|set| set[vertex].0.into_iter().zip(set[vertex].1));
        let terms =
            influences.filter_map(|(bone, weight)| Some(bones.get(usize::from(bone))? * point * f64::from(weight)));
        // A piece with no skin moves with its joint.
        let sum = terms.reduce(|a, b| a + b).unwrap_or_else(|| model_from_joint[piece.joint as usize] * point);
        // The division by w normalises the weights.
        *position = (sum.xyz() / sum.w).cast();
    }
    positions
}
