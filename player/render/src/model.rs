//! An asset, and the clip that it plays.

use std::sync::atomic::{AtomicU64, Ordering};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};
use std::time::Duration;

use impasto_formats::asset::{Asset, AssetError, Branch, Manifest, Region};

use crate::animation::Animation;

struct Shared {
    asset: Mutex<Asset>,
    /// These are apart from the asset, which a slow read may hold for long.
    baked: Manifest,
    root: Branch,
    bytes_read: AtomicU64,
    regions: OnceLock<Vec<Region>>,
}

/// What a [`Painter`](crate::Painter) paints. An asset alone becomes one that stands still. A copy shares its asset.
#[derive(Clone)]
pub struct Model {
    shared: Arc<Shared>,
    manifest: Arc<Manifest>,
    pub(crate) animation: Option<Arc<Animation>>,
}

impl From<Asset> for Model {
    fn from(asset: Asset) -> Self {
        let (baked, root, bytes_read) = (asset.manifest().clone(), asset.root(), asset.bytes_read().into());
        let manifest = Arc::new(baked.clone());
        let shared = Shared { asset: Mutex::new(asset), baked, root, bytes_read, regions: OnceLock::new() };
        Self { shared: Arc::new(shared), manifest, animation: None }
    }
}

/// Models are the same only if one is a copy of the other.
impl PartialEq for Model {
    fn eq(&self, other: &Self) -> bool {
        Arc::ptr_eq(&self.manifest, &other.manifest)
    }
}

impl Model {
    /// Plays the clip at that place in the manifest's list, over and over, by each shot's time. With no such clip
    /// it stands still.
    pub fn playing(&self, clip: usize) -> Result<Self, AssetError> {
        if clip >= self.manifest.clips.len() {
            let manifest =
                if self.animation.is_some() { Arc::new(self.baked().clone()) } else { Arc::clone(&self.manifest) };
            return Ok(Self { shared: Arc::clone(&self.shared), manifest, animation: None });
        }
        let animation = Animation::new(self.read(Asset::rig)?, clip, self.baked());
        if animation.triangles.is_empty() {
            return Err(AssetError::Damaged { part: "the rig".into(), cause: "it has no surface" });
        }
        let manifest = Manifest { staging: animation.staging(self.baked(), None), ..self.baked().clone() };
        Ok(Self { shared: Arc::clone(&self.shared), manifest: manifest.into(), animation: Some(animation.into()) })
    }

    /// Stages it for one still at `time`, which needs less room than the whole clip.
    #[doc(hidden)]
    pub fn stage_at(&mut self, time: Duration) {
        if let Some(animation) = &self.animation {
            Arc::make_mut(&mut self.manifest).staging = animation.staging(&self.shared.baked, Some(time.as_secs_f64()));
        }
    }

    /// The head of the asset as it was baked, in its pose of rest.
    pub(crate) fn baked(&self) -> &Manifest {
        &self.shared.baked
    }

    pub(crate) fn root(&self) -> Branch {
        self.shared.root.clone()
    }

    pub(crate) fn read<T>(&self, read: impl FnOnce(&mut Asset) -> T) -> T {
        let mut asset = self.shared.asset.lock().unwrap_or_else(PoisonError::into_inner);
        let found = read(&mut asset);
        self.shared.bytes_read.store(asset.bytes_read(), Ordering::Relaxed);
        found
    }

    /// They are read once.
    pub(crate) fn regions(&self) -> Result<&[Region], AssetError> {
        match self.shared.regions.get() {
            Some(regions) => Ok(regions),
            None => self.read(Asset::regions).map(|regions| self.shared.regions.get_or_init(|| regions).as_slice()),
        }
    }

    /// How many bytes of their assets have been read.
    pub(crate) fn bytes_read<'a>(models: impl Iterator<Item = &'a Self>) -> u64 {
        let read = models.map(|model| (Arc::as_ptr(&model.shared), model.shared.bytes_read.load(Ordering::Relaxed)));
        read.collect::<std::collections::HashMap<_, _>>().values().sum()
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
