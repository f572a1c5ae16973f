//! An asset, and the clip that it plays.

use std::collections::HashMap;
use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::Duration;

use impasto_formats::asset::{Asset, AssetError, Branch, Manifest, Region};

use crate::animation::{Animation, staging_for};

/// An asset that loader threads and the frame's thread share.
struct SharedAsset {
    /// A slow read may hold this lock for long, so all that a frame needs is kept outside it.
    asset: Mutex<Asset>,
    manifest: Manifest,
    root: Branch,
    bytes_read: AtomicU64,
    regions: OnceLock<Vec<Region>>,
}

/// What a [`Painter`](crate::Painter) paints. An asset alone becomes a model that stands still. A clone shares the
/// asset.
#[derive(Clone)]
pub struct Model {
    shared: Arc<SharedAsset>,
    /// The asset's manifest, with its staging changed to suit the clip.
    manifest: Arc<Manifest>,
    pub(crate) animation: Option<Arc<Animation>>,
}

impl From<Asset> for Model {
    fn from(asset: Asset) -> Self {
        let shared = SharedAsset {
            manifest: asset.manifest().clone(),
            root: asset.root(),
            bytes_read: asset.bytes_read().into(),
            regions: OnceLock::new(),
            asset: Mutex::new(asset),
        };
        Self { manifest: Arc::new(shared.manifest.clone()), shared: Arc::new(shared), animation: None }
    }
}

/// Models are equal only if one is a clone of the other.
impl PartialEq for Model {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.manifest, &other.manifest)
    }
}

impl Model {
    /// The same asset, playing the clip at that index in the manifest's list, over and over, by each shot's time. With
    /// no such clip, it stands still.
    pub fn playing(&self, clip: usize) -> Result<Self, AssetError> {
        let shared = Arc::clone(&self.shared);
        if clip >= self.manifest.clips.len() {
            let manifest =
                if self.animation.is_some() { Arc::new(self.baked().clone()) } else { Arc::clone(&self.manifest) };
            return Ok(Self { shared, manifest, animation: None });
        }
        let animation = Animation::new(self.read(Asset::rig)?, clip, self.baked());
        if animation.triangles.is_empty() {
            return Err(AssetError::Damaged { part: "the rig".into(), cause: "it has no surface" });
        }
        let manifest = Manifest { staging: staging_for(&animation, self.baked(), None), ..self.baked().clone() };
        Ok(Self { shared, manifest: manifest.into(), animation: Some(animation.into()) })
    }

    /// Stages the model for one still at `time`, which needs less room than the whole clip.
    #[doc(hidden)]
    pub fn stage_at(&mut self, time: Duration) {
        if let Some(animation) = &self.animation {
            let staging = staging_for(animation, self.baked(), Some(time.as_secs_f64()));
            Arc::make_mut(&mut self.manifest).staging = staging;
        }
    }

    /// The asset's manifest, staged so that a camera frames the whole clip, or the one moment.
    pub fn manifest(&self) -> &Manifest {
        &self.manifest
    }

    /// The length of the clip that the model plays.
    pub fn duration(&self) -> Option<Duration> {
        self.animation.as_ref().map(|animation| Duration::from_secs_f32(animation.seconds()))
    }

    /// The asset's manifest as it was baked, in the rest pose.
    pub(crate) fn baked(&self) -> &Manifest {
        &self.shared.manifest
    }

    pub(crate) fn root(&self) -> Branch {
        self.shared.root.clone()
    }

    /// Runs `read` with the asset locked.
    pub(crate) fn read<T>(&self, read: impl FnOnce(&mut Asset) -> T) -> T {
        let mut asset = self.shared.asset.lock().unwrap_or_else(PoisonError::into_inner);
        let result = read(&mut asset);
        self.shared.bytes_read.store(asset.bytes_read(), Ordering::Relaxed);
        result
    }

    /// The tree of regions, which is read on first use.
    pub(crate) fn regions(&self) -> Result<&[Region], AssetError> {
        if let Some(regions) = self.shared.regions.get() {
            return Ok(regions);
        }
        let regions = self.read(Asset::regions)?;
        Ok(self.shared.regions.get_or_init(|| regions))
    }

    /// How many bytes of the models' assets have been read. An asset that several share counts once.
    pub(crate) fn bytes_read<'a>(models: impl Iterator<Item = &'a Self>) -> u64 {
        let mut by_asset = HashMap::new();
        for model in models {
            by_asset.insert(Arc::as_ptr(&model.shared), model.shared.bytes_read.load(Ordering::Relaxed));
        }
        by_asset.values().sum()
    }
}
