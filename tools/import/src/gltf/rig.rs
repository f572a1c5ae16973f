//! A glTF scene's nodes, skins, morph targets and animations, as a rig.

use gltf::animation::{self, Animation};
use gltf::mesh::Semantic;
use gltf::scene::Transform;
use gltf::{Accessor, Document, Node, Primitive};
use impasto_formats::asset::rig::{Channel, Clip, Interpolation, Joint, Piece, Property, RIG_LEN_MAX, Rig};
use nalgebra::Matrix4;

use super::primitive::{Rows, column};
use crate::Problem;

/// The player poses every triangle for each frame.
const TRIANGLES_MAX: usize = 1_000_000;
const CLIPS_MAX: usize = 1000;
const NAME_CHARS_MAX: usize = 80;

/// A primitive, the node that places it, and its triangles.
pub type Surface<'a> = (&'a Node<'a>, Primitive<'a>, Vec<[u32; 3]>);

struct Reader<'a> {
    rows: &'a Rows<'a>,
    /// For each node of the file, its place among the joints.
    joint_from_node: Vec<Option<u32>>,
}

/// `None` if nothing in the scene moves. In `nodes`, each comes after its parent.
pub fn read(document: &Document, nodes: &[Node], surfaces: Vec<Surface>, rows: &Rows) -> Result<Option<Rig>, String> {
    let mut reader = Reader { rows, joint_from_node: vec![None; document.nodes().len()] };
    let mut joints: Vec<Joint> = nodes.iter().map(joint).collect();
    (0..).zip(nodes).for_each(|(number, node)| reader.joint_from_node[node.index()] = Some(number));
    for (number, node) in (0..).zip(nodes) {
        let children = node.children().filter_map(|child| reader.joint_from_node[child.index()]);
        children.for_each(|child| joints[child as usize].parent = Some(number));
    }
    let clips = document.animations().take(CLIPS_MAX).map(|animation| reader.clip(document, &animation, &joints));
    let clips: Vec<Clip> = clips.collect::<Result<_, _>>().map_err(|problem| problem.cause)?;
    if clips.iter().all(|clip| clip.channels.is_empty()) {
        return Ok(None);
    }
    let keys: usize = clips.iter().flat_map(|clip| &clip.channels).map(|own| own.times.len() + own.values.len()).sum();
    let numbers = surfaces.iter().map(|(_, primitive, triangles)| {
        3 * triangles.len() + super::vertex_count(primitive) * (15 + 3 * primitive.morph_targets().len())
    });
    let triangles: usize = surfaces.iter().map(|(.., triangles)| triangles.len()).sum();
    if triangles > TRIANGLES_MAX || 5 * (keys + numbers.sum::<usize>()) > RIG_LEN_MAX {
        return Err(format!("it has over {TRIANGLES_MAX} triangles, or too many morph targets"));
    }
    let pieces = surfaces.into_iter().map(|surface| reader.piece(surface));
    let rig = Rig { joints, pieces: pieces.collect::<Result<_, _>>().map_err(|problem| problem.cause)?, clips };
    Ok(rig.check().map(|()| Some(rig))?)
}

fn joint(node: &Node) -> Joint {
    let (matrix, (translation, rotation, scale)) = match node.transform() {
        Transform::Matrix { matrix } => (matrix, ([0.0; 3], [0.0, 0.0, 0.0, 1.0], [1.0; 3])),
        parts => (Matrix4::identity().into(), parts.decomposed()),
    };
    let primitives = node.mesh().into_iter().flat_map(|mesh| mesh.primitives());
    let mut weights = node.weights().or(node.mesh().and_then(|mesh| mesh.weights())).unwrap_or_default().to_vec();
    weights.resize(primitives.map(|primitive| primitive.morph_targets().len()).max().unwrap_or(0), 0.0);
    Joint { parent: None, matrix, translation, rotation, scale, weights }
}

impl Reader<'_> {
    fn floats<const N: usize>(&self, accessor: Option<Accessor>) -> Result<Vec<[f32; N]>, Problem> {
        Ok(column::<N>(accessor, self.rows)?.into_iter().map(|row| row.map(|number| number as f32)).collect())
    }

    fn piece(&self, (node, primitive, triangles): Surface) -> Result<Piece, Problem> {
        let joint_of = |node: &Node| {
            self.joint_from_node[node.index()].ok_or_else(|| Problem::malformed("a bone is not in the scene"))
        };
        let mut piece = Piece { joint: joint_of(node)?, triangles, ..Piece::default() };
        piece.positions = self.floats(primitive.get(&Semantic::Positions))?;
        for target in primitive.morph_targets() {
            piece.targets.push(self.floats(target.positions())?);
        }
        let Some(skin) = node.skin() else { return Ok(piece) };
        let binds = self.floats::<16>(skin.inverse_bind_matrices())?;
        for (number, bone) in skin.joints().enumerate() {
            let bind = binds.get(number).map_or_else(Matrix4::identity, |bind| Matrix4::from_column_slice(bind));
            piece.bones.push((joint_of(&bone)?, bind.into()));
        }
        for set in (0..).take_while(|&set| primitive.get(&Semantic::Joints(set)).is_some()) {
            let bones = self.floats::<4>(primitive.get(&Semantic::Joints(set)))?;
            let weights = self.floats(primitive.get(&Semantic::Weights(set)))?;
            piece.pulls.push(bones.into_iter().map(|bones| bones.map(|bone| bone as u16)).zip(weights).collect());
        }
        Ok(piece)
    }

    fn clip(&self, document: &Document, animation: &Animation, joints: &[Joint]) -> Result<Clip, Problem> {
        let name = animation.name().unwrap_or_default().chars().take(NAME_CHARS_MAX).collect();
        let mut clip = Clip { name, channels: Vec::new() };
        // The crate's own accessors panic on a target that it has not checked.
        for (channel, raw) in animation.channels().zip(&document.as_json().animations[animation.index()].channels) {
            let joint = self.joint_from_node.get(raw.target.node.value()).copied().flatten();
            let (Some(joint), gltf::json::validation::Checked::Valid(path)) = (joint, raw.target.path) else {
                continue;
            };
            let (sampler, output) = (channel.sampler(), Some(channel.sampler().output()));
            let (property, values) = match path {
                animation::Property::Translation => (Property::Translation, self.floats::<3>(output)?.concat()),
                animation::Property::Rotation => (Property::Rotation, self.floats::<4>(output)?.concat()),
                animation::Property::Scale => (Property::Scale, self.floats::<3>(output)?.concat()),
                animation::Property::MorphTargetWeights if joints[joint as usize].weights.is_empty() => continue,
                animation::Property::MorphTargetWeights => (Property::Weights, self.floats::<1>(output)?.concat()),
            };
            let interpolation = match sampler.interpolation() {
                animation::Interpolation::Step => Interpolation::Step,
                animation::Interpolation::Linear => Interpolation::Linear,
                animation::Interpolation::CubicSpline => Interpolation::Cubic,
            };
            let times = self.floats::<1>(Some(sampler.input()))?.concat();
            clip.channels.push(Channel { joint, property, interpolation, times, values });
        }
        Ok(clip)
    }
}
