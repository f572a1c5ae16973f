//! A change to the scene, which may have to wait for its files.

use std::sync::Arc;

use impasto_formats::asset::Asset;
use impasto_formats::scene::{Object, Scene};
use impasto_scene::{AssetSource, Error, Result};

pub type ApplyChange = dyn Fn(&mut Scene, &dyn AssetSource) -> Result<()> + Send + Sync;

/// A change to the scene.
///
/// A change that needs new files is applied twice. A job applies it to a copy of the scene, to find and open the
/// files. The editor then applies it to the scene as it is by that time.
#[derive(Clone)]
pub struct Change {
    /// A file that must be read afresh, even if it is already open.
    pub file_to_read: Option<String>,
    pub apply: Arc<ApplyChange>,
}

/// Wraps an edit that reads no file and cannot fail.
pub fn infallible(edit: impl Fn(&mut Scene) + Send + Sync + 'static) -> Arc<ApplyChange> {
    Arc::new(move |scene, _source| {
        edit(scene);
        Ok(())
    })
}

/// A source for which every file is pending. Loading through it shows whether a change needs a job.
pub struct EmptySource;

impl AssetSource for EmptySource {
    fn bytes(&self, _file: &str) -> Result<Vec<u8>> {
        Err(Error::Pending)
    }

    fn asset(&self, _object: &Object) -> Result<Asset> {
        Err(Error::Pending)
    }
}
