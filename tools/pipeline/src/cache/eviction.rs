//! Removes the least recently used entries when the cache is full.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::time::SystemTime;

use super::entry::{Entry, KEY_LEN, open_lock_file, receipt_path, try_lock};

/// What follows the key in the names of an entry's files, finished or not. The folder may be one of the user's, so
/// files with any other name are never touched.
const SUFFIXES: [&str; 7] = ["impasto", "pam", "json", "impasto.scratch", "impasto.part", "pam.part", "json.part"];

/// All that is on disk under one key.
struct StoredEntry {
    key: String,
    files: Vec<PathBuf>,
    bytes: u64,
    /// `None` for an entry that has no receipt, which therefore goes first.
    last_used: Option<SystemTime>,
}

/// Removes entries other than `kept`, least recently used first, until the cache fits in `bytes_max`. Entries that
/// another process has locked stay.
pub fn evict(kept: &Entry, bytes_max: u64) {
    let mut entries = stored_entries(&kept.folder);
    entries.sort_by_key(|entry| (entry.last_used, entry.bytes));
    let mut total_bytes: u64 = entries.iter().map(|entry| entry.bytes).sum();
    for entry in entries.iter().filter(|entry| entry.key != kept.key) {
        if total_bytes <= bytes_max {
            break;
        }
        let Ok(lock) = open_lock_file(&kept.folder, &entry.key) else { continue };
        if !try_lock(&lock) {
            continue;
        }
        for file in &entry.files {
            _ = std::fs::remove_file(file).or_else(|_| std::fs::remove_dir_all(file));
        }
        total_bytes -= entry.bytes;
    }
}

fn stored_entries(folder: &Path) -> Vec<StoredEntry> {
    let Ok(listing) = folder.read_dir() else { return Vec::new() };
    let mut files_by_key = BTreeMap::<String, Vec<PathBuf>>::new();
    for file in listing.flatten() {
        if let Some(key) = key_in(&file.file_name().to_string_lossy()) {
            files_by_key.entry(key.to_owned()).or_default().push(file.path());
        }
    }
    let mut entries = Vec::new();
    for (key, files) in files_by_key {
        let bytes = files.iter().map(|file| size_on_disk(file)).sum();
        let last_used = receipt_path(folder, &key).metadata().and_then(|metadata| metadata.accessed()).ok();
        entries.push(StoredEntry { key, files, bytes, last_used });
    }
    entries
}

/// The key in the name of one of the cache's files. An unfinished file's name starts with a dot.
fn key_in(file_name: &str) -> Option<&str> {
    let (key, suffix) = file_name.trim_start_matches('.').split_once('.')?;
    let is_key = key.len() == KEY_LEN && key.bytes().all(|digit| digit.is_ascii_hexdigit());
    (is_key && SUFFIXES.contains(&suffix)).then_some(key)
}

/// The length of a file, or the sum over the files of a scratch folder.
fn size_on_disk(path: &Path) -> u64 {
    match path.read_dir() {
        Ok(listing) => listing.flatten().flat_map(|file| file.metadata()).map(|metadata| metadata.len()).sum(),
        Err(_) => path.metadata().map_or(0, |metadata| metadata.len()),
    }
}
