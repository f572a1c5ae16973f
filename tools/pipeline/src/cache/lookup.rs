//! Opens an entry of the cache, after making it if need be.

use std::path::{Path, PathBuf};

use impasto_scene::{CleanupGuard, check_apart};

use super::entry::Entry;
use super::eviction::evict;
use super::receipt::{self, Provenance};
use super::settings::default_bytes_max;
use crate::error::Result;
use crate::observer::{Observer, Warning, warn_of_files};

pub struct Cache<'a> {
    /// With `None`, nothing is kept.
    pub folder: Option<&'a Path>,
    /// With `None`, the environment decides.
    pub bytes_max: Option<u64>,
    pub observer: &'a dyn Observer,
}

/// Which entry is wanted.
pub struct Request<'a> {
    /// The file that the entry is made from.
    pub input: &'a Path,
    /// A text that differs whenever the options of the work do.
    pub fingerprint: &'a str,
    /// The extension of the entry's file.
    pub extension: &'a str,
    /// The files that the caller will replace. A stored entry that depends on one of them is an error.
    pub outputs: &'a [PathBuf],
}

impl Cache<'_> {
    /// Opens the entry if it is fresh. Otherwise `make` first writes it, to the path that it is given.
    pub fn open_or_make<T>(
        &self,
        request: &Request,
        open: impl Fn(&Path) -> Result<T>,
        make: impl FnOnce(&Path) -> Result<Provenance>,
    ) -> Result<T> {
        let bytes_max = self.bytes_max.map_or_else(default_bytes_max, Ok)?;
        let Request { input, fingerprint, extension, outputs } = *request;
        let Some(entry) = self.folder.and_then(|folder| Entry::new(folder, input, fingerprint, extension)) else {
            return make_uncached(open, make);
        };

        // While the lock is held, no other process makes or removes the entry. A read-only cache gives no lock, but is
        // still read.
        let lock = entry.lock(self.observer);
        if let Some(provenance) = receipt::read_if_fresh(&entry) {
            let inputs: Vec<PathBuf> = provenance.files.iter().map(|file| file.path.as_str().into()).collect();
            check_apart(outputs, &inputs)?;
            if let Ok(opened) = open(&entry.path) {
                warn_of_files(self.observer, &provenance.warnings);
                entry.mark_used();
                return Ok(opened);
            }
        }
        if let Err(cause) = &lock {
            self.observer.warn(&[Warning::NotCached { cause: cause.clone() }]);
            return make_uncached(open, make);
        }

        evict(&entry, bytes_max);
        let provenance = make(&entry.path)?;
        receipt::write(&entry, provenance)?;
        evict(&entry, bytes_max);
        open(&entry.path)
    }
}

/// Makes and opens the file in a temporary folder, which is then removed.
fn make_uncached<T>(open: impl Fn(&Path) -> Result<T>, make: impl FnOnce(&Path) -> Result<Provenance>) -> Result<T> {
    let folder = CleanupGuard::temporary_folder()?;
    let path = folder.path().join("entry");
    make(&path)?;
    open(&path)
}
