//! The folder in which a bake keeps its unfinished work.
//!
//! Every file appears whole, by rename, and holds the same bytes whoever writes it. So a file's
//! presence says that its work is done, and a task that runs twice at once does no harm. Nothing is
//! synced; after a power cut, checksums tell what was lost.

use std::fs::{self, File};
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};

use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::disk::encoding::{decode, encode, verify_checksum};
use crate::error::BakeError;

/// This file marks a folder as one that a bake may empty. The bake that uses the folder holds a lock on it.
const LOCK_FILE: &str = "impasto.lock";
/// Starts the name of a file that is still being written.
const UNFINISHED_PREFIX: &str = ".unfinished-";
const WRITE_BUFFER_BYTES: usize = 256 << 10;
/// A worker that was given up for dead may still be adding a file, so the folder is emptied this many times.
const REMOVAL_PASSES: usize = 3;

pub struct Scratch {
    folder: PathBuf,
    /// Held only by the process that claimed the folder.
    lock: Option<File>,
}

impl Scratch {
    /// Uses a folder that another process has claimed.
    pub fn attach(folder: &Path) -> Self {
        Self { folder: folder.to_owned(), lock: None }
    }

    /// Locks `folder` for this process, and saves `job` in the file `job_name`. The work that the folder holds is
    /// kept only if that file already held the same job.
    pub fn claim(folder: &Path, job_name: &str, job: &impl Serialize) -> Result<Self, BakeError> {
        let mut scratch = Self::attach(folder);
        scratch.check(fs::create_dir_all(folder))?;
        scratch.lock = Some(scratch.take_lock()?);

        let job_bytes = encode(job);
        let is_same_job = fs::read(folder.join(job_name)).is_ok_and(|saved| saved == job_bytes);
        if is_same_job {
            scratch.check(scratch.remove_files_where(|name| name.starts_with(UNFINISHED_PREFIX)))?;
        } else {
            // The old job is removed first, so that a kill here cannot leave it beside only a part of its work.
            scratch.remove_file(job_name);
            scratch.check(scratch.remove_files_where(|name| name != LOCK_FILE))?;
        }
        scratch.write(job_name, |out| out.write_all(&job_bytes))?;
        Ok(scratch)
    }

    fn take_lock(&self) -> Result<File, BakeError> {
        let taken = |cause| BakeError::Taken { folder: self.folder.clone(), cause };
        if !self.has(LOCK_FILE) && !self.check(self.file_names())?.is_empty() {
            return Err(taken("holds other files"));
        }
        let lock = self.check(File::create(self.folder.join(LOCK_FILE)))?;
        // Other failures are ignored: some shared file systems have no locks, and a lone bake is still safe on them.
        if matches!(lock.try_lock(), Err(fs::TryLockError::WouldBlock)) {
            return Err(taken("is in use by another bake"));
        }
        Ok(lock)
    }

    /// Removes the folder. A failure leaves only clutter, and is no reason to fail a bake.
    pub fn remove_folder(&mut self) {
        for _ in 0..REMOVAL_PASSES {
            _ = self.remove_files_where(|name| name != LOCK_FILE);
        }
        self.lock = None;
        _ = fs::remove_dir_all(&self.folder);
    }

    /// Removes a file if it is there, and ignores a failure.
    pub fn remove_file(&self, name: &str) {
        _ = fs::remove_file(self.folder.join(name));
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    pub fn has(&self, name: &str) -> bool {
        self.folder.join(name).exists()
    }

    /// The size of all the files that can be read.
    pub fn total_bytes(&self) -> u64 {
        let Ok(entries) = fs::read_dir(&self.folder) else { return 0 };
        let sizes = entries.filter_map(|entry| Some(entry.ok()?.metadata().ok()?.len()));
        sizes.sum()
    }

    pub fn file_bytes(&self, name: &str) -> Result<u64, BakeError> {
        let metadata = self.open(name).and_then(|file| file.metadata());
        Ok(self.check(metadata)?.len())
    }

    pub fn open(&self, name: &str) -> io::Result<File> {
        File::open(self.folder.join(name))
    }

    /// Makes the file `name` from what `fill` writes. The file appears only when it is complete.
    pub fn write(&self, name: &str, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), BakeError> {
        let write_and_rename = || {
            let unfinished = tempfile::Builder::new().prefix(UNFINISHED_PREFIX).tempfile_in(&self.folder)?;
            let (file, path) = unfinished.into_parts();
            let mut out = BufWriter::with_capacity(WRITE_BUFFER_BYTES, file);
            fill(&mut out)?;
            // Closing sends the bytes to a file server, before another machine can see the name.
            drop(out.into_inner()?);
            path.persist(self.folder.join(name))?;
            Ok(())
        };
        self.check(write_and_rename())
    }

    /// Reads a whole file, whose CRC-32 must be `checksum`.
    pub fn read_verified(&self, name: &str, checksum: u32) -> Result<Vec<u8>, BakeError> {
        let bytes = self.check(fs::read(self.folder.join(name)))?;
        self.check(verify_checksum(&bytes, checksum))?;
        Ok(bytes)
    }

    pub fn save(&self, name: &str, record: &impl Serialize) -> Result<(), BakeError> {
        self.write(name, |out| out.write_all(&encode(record)))
    }

    pub fn load<T: DeserializeOwned>(&self, name: &str) -> Result<T, BakeError> {
        let bytes = self.check(fs::read(self.folder.join(name)))?;
        self.check(decode(&bytes))
    }

    /// Turns an I/O error into the [`BakeError`] that names this folder and the remedy.
    pub fn check<T>(&self, result: io::Result<T>) -> Result<T, BakeError> {
        result.map_err(|error| {
            let folder = self.folder.clone();
            match error.kind() {
                ErrorKind::InvalidData | ErrorKind::UnexpectedEof | ErrorKind::NotFound => BakeError::Lost(folder),
                ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge => BakeError::Full(folder),
                kind => BakeError::Scratch { folder, kind },
            }
        })
    }

    fn file_names(&self) -> io::Result<Vec<String>> {
        let mut names = Vec::new();
        for entry in fs::read_dir(&self.folder)? {
            names.push(entry?.file_name().to_string_lossy().into_owned());
        }
        Ok(names)
    }

    fn remove_files_where(&self, should_remove: impl Fn(&str) -> bool) -> io::Result<()> {
        for name in self.file_names()? {
            if !should_remove(&name) {
                continue;
            }
            // A listed file may have gone: a worker renames what it has written, and macOS removes `._name` along
            // with `name`.
            if let Err(error) = fs::remove_file(self.folder.join(&name))
                && error.kind() != ErrorKind::NotFound
            {
                return Err(error);
            }
        }
        Ok(())
    }
}
