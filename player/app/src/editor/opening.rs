//! What a window shows first.

use std::sync::Arc;
use std::time::Duration;

use anyhow::Result;
use impasto_formats::scene::Scene;
use impasto_scene::{AssetCache, DesktopSource, Footage, LoadedScene};

/// The first scene of a window, which is loaded before the window opens.
pub struct Opening {
    pub(super) input: String,
    pub(super) loaded: LoadedScene,
    pub(super) footage: Option<Footage>,
    pub(super) cache: AssetCache,
    pub(super) source: Arc<dyn DesktopSource>,
}

impl Opening {
    /// Opens all the files of a `scene`, which came from `input`. The panel offers each PAM that is in the `cache`.
    pub fn load(input: &str, scene: Scene, mut cache: AssetCache, source: Arc<dyn DesktopSource>) -> Result<Self> {
        let loaded = LoadedScene::load(scene, &mut cache, &*source)?;
        let footage = match loaded.scene.footage.as_str() {
            "" => None,
            file => Some(source.footage(file, Duration::from_secs_f64(loaded.scene.time))?),
        };
        Ok(Self { input: input.into(), loaded, footage, cache, source })
    }

    /// The size at which the scene would like to be shown.
    pub(crate) fn picture_size(&self) -> [u32; 2] {
        let footage_size = self.footage.as_ref().map(|footage| footage.frame.size());
        self.loaded.size(footage_size, false)
    }
}
