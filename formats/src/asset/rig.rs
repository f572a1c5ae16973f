//! The rig of an animated model: its triangles, the joints that move them, and its clips. The terms are glTF's.

use serde::{Deserialize, Serialize};

use crate::block::{self, DamageCause, record};

/// The most bytes in a rig, which is read whole before the first frame that moves.
pub const RIG_LEN_MAX: usize = 1 << 28;
/// The most vertices in a rig. Once posed, they fill the largest buffer that WebGPU binds by default.
pub const RIG_VERTICES_MAX: usize = 1 << 21;
/// No real clip has a key this many seconds from 0, which is over eleven days.
const KEY_SECONDS_LIMIT: f32 = 1e6;

/// A model's triangles in its source's coordinates, and how they move.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Rig {
    /// The joints, each of which comes after its parent.
    pub joints: Vec<Joint>,
    /// All of the model's triangles, whether or not they move.
    pub pieces: Vec<Piece>,
    /// The animations.
    pub clips: Vec<Clip>,
}

/// A glTF node, in the pose that the model was baked in.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Joint {
    /// The index of the parent joint.
    pub parent: Option<u32>,
    /// The columns of a fixed transform, which is applied after the translation, rotation and scale.
    pub matrix: [[f32; 4]; 4],
    /// The joint's offset from its parent.
    pub translation: [f32; 3],
    /// A quaternion, with its real part last.
    pub rotation: [f32; 4],
    /// A factor along each axis.
    pub scale: [f32; 3],
    /// The weight of each morph target of the joint's pieces.
    pub weights: Vec<f32>,
}

/// Triangles that share their bones.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
#[doc(alias = "Primitive")]
pub struct Piece {
    /// The joint whose weights morph the piece. If the piece has no bones, it moves rigidly with this joint.
    pub joint: u32,
    /// The [`part`](super::Node::part) of the nodes that lie on this piece.
    pub part: u16,
    /// For each bone, the index of its joint and the columns of its inverse bind matrix.
    pub bones: Vec<(u32, [[f32; 4]; 4])>,
    /// The vertices, before any morph or transform.
    pub positions: Vec<[f32; 3]>,
    /// Sets of skin weights. Each set has, for each vertex, four indices into `bones` and their weights.
    #[doc(alias = "skin_weights")]
    pub pulls: Vec<Vec<([u16; 4], [f32; 4])>>,
    /// For each morph target, the displacement of each vertex. A target that moves no vertex is empty.
    #[doc(alias = "morph_targets")]
    pub targets: Vec<Vec<[f32; 3]>>,
    /// Vertex indices, anticlockwise as seen from outside.
    pub triangles: Vec<[u32; 3]>,
}

/// One animation.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Clip {
    /// The clip's name, which may be empty.
    pub name: String,
    /// The properties that the clip animates.
    pub channels: Vec<Channel>,
}

/// The keys of one property of one joint.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Channel {
    /// The index of the joint.
    pub joint: u32,
    /// The property that the keys set.
    pub property: Property,
    /// What happens between keys.
    pub interpolation: Interpolation,
    /// The time of each key, in seconds and in rising order.
    pub times: Vec<f32>,
    /// For each time, the property's numbers. A cubic key has three sets: in-tangent, value and out-tangent.
    pub values: Vec<f32>,
}

/// A field of a [`Joint`].
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[non_exhaustive]
pub enum Property {
    /// Three numbers.
    Translation,
    /// Four numbers.
    Rotation,
    /// Three numbers.
    Scale,
    /// One number for each morph target.
    Weights,
}

/// How a value goes from key to key.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub enum Interpolation {
    /// The value holds until the next key.
    Step,
    /// The value changes evenly. A rotation takes the shorter arc.
    Linear,
    /// The value follows a Hermite spline.
    Cubic,
}

impl Joint {
    /// The numbers of one property.
    pub fn numbers_mut(&mut self, property: Property) -> &mut [f32] {
        match property {
            Property::Translation => &mut self.translation,
            Property::Rotation => &mut self.rotation,
            Property::Scale => &mut self.scale,
            Property::Weights => &mut self.weights,
        }
    }

