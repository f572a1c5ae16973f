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

use crate::BakeError;

/// Marks a folder as ours to empty, and is locked by the bake that uses it.
const LOCK: &str = "impasto.lock";
const UNFINISHED: &str = ".unfinished-";

pub struct Scratch {
    folder: PathBuf,
    lock: Option<File>,
}

pub fn encode(record: &impl Serialize) -> Vec<u8> {
    let mut bytes =
        bincode::serde::encode_to_vec(record, bincode::config::legacy()).expect("plain records always encode");
    bytes.extend(crc32fast::hash(&bytes).to_le_bytes());
    bytes
}

pub fn decode<T: DeserializeOwned>(bytes: &[u8]) -> io::Result<T> {
    let checked = bytes.split_last_chunk().filter(|(body, sum)| crc32fast::hash(body).to_le_bytes() == **sum);
    let decoded = checked.and_then(|(body, _)| bincode::serde::decode_from_slice(body, bincode::config::legacy()).ok());
    decoded.map(|(record, _)| record).ok_or(ErrorKind::InvalidData.into())
}

impl Scratch {
    /// A folder that another process has claimed.
    pub fn join(folder: &Path) -> Self {
        Self { folder: folder.to_owned(), lock: None }
    }

    /// Makes `folder` this process's own. What it holds is kept only if its record `name` is `record`.
    pub fn claim(folder: &Path, name: &str, record: &impl Serialize) -> Result<Self, BakeError> {
        let mut scratch = Self::join(folder);
        let refused = |cause| BakeError::Taken { folder: folder.to_owned(), cause };
        scratch.check(fs::create_dir_all(folder))?;
        if !scratch.has(LOCK) && !scratch.check(scratch.names())?.is_empty() {
            return Err(refused("holds other files"));
        }
        let lock = scratch.check(File::create(folder.join(LOCK)))?;
        // Some shared file systems have no locks, and a bake is still safe on them alone.
        if matches!(lock.try_lock(), Err(fs::TryLockError::WouldBlock)) {
            return Err(refused("is in use by another bake"));
        }
        scratch.lock = Some(lock);
        let bytes = encode(record);
        let is_same = fs::read(folder.join(name)).is_ok_and(|before| before == bytes);
        // The record goes first, so that a kill here cannot leave it beside only a part of its work.
        _ = (!is_same).then(|| fs::remove_file(folder.join(name)));
        scratch.check(scratch.remove_where(|name| name != LOCK && (!is_same || name.starts_with(UNFINISHED))))?;
        scratch.write(name, |out| out.write_all(&bytes))?;
        Ok(scratch)
    }

    /// Removes the folder. A failure leaves only clutter, and is no reason to fail a bake.
    pub fn remove(&mut self) {
        // A worker that was given up for dead may still be adding a file.
        for _ in 0..3 {
            _ = self.remove_where(|name| name != LOCK);
        }
        self.lock = None;
        _ = fs::remove_dir_all(&self.folder);
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    pub fn has(&self, name: &str) -> bool {
        self.folder.join(name).exists()
    }

    /// How many bytes it holds.
    pub fn size(&self) -> u64 {
        let files = fs::read_dir(&self.folder).into_iter().flatten().flatten();
        files.flat_map(|file| file.metadata()).map(|metadata| metadata.len()).sum()
    }

    pub fn open(&self, name: &str) -> io::Result<File> {
        File::open(self.folder.join(name))
    }

    pub fn write(&self, name: &str, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), BakeError> {
        let write = || {
            let (file, path) = tempfile::Builder::new().prefix(UNFINISHED).tempfile_in(&self.folder)?.into_parts();
            let mut out = BufWriter::with_capacity(1 << 18, file);
            fill(&mut out)?;
            // Closing sends the bytes to a file server, before another machine can see the name.
            drop(out.into_inner()?);
            Ok(path.persist(self.folder.join(name))?)
        };
        self.check(write())
    }

    pub fn save(&self, name: &str, record: &impl Serialize) -> Result<(), BakeError> {
        self.write(name, |out| out.write_all(&encode(record)))
    }

    pub fn load<T: DeserializeOwned>(&self, name: &str) -> Result<T, BakeError> {
        self.check(fs::read(self.folder.join(name)).and_then(|bytes| decode(&bytes)))
    }

    /// Puts an error down to this folder.
    pub fn check<T>(&self, result: io::Result<T>) -> Result<T, BakeError> {
        let folder = || self.folder.clone();
        result.map_err(|error| match error.kind() {
            ErrorKind::InvalidData | ErrorKind::UnexpectedEof | ErrorKind::NotFound => BakeError::Lost(folder()),
            ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge => BakeError::Full(folder()),
            kind => BakeError::Scratch { folder: folder(), kind },
        })
    }

    fn names(&self) -> io::Result<Vec<String>> {
        fs::read_dir(&self.folder)?.map(|file| Ok(file?.file_name().to_string_lossy().into_owned())).collect()
    }

    fn remove_where(&self, goes: impl Fn(&str) -> bool) -> io::Result<()> {
        // A listed file may have gone: a worker renames its own, and macOS removes `._name` along with `name`.
        let remove = |name: &String| match fs::remove_file(self.folder.join(name)) {
            Err(error) if error.kind() == ErrorKind::NotFound => Ok(()),
            result => result,
        };
        self.names()?.iter().filter(|name| goes(name)).try_for_each(remove)
    }
}
