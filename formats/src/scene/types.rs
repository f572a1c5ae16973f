//! A scene in memory, with the name and the check of each key in a file.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};
use toml::Table;

use super::deserialize;
use crate::style::Color;

fn is_default<T: Default + PartialEq>(value: &T) -> bool {
    *value == T::default()
}

/// Declares a struct as a TOML table. Each key may be left out, and is not written while it has its default.
macro_rules! table {
    ($(#[$struct_attribute:meta])+ $name:ident {
        $($(#[$field_attribute:meta])* $visibility:vis $field:ident: $type:ty,)+
    }) => {
        $(#[$struct_attribute])+
        #[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
        #[serde(default, deny_unknown_fields)]
        #[non_exhaustive]
        pub struct $name {
            $(
                $(#[$field_attribute])*
                #[serde(skip_serializing_if = "is_default")]
                $visibility $field: $type,
            )+
        }
    };
}

table! {
    /// What is painted, how, and from where. Empty text means that a key is left out.
    Scene {
        /// The version of the format while the scene is being written, and otherwise 0.
        #[serde(deserialize_with = "deserialize::version")]
        pub(super) format: u32,
        /// The title of the window and of the web page.
        pub title: String,
        /// A built-in style or a style file, for the backdrop and for each object that has none.
        pub style: String,
        /// A PAM or a painting, for the backdrop and for each object that has no look of its own.
        pub pam: String,
        /// Changes to the styles of the backdrop and of all objects, as `KEY=VALUE`.
        /// An object with its own look ignores those for which [`is_of_layers`](super::is_of_layers) is true.
        pub set: Vec<String>,
        /// The picture's width and height, in pixels.
        #[serde(deserialize_with = "deserialize::optional_size")]
        pub size: Option<[u32; 2]>,
        /// A flat colour in place of the backdrop, or `none` for transparency.
        pub background: String,
        /// A photo or a video, alone or behind the objects.
        pub footage: String,
        /// A diagnostic view, such as `normals`, to show in place of the painting.
        pub view: String,
        /// The time that a still shows, in seconds.
        #[serde(deserialize_with = "deserialize::seconds")]
        pub time: f64,
        /// The height of the ground. By default the ground is under the lowest object.
        #[serde(deserialize_with = "deserialize::optional_finite")]
        pub floor: Option<f64>,
        light: Table,
        backdrop: Table,
        emphasis: Table,
        /// The view of a still.
        pub camera: Pose,
        /// The keyframes of the camera's path, in order of time.
        #[doc(alias = "keyframes")]
        pub keys: Vec<Pose>,
        /// Point lights, which add to the main light.
        pub lamps: Vec<Lamp>,
        /// The models.
        pub objects: Vec<Object>,
    }
}

table! {
    /// Where a camera is. A field that is left out is as in the keyframe before, or else is chosen to frame the scene.
    #[doc(alias = "Keyframe")]
    Pose {
        /// When the camera reaches this keyframe, in seconds.
        #[serde(deserialize_with = "deserialize::optional_seconds")]
        pub time: Option<f64>,
        /// The point at the centre of the picture.
        #[serde(deserialize_with = "deserialize::optional_vector")]
        pub target: Option<[f64; 3]>,
        /// The distance from the camera to the target.
        #[serde(deserialize_with = "deserialize::optional_positive")]
        pub distance: Option<f64>,
        /// Degrees about Y, from +Z towards +X.
        #[serde(deserialize_with = "deserialize::optional_finite")]
        pub yaw: Option<f64>,
        /// Degrees above the target.
        #[serde(deserialize_with = "deserialize::optional_pitch")]
        pub pitch: Option<f64>,
        /// Magnifies by narrowing the view.
        #[serde(deserialize_with = "deserialize::optional_zoom")]
        pub zoom: Option<f64>,
        /// Whether the camera comes to rest at this keyframe.
        pub ease: bool,
    }
}

table! {
    /// A light at a point, which casts no shadow.
    #[doc(alias = "PointLight")]
    Lamp {
        /// The lamp's position in the scene.
        #[serde(deserialize_with = "deserialize::vector")]
        pub position: [f64; 3],
        /// The lamp's colour. The default is white.
        pub color: Option<Color>,
        /// The lamp's intensity. At 1, the default, the lamp is as bright nearby as the main light.
        #[serde(deserialize_with = "deserialize::optional_strength")]
        pub strength: Option<f64>,
        /// How far the lamp shines. The default is the width of the scene.
        #[doc(alias = "range")]
        #[serde(deserialize_with = "deserialize::optional_positive")]
        pub reach: Option<f64>,
    }
}

table! {
    /// A model, with its look and its transform.
    Object {
        /// The name that the panel shows.
        pub name: String,
        /// An asset, or a mesh, a scan or a picture to bake.
        pub file: String,
        /// A style in place of the scene's.
        pub style: String,
        /// A PAM or a painting in place of the scene's.
        pub pam: String,
        /// Changes to this object's style, which apply after the scene's.
        pub set: Vec<String>,
        /// The animation to play, by its name or its number from 1, or `none`.
        pub clip: String,
        /// The point of the model that `position` places.
        pub pivot: Pivot,
        /// Makes the model this tall, whatever its units.
        #[serde(deserialize_with = "deserialize::optional_positive")]
        pub height: Option<f64>,
        /// Where the pivot is.
        #[serde(deserialize_with = "deserialize::vector")]
        pub position: [f64; 3],
        /// Degrees about X, Y and Z. The model turns about Z first, and about Y last.
        #[serde(deserialize_with = "deserialize::vector")]
        pub rotation: [f64; 3],
        /// A factor on the model's size.
        #[serde(deserialize_with = "deserialize::optional_positive")]
        pub scale: Option<f64>,
        /// Edits that turn strokes. Each is a point of the baked model, a radius and a direction.
        #[serde(deserialize_with = "deserialize::brush_edits")]
        pub comb: Vec<[f32; 7]>,
        /// Edits of importance. Each is a point of the baked model, a radius, and an importance from 0 to 1.
        #[serde(deserialize_with = "deserialize::brush_edits")]
        pub importance: Vec<[f32; 5]>,
        /// Options of `impasto bake`, without their dashes.
        #[serde(deserialize_with = "deserialize::bake_options")]
        pub bake: BTreeMap<String, String>,
        /// Copies of the model, placed relative to the object's transform. With none, the model appears once.
        pub instances: Vec<Instance>,
    }
}

table! {
    /// One copy of an object. Its keys mean what the object's do.
    Instance {
        /// Where the pivot is.
        #[serde(deserialize_with = "deserialize::vector")]
        pub position: [f64; 3],
        /// Degrees about X, Y and Z.
        #[serde(deserialize_with = "deserialize::vector")]
        pub rotation: [f64; 3],
        /// A factor on the model's size.
        #[serde(deserialize_with = "deserialize::optional_positive")]
        pub scale: Option<f64>,
    }
}

/// The point by which a model is placed.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
#[non_exhaustive]
pub enum Pivot {
    /// The middle of the model's base.
    #[default]
    Foot,
    /// The origin of the model's file, so that models from one survey or one project fit together.
    File,
}

impl Scene {
    /// A scene of one model, and nothing else.
    pub fn of_model(file: &str) -> Self {
        Self { objects: vec![Object::of(file)], ..Self::default() }
    }

    /// The tables of a style that a scene file may hold, with their names. They are filled only while a file is read
    /// or written. At other times their values are settings in `set`.
    pub(super) fn style_tables_mut(&mut self) -> [(&'static str, &mut Table); 3] {
        [("light", &mut self.light), ("backdrop", &mut self.backdrop), ("emphasis", &mut self.emphasis)]
    }
}

impl Object {
    /// A model that stands at the origin.
    pub fn of(file: &str) -> Self {
        Self { file: file.into(), ..Self::default() }
    }

    /// Whether the object has a style or a PAM, in place of the scene's.
    pub fn has_own_look(&self) -> bool {
        !self.style.is_empty() || !self.pam.is_empty()
    }
}
