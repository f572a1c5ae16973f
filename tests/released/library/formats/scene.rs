//! The released interface of `impasto-formats`: scene.

use std::collections::BTreeMap;
use std::error::Error;
use std::fmt::{Debug, Display};

use impasto_formats::scene::{
    INSTANCES_MAX, Instance, LAMPS_MAX, Lamp, Object, Pivot, Pose, SIDE_MAX, Scene, SceneError, assign, is_of_layers,
    key_of,
};
use impasto_formats::style::Color;
use serde::Serialize;
use serde::de::DeserializeOwned;

const _: usize = LAMPS_MAX;
const _: usize = INSTANCES_MAX;
const _: u32 = SIDE_MAX;
const _: fn(&mut Vec<String>, &str, &str) = assign;
const _: fn(&str) -> bool = is_of_layers;
const _: fn(&str) -> &str = key_of;

implements!(SceneError: Debug, Display, Error, Send, Sync);

open_struct! {
    Scene {
        title: String,
        style: String,
        pam: String,
        set: Vec<String>,
        size: Option<[u32; 2]>,
        background: String,
        footage: String,
        view: String,
        time: f64,
        floor: Option<f64>,
        camera: Pose,
        keys: Vec<Pose>,
        lamps: Vec<Lamp>,
        objects: Vec<Object>,
    }
}
implements!(Scene: Clone, Debug, Default, PartialEq, Serialize, DeserializeOwned, Send, Sync);
const _: fn(&str) -> bool = Scene::is_scene;
const _: fn(&str) -> Result<Scene, SceneError> = Scene::from_toml;
const _: fn(&Scene) -> String = Scene::to_toml;
const _: fn(&str) -> Scene = Scene::of_model;

open_struct! {
    Pose {
        time: Option<f64>,
        target: Option<[f64; 3]>,
        distance: Option<f64>,
        yaw: Option<f64>,
        pitch: Option<f64>,
        zoom: Option<f64>,
        ease: bool,
    }
}
implements!(Pose: Clone, Debug, Default, PartialEq, Serialize, DeserializeOwned, Send, Sync);

open_struct! {
    Lamp {
        position: [f64; 3],
        color: Option<Color>,
        strength: Option<f64>,
        reach: Option<f64>,
    }
}
implements!(Lamp: Clone, Debug, Default, PartialEq, Serialize, DeserializeOwned, Send, Sync);

open_struct! {
    Object {
        name: String,
        file: String,
        style: String,
        pam: String,
        set: Vec<String>,
        clip: String,
        pivot: Pivot,
        height: Option<f64>,
        position: [f64; 3],
        rotation: [f64; 3],
        scale: Option<f64>,
        comb: Vec<[f32; 7]>,
        importance: Vec<[f32; 5]>,
        bake: BTreeMap<String, String>,
        instances: Vec<Instance>,
    }
}
implements!(Object: Clone, Debug, Default, PartialEq, Serialize, DeserializeOwned, Send, Sync);
const _: fn(&str) -> Object = Object::of;
const _: fn(&Object) -> bool = Object::has_own_look;

open_struct!(Instance { position: [f64; 3], rotation: [f64; 3], scale: Option<f64> });
implements!(Instance: Clone, Debug, Default, PartialEq, Serialize, DeserializeOwned, Send, Sync);

open_enum!(Pivot { Foot, File });
implements!(Pivot: Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, DeserializeOwned, Send, Sync);

fn rename_files<E>(scene: &mut Scene, rename: impl FnMut(&str) -> Result<String, E>) -> Result<(), E> {
    scene.rename_files::<E>(rename)
}
