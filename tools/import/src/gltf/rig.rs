//! A glTF scene's nodes, skins, morph targets and animations, as a rig.

use std::borrow::Cow;

use gltf::animation::{self, Animation};
use gltf::json::validation::Checked;
use gltf::json::{self, Value};
use gltf::mesh::Semantic;
use gltf::scene::Transform;
use gltf::{Accessor, Document, Node, Primitive};
use impasto_formats::asset::rig::{
    Channel, Clip, Interpolation, Joint, Piece, Property, RIG_LEN_MAX, RIG_VERTICES_MAX, Rig,
};
use nalgebra::Matrix4;

use super::accessor::{Rows, column};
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

/// The crate refuses a whole file for a channel that names no node, as those that animate materials do.
pub fn without_pointers(text: &[u8]) -> Cow<'_, [u8]> {
    let strip = || {
        let mut root: Value = json::deserialize::from_slice(text).ok()?;
        for animation in root.get_mut("animations")?.as_array_mut()? {
            animation.get_mut("channels")?.as_array_mut()?.retain(|channel| channel["target"]["node"].is_number());
        }
        json::serialize::to_vec(&root).ok()
    };
    let has_pointers = std::str::from_utf8(text).is_ok_and(|text| text.contains("KHR_animation_pointer"));
    has_pointers.then(strip).flatten().map_or(Cow::Borrowed(text), Cow::Owned)
}

/// A node that starts small would get too few samples for the size that a clip gives it, and so is baked at that.
/// Also returns each such node, with its own scale.
pub fn at_full_size(document: Document, rows: &Rows) -> (Document, Vec<(usize, [f32; 3])>) {
    let mut largest: Vec<[f32; 3]> = vec![[0.0; 3]; document.nodes().len()];
    for (animation, raw) in document.animations().zip(&document.as_json().animations) {
        for (channel, raw) in animation.channels().zip(&raw.channels) {
            let is_scale = raw.target.path == Checked::Valid(animation::Property::Scale);
            let Some(largest) = largest.get_mut(raw.target.node.value()).filter(|_| is_scale) else { continue };
            let sets = if channel.sampler().interpolation() == animation::Interpolation::CubicSpline { 3 } else { 1 };
            for key in
                column::<3>(Some(channel.sampler().output()), rows).into_iter().flatten().skip(sets / 2).step_by(sets)
            {
                *largest = std::array::from_fn(|axis| largest[axis].max(key[axis].abs() as f32));
            }
        }
    }
    let (mut root, mut shrunk) = (document.into_json(), Vec::new());
    for (number, (node, largest)) in root.nodes.iter_mut().zip(largest).enumerate() {
        let own = node.scale.unwrap_or([1.0; 3]);
        if (0..3).any(|axis| largest[axis] > 2.0 * own[axis].abs() && largest[axis].is_finite()) {
            node.scale = Some(std::array::from_fn(|axis| largest[axis].max(own[axis].abs()).copysign(own[axis])));
            shrunk.push((number, own));
        }
    }
    (Document::from_json_without_validation(root), shrunk)
}

/// `None` if nothing in the scene moves. In `nodes`, each comes after its parent.
pub fn read(
    document: &Document,
    nodes: &[Node],
    surfaces: Vec<Surface>,
    shrunk: &[(usize, [f32; 3])],
    rows: &Rows,
) -> Result<Option<Rig>, String> {
    let mut reader = Reader { rows, joint_from_node: vec![None; document.nodes().len()] };
    let mut joints: Vec<Joint> = nodes.iter().map(joint).collect();
    (0..).zip(nodes).for_each(|(number, node)| reader.joint_from_node[node.index()] = Some(number));
    for (number, node) in (0..).zip(nodes) {
        let children = node.children().filter_map(|child| reader.joint_from_node[child.index()]);
        children.for_each(|child| joints[child as usize].parent = Some(number));
    }
    let clips = document.animations().take(CLIPS_MAX).map(|animation| reader.clip(document, &animation, &joints));
    let mut clips: Vec<Clip> = clips.collect::<Result<_, _>>().map_err(|problem| problem.cause)?;
    if clips.iter().all(|clip| clip.channels.is_empty()) {
        return Ok(None);
    }
    // A clip that does not scale such a node leaves it at its own size. Later channels overrule earlier ones.
    let own_size = |&(node, scale): &(usize, [f32; 3])| {
        let (joint, interpolation) = (reader.joint_from_node[node]?, Interpolation::Step);
        Some(Channel { joint, property: Property::Scale, interpolation, times: vec![0.0], values: scale.into() })
    };
    clips.iter_mut().for_each(|clip| _ = clip.channels.splice(..0, shrunk.iter().filter_map(own_size)));
    let keys: usize = clips.iter().flat_map(|clip| &clip.channels).map(|own| own.times.len() + own.values.len()).sum();
    let numbers = surfaces.iter().map(|(_, primitive, triangles)| {
        3 * triangles.len() + super::vertex_count(primitive) * (15 + 3 * primitive.morph_targets().len())
    });
    let triangles: usize = surfaces.iter().map(|(.., triangles)| triangles.len()).sum();
    let vertices: usize = surfaces.iter().map(|(_, primitive, _)| super::vertex_count(primitive)).sum();
    if triangles > TRIANGLES_MAX || vertices > RIG_VERTICES_MAX || 5 * (keys + numbers.sum::<usize>()) > RIG_LEN_MAX {
        return Err(format!(
            "it has over {TRIANGLES_MAX} triangles or {RIG_VERTICES_MAX} vertices, or too many morph targets"
        ));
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
            let (Some(joint), Checked::Valid(path)) = (joint, raw.target.path) else {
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
