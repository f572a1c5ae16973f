//! A glTF scene's nodes, skins, morph targets and animations, as a rig. Every node of the scene becomes a joint.

use gltf::animation::{self, Animation};
use gltf::json::validation::Checked;
use gltf::mesh::Semantic;
use gltf::scene::Transform;
use gltf::{Document, Node};
use impasto_formats::asset::rig::{
    Channel, Clip, Interpolation, Joint, Piece, Property, RIG_LEN_MAX, RIG_VERTICES_MAX, Rig,
};
use nalgebra::Matrix4;

use super::accessor::AccessorReader;
use super::enlarge::EnlargedNode;
use super::scene::{PlacedPrimitive, Scene, morph_weights, primitives_of};
use crate::error::Problem;

/// The player poses every triangle for each frame.
const TRIANGLES_MAX: usize = 1_000_000;
const CLIPS_MAX: usize = 1000;
const NAME_CHARS_MAX: usize = 80;
/// For estimating the size of a stored rig: the numbers that a vertex takes for its position and its skin, and the
/// bytes that a number takes.
const NUMBERS_PER_VERTEX: usize = 15;
const BYTES_PER_NUMBER: usize = 5;

/// The primitive behind one part of the mesh, and that part's triangles.
pub struct Surface<'a> {
    pub placed: PlacedPrimitive<'a>,
    pub triangles: Vec<[u32; 3]>,
}

/// `None` if nothing in the scene moves. An error is the reason for which the animation must be left out.
pub fn read_rig(
    document: &Document,
    scene: &Scene,
    surfaces: Vec<Surface>,
    enlarged: &[EnlargedNode],
    accessors: &AccessorReader,
) -> Result<Option<Rig>, String> {
    let reader = RigReader::new(document, scene, accessors);
    let joints = reader.joints(scene);
    let mut clips = Vec::new();
    for animation in document.animations().take(CLIPS_MAX) {
        clips.push(reader.clip(&animation, &joints).map_err(|problem| problem.cause)?);
    }
    if clips.iter().all(|clip| clip.channels.is_empty()) {
        return Ok(None);
    }
    // Each clip first restores the enlarged nodes. Later channels overrule earlier ones, so it can still scale them.
    for clip in &mut clips {
        clip.channels.splice(..0, enlarged.iter().filter_map(|node| reader.restoring_channel(node)));
    }
    check_size(&clips, &surfaces)?;

    let mut pieces = Vec::new();
    for surface in surfaces {
        pieces.push(reader.piece(surface).map_err(|problem| problem.cause)?);
    }
    let rig = Rig { joints, pieces, clips };
    rig.check()?;
    Ok(Some(rig))
}

/// Refuses a rig that would be too large, before its vertices are read.
fn check_size(clips: &[Clip], surfaces: &[Surface]) -> Result<(), String> {
    let channels = clips.iter().flat_map(|clip| &clip.channels);
    let mut number_count: usize = channels.map(|channel| channel.times.len() + channel.values.len()).sum();
    let mut triangle_count = 0;
    let mut vertex_count = 0;
    for Surface { placed, triangles } in surfaces {
        let numbers_per_vertex = NUMBERS_PER_VERTEX + 3 * placed.primitive.morph_targets().len();
        number_count += 3 * triangles.len() + placed.vertex_count() * numbers_per_vertex;
        triangle_count += triangles.len();
        vertex_count += placed.vertex_count();
    }
    if triangle_count > TRIANGLES_MAX
        || vertex_count > RIG_VERTICES_MAX
        || BYTES_PER_NUMBER * number_count > RIG_LEN_MAX
    {
        return Err(format!(
            "it has over {TRIANGLES_MAX} triangles or {RIG_VERTICES_MAX} vertices, or too many morph targets"
        ));
    }
    Ok(())
}

/// A node in its default pose, with no parent yet.
fn joint(node: &Node) -> Joint {
    let target_count = primitives_of(node).map(|primitive| primitive.morph_targets().len()).max().unwrap_or(0);
    let mut weights = morph_weights(node).to_vec();
    weights.resize(target_count, 0.0);
    match node.transform() {
        Transform::Matrix { matrix } => Joint {
            parent: None,
            matrix,
            translation: [0.0; 3],
            rotation: [0.0, 0.0, 0.0, 1.0],
            scale: [1.0; 3],
            weights,
        },
        Transform::Decomposed { translation, rotation, scale } => {
            Joint { parent: None, matrix: Matrix4::identity().into(), translation, rotation, scale, weights }
        }
    }
}

struct RigReader<'a> {
    document: &'a Document,
    accessors: &'a AccessorReader<'a>,
    /// For each node of the file, its index among the joints. `None` for a node outside the scene.
    joint_from_node: Vec<Option<u32>>,
}

