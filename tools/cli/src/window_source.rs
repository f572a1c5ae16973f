//! Opens files for the window, through the pipeline.

use std::sync::Arc;
use std::time::Duration;

use impasto_formats::asset::Asset;
use impasto_formats::pam::Pam;
use impasto_formats::scene::Object;
use impasto_pipeline::internal::BakingSource;
use impasto_scene::{AssetSource, DesktopSource, Error, FileKind, Footage, Result, WorkProgress};

use crate::console::Console;
use crate::messages::with_flags;

/// Adds two things to the pipeline's source: the progress of a bake, and the command's wording of errors. The window
/// shows both itself.
pub struct WindowSource {
    files: BakingSource,
    console: Arc<Console>,
}

impl WindowSource {
    /// The pipeline of `files` must report to `console`.
    pub fn new(files: BakingSource, console: Arc<Console>) -> Self {
        Self { files, console }
    }
}

/// The window knows how to word the scene's own errors, but not the pipeline's, which arrive as [`Error::Other`].
fn reword(error: Error) -> Error {
    match error {
        Error::Other(_) => Error::other(with_flags(error.into())),
        _ => error,
    }
}

impl AssetSource for WindowSource {
    fn bytes(&self, file: &str) -> Result<Vec<u8>> {
        self.files.bytes(file)
    }

    fn asset(&self, object: &Object) -> Result<Asset> {
        self.files.asset(object).map_err(reword)
    }

    fn pam(&self, file: &str) -> Result<Pam> {
        self.files.pam(file).map_err(reword)
    }
}

impl DesktopSource for WindowSource {
    fn footage(&self, file: &str, start: Duration) -> Result<Footage> {
        self.files.footage(file, start).map_err(reword)
    }

    fn kind(&self, file: &str) -> FileKind {
        self.files.kind(file)
    }

    fn progress(&self) -> Option<WorkProgress> {
        self.console.progress()
    }
}
