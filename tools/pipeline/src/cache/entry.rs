//! The files of one entry of the cache, and the lock that guards them.

use std::fs::{File, FileTimes, TryLockError};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use impasto_scene::create_folder;

use crate::observer::{Notice, Observer};

/// A key is this many hexadecimal digits.
pub const KEY_LEN: usize = 16;
/// Entries whose keys start with the same digits share a lock's file. Those files are never removed, since that would
/// let two processes hold one lock, and sharing bounds their number.
const LOCK_NAME_LEN: usize = 3;

pub struct Entry {
    pub folder: PathBuf,
    pub key: String,
    /// The asset or the PAM.
    pub path: PathBuf,
}

impl Entry {
    /// The entry for a file and a `fingerprint` of options. The key leaves out the file's contents, so what is made of
    /// a changed file replaces what was made of it before.
    pub fn new(folder: &Path, input: &Path, fingerprint: &str, extension: &str) -> Option<Self> {
        let mut hasher = DefaultHasher::new();
        std::path::absolute(input).ok()?.hash(&mut hasher);
        fingerprint.hash(&mut hasher);
        let key = format!("{:0KEY_LEN$x}", hasher.finish());
        let path = folder.join(format!("{key}.{extension}"));
        Some(Self { folder: folder.to_owned(), key, path })
    }

    pub fn receipt_path(&self) -> PathBuf {
        receipt_path(&self.folder, &self.key)
    }

    /// Waits for any other process that is at work on the entry. The lock lasts as long as the returned file. The
    /// error says why the cache cannot be written.
    pub fn lock(&self, observer: &dyn Observer) -> Result<File, String> {
        let lock = open_lock_file(&self.folder, &self.key)?;
        if !try_lock(&lock) {
            observer.notify(&Notice::WaitingForCache);
            _ = lock.lock();
        }
        Ok(lock)
    }

    /// Sets the entry's time of last use, since many file systems do not update that on a read.
    pub fn mark_used(&self) {
        if let Ok(receipt) = File::options().write(true).open(self.receipt_path()) {
            _ = receipt.set_times(FileTimes::new().set_accessed(SystemTime::now()));
        }
    }
}

pub fn receipt_path(folder: &Path, key: &str) -> PathBuf {
    folder.join(format!("{key}.json"))
}

pub fn open_lock_file(folder: &Path, key: &str) -> Result<File, String> {
    let locks_folder = folder.join("locks");
    create_folder(&locks_folder).map_err(|error| error.to_string())?;
    File::create(locks_folder.join(&key[..LOCK_NAME_LEN])).map_err(|error| format!("{}: {error}", folder.display()))
}

/// Returns false only if another process holds the lock. Some shared file systems have no locks at all, and the cache
/// is safe on those too, since entries appear by a rename.
pub fn try_lock(lock: &File) -> bool {
    !matches!(lock.try_lock(), Err(TryLockError::WouldBlock))
}