impl<'a> RigReader<'a> {
    fn new(document: &'a Document, scene: &Scene, accessors: &'a AccessorReader<'a>) -> Self {
        let mut joint_from_node = vec![None; document.nodes().len()];
        for (joint, node) in (0..).zip(&scene.nodes) {
            joint_from_node[node.index()] = Some(joint);
        }
        Self { document, accessors, joint_from_node }
    }

    fn joints(&self, scene: &Scene) -> Vec<Joint> {
        let mut joints: Vec<Joint> = scene.nodes.iter().map(joint).collect();
        for (parent, node) in (0..).zip(&scene.nodes) {
            for child in node.children().filter_map(|child| self.joint_from_node[child.index()]) {
                joints[child as usize].parent = Some(parent);
            }
        }
        joints
    }

    fn joint_of(&self, node: &Node) -> Result<u32, Problem> {
        self.joint_from_node[node.index()].ok_or_else(|| Problem::malformed("a bone is not in the scene"))
    }

    /// A channel that holds an enlarged node at its original scale.
    fn restoring_channel(&self, node: &EnlargedNode) -> Option<Channel> {
        Some(Channel {
            joint: self.joint_from_node[node.index]?,
            property: Property::Scale,
            interpolation: Interpolation::Step,
            times: vec![0.0],
            values: node.original_scale.into(),
        })
    }

    fn piece(&self, Surface { placed, triangles }: Surface) -> Result<Piece, Problem> {
        let primitive = &placed.primitive;
        let mut piece = Piece { joint: self.joint_of(placed.node)?, triangles, ..Piece::default() };
        piece.positions = self.accessors.read_f32(primitive.get(&Semantic::Positions))?;
        for target in primitive.morph_targets() {
            piece.targets.push(self.accessors.read_f32(target.positions())?);
        }

        let Some(skin) = placed.node.skin() else { return Ok(piece) };
        let inverse_binds = self.accessors.read_f32::<16>(skin.inverse_bind_matrices())?;
        for (bone, node) in skin.joints().enumerate() {
            let inverse_bind =
                inverse_binds.get(bone).map_or_else(Matrix4::identity, |m| Matrix4::from_column_slice(m));
            piece.bones.push((self.joint_of(&node)?, inverse_bind.into()));
        }
        for set in placed.joint_sets() {
            let bones = self.accessors.read_f32::<4>(primitive.get(&Semantic::Joints(set)))?;
            let bones = bones.into_iter().map(|bones| bones.map(|bone| bone as u16));
            let weights = self.accessors.read_f32(primitive.get(&Semantic::Weights(set)))?;
            piece.pulls.push(bones.zip(weights).collect());
        }
        Ok(piece)
    }

    fn clip(&self, animation: &Animation, joints: &[Joint]) -> Result<Clip, Problem> {
        let name = animation.name().unwrap_or_default().chars().take(NAME_CHARS_MAX).collect();
        let mut channels = Vec::new();
        // Targets are taken from the JSON, since the crate does not validate them and then panics on a faulty one.
        let json_channels = &self.document.as_json().animations[animation.index()].channels;
        for (channel, json_channel) in animation.channels().zip(json_channels) {
            let Some(&Some(joint)) = self.joint_from_node.get(json_channel.target.node.value()) else { continue };
            let Checked::Valid(path) = json_channel.target.path else { continue };
            if path == animation::Property::MorphTargetWeights && joints[joint as usize].weights.is_empty() {
                continue;
            }
            channels.push(self.channel(joint, path, &channel.sampler())?);
        }
        Ok(Clip { name, channels })
    }

    fn channel(&self, joint: u32, path: animation::Property, sampler: &animation::Sampler) -> Result<Channel, Problem> {
        let output = Some(sampler.output());
        let (property, values) = match path {
            animation::Property::Translation => (Property::Translation, self.accessors.read_f32::<3>(output)?.concat()),
            animation::Property::Rotation => (Property::Rotation, self.accessors.read_f32::<4>(output)?.concat()),
            animation::Property::Scale => (Property::Scale, self.accessors.read_f32::<3>(output)?.concat()),
            animation::Property::MorphTargetWeights => {
                (Property::Weights, self.accessors.read_f32::<1>(output)?.concat())
            }
        };
        let interpolation = match sampler.interpolation() {
            animation::Interpolation::Step => Interpolation::Step,
            animation::Interpolation::Linear => Interpolation::Linear,
            animation::Interpolation::CubicSpline => Interpolation::Cubic,
        };
        let times = self.accessors.read_f32::<1>(Some(sampler.input()))?.concat();
        Ok(Channel { joint, property, interpolation, times, values })
    }
}
