//! Scenes, cameras, the clock and the GPU device: all that Impasto's players share, with no window.
//!
//! [`LoadedScene::load`] opens the files of a scene through an [`AssetSource`]. A [`SceneRenderer`] paints the result,
//! and a [`Viewer`] adds the camera controls and the clock of an interactive player. Outside the browser, the crate
//! also reads files and URLs, and writes pictures.
//!
//! This library serves Impasto's own programs, and any release may change it. To embed the painter in yours, use
//! `impasto-render`.

mod cache;
mod camera_path;
mod controls;
mod decode;
mod error;
mod gpu;
mod loaded;
mod location;
mod looks;
#[cfg(not(target_family = "wasm"))]
mod native;
mod placement;
mod renderer;
mod resolution;
mod source;
mod viewer;

pub use cache::AssetCache;
pub use camera_path::{CameraPath, pose_of};
pub use controls::Controls;
pub use error::{Error, Result, describe, error_chain};
pub use gpu::{GpuContext, GpuError};
pub use loaded::{LoadedScene, ModelGroup};
pub use location::is_url;
pub use looks::{choose_style, read_scene, read_style};
#[cfg(not(target_family = "wasm"))]
pub use native::*;
pub use placement::model_height;
pub use renderer::SceneRenderer;
pub use resolution::DynamicResolution;
pub use source::AssetSource;
pub use viewer::{Pick, Viewer};
