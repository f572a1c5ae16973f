//! What moves an animated model: its triangles, the nodes that carry them, and clips. The terms are glTF's.

use serde::{Deserialize, Serialize};

use super::{Damage, block};

/// The most bytes in a rig, which is read whole before the first frame that moves.
pub const RIG_LEN_MAX: usize = 1 << 28;
/// The most vertices in a rig. Once posed, they fill the largest buffer that WebGPU binds by default.
pub const RIG_VERTICES_MAX: usize = 1 << 21;

/// A model's triangles in its source's coordinates, and how they move.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Rig {
    /// Each comes after its parent.
    pub joints: Vec<Joint>,
    /// All of the model, whether or not it moves.
    pub pieces: Vec<Piece>,
    /// Its animations.
    pub clips: Vec<Clip>,
}

/// A node of the scene, in the pose that the model was baked in.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Joint {
    /// Its parent's place among the joints.
    pub parent: Option<u32>,
    /// The columns of a fixed transform, which follows the three below.
    pub matrix: [[f32; 4]; 4],
    /// Where it is.
    pub translation: [f32; 3],
    /// A quaternion, with its real part last.
    pub rotation: [f32; 4],
    /// A factor along each axis.
    pub scale: [f32; 3],
    /// One for each morph target of its pieces.
    pub weights: Vec<f32>,
}

/// Triangles that share their bones.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Piece {
    /// The joint whose weights morph it, and which carries it if it has no bones.
    pub joint: u32,
    /// What its spheres give as their part.
    pub part: u16,
    /// Each a joint, and the columns of its inverse bind matrix.
    pub bones: Vec<(u32, [[f32; 4]; 4])>,
    /// The vertices, before any morph or transform.
    pub positions: Vec<[f32; 3]>,
    /// For each vertex, four bones and their weights. There may be several such sets.
    pub pulls: Vec<Vec<([u16; 4], [f32; 4])>>,
    /// For each morph target, how far it moves each vertex. One that moves none is empty.
    pub targets: Vec<Vec<[f32; 3]>>,
    /// Vertex numbers, anticlockwise from outside.
    pub triangles: Vec<[u32; 3]>,
}

/// One animation.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Clip {
    /// It may be empty.
    pub name: String,
    /// What it changes.
    pub channels: Vec<Channel>,
}

/// The keys of one property of one joint.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Channel {
    /// The joint's place.
    pub joint: u32,
    /// Which of its properties.
    pub property: Property,
    /// What happens between keys.
    pub interpolation: Interpolation,
    /// In seconds, rising.
    pub times: Vec<f32>,
    /// For each time, the property's numbers. A cubic key has three sets: its slope in, its value and its slope out.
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
    /// It holds until the next key.
    Step,
    /// Evenly, and for a rotation along the shorter arc.
    Linear,
    /// Along a Hermite spline.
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
}

impl Clip {
    /// The time of its last key.
    pub fn seconds(&self) -> f32 {
        self.channels.iter().filter_map(|channel| channel.times.last().copied()).fold(0.0, f32::max)
    }
}

impl Rig {
    /// Whether every number in it names something that is there. If not, it says what is wrong.
    pub fn check(&self) -> Result<(), &'static str> {
        let is_joint = |joint: u32| (joint as usize) < self.joints.len();
        if !(0..).zip(&self.joints).all(|(number, joint)| joint.parent.is_none_or(|parent| parent < number)) {
            return Err("a joint comes before its parent");
        }
        let is_whole = |piece: &Piece| {
            let count = piece.positions.len();
            is_joint(piece.joint)
                && piece.bones.iter().all(|(joint, _)| is_joint(*joint))
                && piece.pulls.iter().all(|set| set.len() == count)
                && piece.targets.iter().all(|target| target.is_empty() || target.len() == count)
                && piece.triangles.as_flattened().iter().all(|&vertex| (vertex as usize) < count)
        };
        if !self.pieces.iter().all(is_whole) || self.pieces.iter().all(|piece| piece.triangles.is_empty()) {
            return Err("its skins or morph targets do not match its vertices");
        }
        if self.pieces.iter().map(|piece| piece.positions.len()).sum::<usize>() > RIG_VERTICES_MAX {
            return Err("it has too many vertices");
        }
        let fits = |Channel { joint, property, interpolation, times, values }: &Channel| {
            let sets = times.len() * if *interpolation == Interpolation::Cubic { 3 } else { 1 };
            is_joint(*joint)
                && values.len() == sets * self.joints[*joint as usize].clone().numbers_mut(*property).len()
                && values.iter().all(|value| value.is_finite())
                && times.iter().all(|time| time.abs() < 1e6)
                && times.is_sorted()
                && !times.is_empty()
        };
        if self.clips.iter().flat_map(|clip| &clip.channels).all(fits) { Ok(()) } else { Err("its keys are not valid") }
    }

    /// Each block holds one column of the record's bytes, four to a number.
    #[cfg(feature = "write")]
    pub(super) fn encode(&self) -> Vec<Vec<u8>> {
        let mut record = block::encode_record(self);
        record.resize(record.len().next_multiple_of(4), 0);
        let words: Vec<u32> = record.as_chunks().0.iter().map(|&bytes| u32::from_le_bytes(bytes)).collect();
        words.chunks(u16::MAX.into()).map(|words| block::seal(&(), &block::pack(&[words.to_vec()]))).collect()
    }

    pub(super) fn decode(blocks: &[Vec<u8>]) -> Result<Self, Damage> {
        let mut record = Vec::new();
        for block in blocks {
            let ((), [words]) = block::open(block)?;
            record.extend(words.into_iter().flat_map(u32::to_le_bytes));
            if record.len() > RIG_LEN_MAX {
                return Err("it is too large");
            }
        }
        let (rig, _) = block::decode_within::<Self, RIG_LEN_MAX>(&record)?;
        rig.check().map(|()| rig)
    }
}
