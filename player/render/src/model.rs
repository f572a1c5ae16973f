//! An asset, and the clip that it plays.

use std::sync::Arc;
use std::time::Duration;

use impasto_formats::asset::{Asset, AssetError, Manifest};

use crate::animation::Animation;

/// What a [`Painter`](crate::Painter) paints. An asset alone becomes one that stands still.
pub struct Model {
    pub(crate) asset: Asset,
    pub(crate) manifest: Manifest,
    pub(crate) animation: Option<Arc<Animation>>,
}

impl From<Asset> for Model {
    fn from(asset: Asset) -> Self {
        Self { manifest: asset.manifest().clone(), asset, animation: None }
    }
}

impl Model {
    /// Plays the clip at that place in the manifest's list, over and over, by each shot's time. With no such clip
    /// it stands still.
    pub fn playing(mut asset: Asset, clip: usize) -> Result<Self, AssetError> {
        if clip >= asset.manifest().clips.len() {
            return Ok(asset.into());
        }
        let animation = Animation::new(asset.rig()?, clip, asset.manifest());
        if animation.triangles.is_empty() {
            return Err(AssetError::Damaged { part: "the rig".into(), cause: "it has no surface" });
        }
        let manifest = Manifest { staging: animation.staging(asset.manifest(), None), ..asset.manifest().clone() };
        Ok(Self { asset, manifest, animation: Some(Arc::new(animation)) })
    }

    /// Stages it for one still at `time`, which needs less room than the whole clip.
    pub fn stage_at(&mut self, time: Duration) {
        if let Some(animation) = &self.animation {
            self.manifest.staging = animation.staging(self.asset.manifest(), Some(time.as_secs_f64()));
        }
    }

    /// The head of the asset, staged so that a camera frames the whole clip, or the one moment.
    pub fn manifest(&self) -> &Manifest {
        &self.manifest
    }

    /// The length of the clip that it plays.
    pub fn duration(&self) -> Option<Duration> {
        self.animation.as_ref().map(|animation| Duration::from_secs_f32(animation.seconds()))
    }
}
