//! A scene: objects, their looks, lights and a camera, as TOML. `docs/scenes.md` explains each key.

mod bounds;
mod error;
mod settings;
#[cfg(test)]
mod tests;
mod text;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::style::Color;
use bounds::{all_finite, dabs, maybe, seconds, size, version};

pub use error::{SceneError, SceneErrorKind};
pub use settings::{assign, is_of_layers, key_of};

/// The version that this build reads and writes.
const FORMAT_VERSION: u32 = 1;
/// The most lamps.
pub const LAMPS_MAX: usize = 4;
/// The most copies of one model in one look.
pub const INSTANCES_MAX: usize = 400;
/// The longest side of a picture, in pixels.
pub const SIDE_MAX: u32 = 16_384;

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// A table whose keys may all be left out, and are not written while they have their defaults.
macro_rules! table {
    ($(#[doc = $doc:literal])+ $name:ident { $($(#[$attribute:meta])* $public:vis $field:ident: $type:ty,)+ }) => {
        $(#[doc = $doc])+
        #[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
        #[serde(default, deny_unknown_fields)]
        #[non_exhaustive]
        pub struct $name { $($(#[$attribute])* #[serde(skip_serializing_if = "is_default")] $public $field: $type,)+ }
    };
}

table! {
    /// What is painted, how, and from where. Empty text means that a key is left out.
    Scene {
        #[serde(deserialize_with = "version")]
        format: u32,
        /// For the window and the page.
        pub title: String,
        /// A built-in style or a style file, for the backdrop and for each object that has none.
        pub style: String,
        /// A PAM or a painting, in the same way.
        pub pam: String,
        /// Changes to styles, as `KEY=VALUE`. Those of layers and parts leave out objects with looks of their own.
        pub set: Vec<String>,
        /// In pixels.
        #[serde(deserialize_with = "size")]
        pub size: Option<[u32; 2]>,
        /// A colour, or `none`.
        pub background: String,
        /// A photo or a video, alone or behind the objects.
        pub footage: String,
        /// What is shown in place of the painting.
        pub view: String,
        /// The moment of a still, in seconds.
        #[serde(deserialize_with = "seconds")]
        pub time: f64,
        /// The height of the ground, if that is not under the lowest object.
        #[serde(deserialize_with = "maybe::finite")]
        pub floor: Option<f64>,
        light: toml::Table,
        backdrop: toml::Table,
        emphasis: toml::Table,
        /// The view of a still.
        pub camera: Pose,
        /// The camera's path, in order of time.
        pub keys: Vec<Pose>,
        /// Lights beside the main one.
        pub lamps: Vec<Lamp>,
        /// The models.
        pub objects: Vec<Object>,
    }
}

table! {
    /// Where a camera is. What is left out is as in the key before, or else frames the scene.
    Pose {
        /// When a key is reached, in seconds.
        #[serde(deserialize_with = "maybe::seconds")]
        pub time: Option<f64>,
        /// The point at the centre of the picture.
        #[serde(deserialize_with = "maybe::all_finite")]
        pub target: Option<[f64; 3]>,
        /// How far the camera is from it.
        #[serde(deserialize_with = "maybe::positive")]
        pub distance: Option<f64>,
        /// Degrees about Y, from +Z towards +X.
        #[serde(deserialize_with = "maybe::finite")]
        pub yaw: Option<f64>,
        /// Degrees above the target.
        #[serde(deserialize_with = "maybe::pitch")]
        pub pitch: Option<f64>,
        /// Magnifies by narrowing the view.
        #[serde(deserialize_with = "maybe::zoom")]
        pub zoom: Option<f64>,
        /// Whether the camera comes to rest at a key.
        pub ease: bool,
    }
}

table! {
    /// A light at a point, which casts no shadow.
    Lamp {
        /// Where it is.
        #[serde(deserialize_with = "all_finite")]
        pub position: [f64; 3],
        /// White, if it is left out.
        pub color: Option<Color>,
        /// At 1, the default, it is as bright nearby as the main light.
        #[serde(deserialize_with = "maybe::strength")]
        pub strength: Option<f64>,
        /// How far it shines. The default is the width of the scene.
        #[serde(deserialize_with = "maybe::positive")]
        pub reach: Option<f64>,
    }
}

table! {
    /// A model, with its look and its place.
    Object {
        /// For the panel.
        pub name: String,
        /// An asset, or a mesh, a scan or a picture to bake.
        pub file: String,
        /// Its own style.
        pub style: String,
        /// Its own PAM or painting.
        pub pam: String,
        /// Its own changes, after the scene's.
        pub set: Vec<String>,
        /// The animation that it plays, by its name or its number from 1, or `none`.
        pub clip: String,
        /// What it is placed by.
        pub pivot: Pivot,
        /// Makes the model this tall, whatever its units.
        #[serde(deserialize_with = "maybe::positive")]
        pub height: Option<f64>,
        /// Where its pivot is.
        #[serde(deserialize_with = "all_finite")]
        pub position: [f64; 3],
        /// Degrees about X, Y and Z. It turns about Z first, and about Y last.
        #[serde(deserialize_with = "all_finite")]
        pub rotation: [f64; 3],
        /// A factor on its size.
        #[serde(deserialize_with = "maybe::positive")]
        pub scale: Option<f64>,
        /// Where strokes are combed: a point of the baked model, a radius and a direction.
        #[serde(deserialize_with = "dabs")]
        pub comb: Vec<[f32; 7]>,
        /// Where it matters: a point of the baked model, a radius, and an importance from 0 to 1.
        #[serde(deserialize_with = "dabs")]
        pub importance: Vec<[f32; 5]>,
        /// Options of `impasto bake`, without their dashes.
        #[serde(deserialize_with = "text::options")]
        pub bake: BTreeMap<String, String>,
        /// Its copies, placed within its own place. With none it is there once.
        pub instances: Vec<Instance>,
    }
}

table! {
    /// One copy of an object. Its keys are as the object's.
    Instance {
        /// Where its pivot is.
        #[serde(deserialize_with = "all_finite")]
        pub position: [f64; 3],
        /// Degrees about X, Y and Z.
        #[serde(deserialize_with = "all_finite")]
        pub rotation: [f64; 3],
        /// A factor on its size.
        #[serde(deserialize_with = "maybe::positive")]
        pub scale: Option<f64>,
    }
}

/// The point by which a model is placed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Pivot {
    /// The middle of its base.
    #[default]
    Foot,
    /// The origin of its file, so that models from one survey or one project fit together.
    File,
}

impl Scene {
    /// One model, and nothing else.
    pub fn of_model(file: &str) -> Self {
        Self { objects: vec![Object::of(file)], ..Self::default() }
    }
}

impl Object {
    /// A model that stands at the origin.
    pub fn of(file: &str) -> Self {
        Self { file: file.into(), ..Self::default() }
    }

    /// Whether it has a style or a PAM, in place of the scene's.
    pub fn has_own_look(&self) -> bool {
        !(self.style.is_empty() && self.pam.is_empty())
    }
}