    fn number_count(&self, property: Property) -> usize {
        match property {
            Property::Translation => self.translation.len(),
            Property::Rotation => self.rotation.len(),
            Property::Scale => self.scale.len(),
            Property::Weights => self.weights.len(),
        }
    }
}

impl Clip {
    /// The clip's length, which is the time of its last key.
    pub fn seconds(&self) -> f32 {
        self.channels.iter().filter_map(|channel| channel.times.last().copied()).fold(0.0, f32::max)
    }
}

impl Piece {
    fn is_valid(&self, joint_count: usize) -> bool {
        let is_joint = |joint: u32| (joint as usize) < joint_count;
        let vertex_count = self.positions.len();
        is_joint(self.joint)
            && self.bones.iter().all(|(joint, _)| is_joint(*joint))
            && self.pulls.iter().all(|skin_weights| skin_weights.len() == vertex_count)
            && self.targets.iter().all(|target| target.is_empty() || target.len() == vertex_count)
            && self.triangles.as_flattened().iter().all(|&vertex| (vertex as usize) < vertex_count)
    }
}

impl Channel {
    fn is_valid(&self, joints: &[Joint]) -> bool {
        let Some(joint) = joints.get(self.joint as usize) else { return false };
        let sets_per_key = if self.interpolation == Interpolation::Cubic { 3 } else { 1 };
        self.values.len() == self.times.len() * sets_per_key * joint.number_count(self.property)
            && self.values.iter().all(|value| value.is_finite())
            && self.times.iter().all(|time| time.abs() < KEY_SECONDS_LIMIT)
            && self.times.is_sorted()
            && !self.times.is_empty()
    }
}

impl Rig {
    /// Checks that every index is in range, and that lists which belong together have equal lengths. The error says
    /// what is wrong.
    pub fn check(&self) -> Result<(), &'static str> {
        for (index, joint) in self.joints.iter().enumerate() {
            if joint.parent.is_some_and(|parent| parent as usize >= index) {
                return Err("a joint comes before its parent");
            }
        }
        let has_triangles = self.pieces.iter().any(|piece| !piece.triangles.is_empty());
        if !has_triangles || !self.pieces.iter().all(|piece| piece.is_valid(self.joints.len())) {
            return Err("its skins or morph targets do not match its vertices");
        }
        let vertex_count: usize = self.pieces.iter().map(|piece| piece.positions.len()).sum();
        if vertex_count > RIG_VERTICES_MAX {
            return Err("it has too many vertices");
        }
        let mut channels = self.clips.iter().flat_map(|clip| &clip.channels);
        if !channels.all(|channel| channel.is_valid(&self.joints)) {
            return Err("its keys are not valid");
        }
        Ok(())
    }

    /// Stores the rig as one record, cut into blocks. Each block has one column, which holds four bytes to a value.
    #[cfg(feature = "write")]
    pub(super) fn encode(&self) -> Vec<Vec<u8>> {
        const WORDS_PER_BLOCK: usize = u16::MAX as usize;
        let mut bytes = record::encode(self);
        bytes.resize(bytes.len().next_multiple_of(size_of::<u32>()), 0);
        let (words, _) = bytes.as_chunks();
        let mut blocks = Vec::new();
        for block_words in words.chunks(WORDS_PER_BLOCK) {
            let column = block_words.iter().copied().map(u32::from_le_bytes).collect();
            blocks.push(block::encode(&(), &[column]));
        }
        blocks
    }

    pub(super) fn decode(blocks: &[Vec<u8>]) -> Result<Self, DamageCause> {
        let mut bytes = Vec::new();
        for block in blocks {
            let ((), [words]) = block::decode(block)?;
            bytes.extend(words.into_iter().flat_map(u32::to_le_bytes));
            if bytes.len() > RIG_LEN_MAX {
                return Err("it is too large");
            }
        }
        let (rig, _padding) = record::decode_with_limit::<Self, RIG_LEN_MAX>(&bytes)?;
        rig.check()?;
        Ok(rig)
    }
}
