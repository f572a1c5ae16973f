//! The released interface of `impasto-formats`: rig.

use std::fmt::Debug;

use impasto_formats::asset::rig::{
    Channel, Clip, Interpolation, Joint, Piece, Property, RIG_LEN_MAX, RIG_VERTICES_MAX, Rig,
};
use serde::Serialize;
use serde::de::DeserializeOwned;

const _: usize = RIG_LEN_MAX;
const _: usize = RIG_VERTICES_MAX;

closed_struct!(Rig { joints: Vec<Joint>, pieces: Vec<Piece>, clips: Vec<Clip> });
implements!(Rig: Clone, Debug, Default, PartialEq, Serialize, DeserializeOwned, Send, Sync);
const _: fn(&Rig) -> Result<(), &'static str> = Rig::check;

closed_struct! {
    Joint {
        parent: Option<u32>,
        matrix: [[f32; 4]; 4],
        translation: [f32; 3],
        rotation: [f32; 4],
        scale: [f32; 3],
        weights: Vec<f32>,
    }
}
implements!(Joint: Clone, Debug, PartialEq, Serialize, DeserializeOwned, Send, Sync);
const _: fn(&mut Joint, Property) -> &mut [f32] = Joint::numbers_mut;

closed_struct! {
    Piece {
        joint: u32,
        part: u16,
        bones: Vec<(u32, [[f32; 4]; 4])>,
        positions: Vec<[f32; 3]>,
        pulls: Vec<Vec<([u16; 4], [f32; 4])>>,
        targets: Vec<Vec<[f32; 3]>>,
        triangles: Vec<[u32; 3]>,
    }
}
implements!(Piece: Clone, Debug, Default, PartialEq, Serialize, DeserializeOwned, Send, Sync);

closed_struct!(Clip { name: String, channels: Vec<Channel> });
implements!(Clip: Clone, Debug, Default, PartialEq, Serialize, DeserializeOwned, Send, Sync);
const _: fn(&Clip) -> f32 = Clip::seconds;

closed_struct! {
    Channel {
        joint: u32,
        property: Property,
        interpolation: Interpolation,
        times: Vec<f32>,
        values: Vec<f32>,
    }
}
implements!(Channel: Clone, Debug, PartialEq, Serialize, DeserializeOwned, Send, Sync);

open_enum!(Property { Translation, Rotation, Scale, Weights });
implements!(Property: Clone, Copy, Debug, PartialEq, Eq, Serialize, DeserializeOwned, Send, Sync);

closed_enum!(Interpolation { Step, Linear, Cubic });
implements!(Interpolation: Clone, Copy, Debug, PartialEq, Eq, Serialize, DeserializeOwned, Send, Sync);
