//! A scene: objects, their looks, lights and a camera, as TOML. `docs/scenes.md` explains each key.

mod deserialize;
mod error;
mod files;
mod limits;
mod read;
mod settings;
#[cfg(test)]
mod tests;
mod types;
mod write;

pub use error::{SceneError, SceneErrorKind};
pub use limits::{INSTANCES_MAX, LAMPS_MAX, SIDE_MAX};
pub use settings::{assign, is_of_layers, key_of};
pub use types::{Instance, Lamp, Object, Pivot, Pose, Scene};
