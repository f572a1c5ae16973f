//! The cache's folder: where an entry is, who may write it, and which go when it is full.

use std::collections::HashMap;
use std::fs::{File, FileTimes, TryLockError};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use anyhow::{Context, Result, anyhow};
use impasto_player::{create_folder, folder_of};

use crate::room::parse_size;

const LIMIT_VARIABLE: &str = "IMPASTO_CACHE_SIZE";
const USUAL_LIMIT: u64 = 5 << 30;
const KEY_LEN: usize = 16;
/// What follows a key in the names of an entry's files. The folder may be the user's, and nothing else is touched.
const ENDINGS: [&str; 7] = ["impasto", "pam", "json", "impasto.scratch", "impasto.part", "pam.part", "json.part"];

pub fn folder() -> Option<PathBuf> {
    let variable = |name| std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let in_home = if cfg!(target_os = "macos") { "Library/Caches" } else { ".cache" };
    let caches = || variable("XDG_CACHE_HOME").or(variable("LOCALAPPDATA")).or(Some(variable("HOME")?.join(in_home)));
    variable("IMPASTO_CACHE").or_else(|| Some(caches()?.join("impasto")))
}

/// The most bytes to keep.
pub fn limit() -> Result<u64> {
    let Some(text) = std::env::var_os(LIMIT_VARIABLE).filter(|text| !text.is_empty()) else { return Ok(USUAL_LIMIT) };
    text.to_str().and_then(parse_size).ok_or(anyhow!("{LIMIT_VARIABLE} is not a size; use one such as 512M or 20G"))
}

pub struct Entry {
    key: String,
    pub path: PathBuf,
}

/// Removing a lock's file would let two runs hold it. So they stay, and entries share them to bound their number.
fn lock_file(folder: &Path, key: &str) -> Result<File> {
    let path = folder.join("locks").join(&key[..3]);
    create_folder(folder_of(&path))?;
    File::create(&path).with_context(|| folder.display().to_string())
}

fn size_of(path: &Path) -> u64 {
    match path.read_dir() {
        Ok(files) => files.flatten().flat_map(|file| file.metadata()).map(|facts| facts.len()).sum(),
        Err(_) => path.metadata().map_or(0, |facts| facts.len()),
    }
}

impl Entry {
    /// One for each file and set of options, so that a changed file replaces what was made of it.
    pub fn of(input: &Path, options: &str, ending: &str) -> Option<Self> {
        let mut hasher = DefaultHasher::new();
        (std::path::absolute(input).ok()?, options).hash(&mut hasher);
        let key = format!("{:0KEY_LEN$x}", hasher.finish());
        Some(Self { path: folder()?.join(format!("{key}.{ending}")), key })
    }

    pub fn receipt(&self) -> PathBuf {
        self.path.with_extension("json")
    }

    /// Waits for any other run that is at work on it.
    pub fn lock(&self) -> Result<File> {
        let lock = lock_file(folder_of(&self.path), &self.key)?;
        // Some shared file systems have no locks. Entries appear by rename, and so are safe on those too.
        if matches!(lock.try_lock(), Err(TryLockError::WouldBlock)) {
            eprintln!("Waiting for another run, which is at work on the same part of the cache.");
            _ = lock.lock();
        }
        Ok(lock)
    }

    /// Sets its time of last use, since many file systems do not update that on a read.
    pub fn touch(&self) {
        let times = FileTimes::new().set_accessed(SystemTime::now());
        _ = File::options().write(true).open(self.receipt()).and_then(|file| file.set_times(times));
    }

    /// Removes the entries that have gone unused longest, but not this one, until all fit in `limit` bytes.
    pub fn make_room(&self, limit: u64) {
        let (folder, mut entries) = (folder_of(&self.path), HashMap::<String, Vec<PathBuf>>::new());
        for file in folder.read_dir().into_iter().flatten().flatten() {
            let name = file.file_name().to_string_lossy().into_owned();
            let is_ours = |(key, ending): &(&str, &str)| {
                key.len() == KEY_LEN && key.bytes().all(|own| own.is_ascii_hexdigit()) && ENDINGS.contains(ending)
            };
            if let Some((key, _)) = name.trim_start_matches('.').split_once('.').filter(is_ours) {
                entries.entry(key.into()).or_default().push(file.path());
            }
        }
        let used = |key: &str| folder.join(format!("{key}.json")).metadata().and_then(|facts| facts.accessed()).ok();
        let size = |files: &[PathBuf]| files.iter().map(|file| size_of(file)).sum::<u64>();
        let mut entries: Vec<_> =
            entries.into_iter().map(|(key, files)| (used(&key), size(&files), key, files)).collect();
        entries.sort();
        let mut total: u64 = entries.iter().map(|own| own.1).sum();
        for (_, size, key, files) in entries.iter().filter(|own| own.2 != self.key) {
            let lock = (total > limit).then(|| lock_file(folder, key).ok()).flatten();
            if lock.as_ref().is_some_and(|lock| !matches!(lock.try_lock(), Err(TryLockError::WouldBlock))) {
                files.iter().for_each(|file| _ = std::fs::remove_file(file).or_else(|_| std::fs::remove_dir_all(file)));
                total -= size;
            }
        }
    }
}
