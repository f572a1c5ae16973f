//! Where the cache is and how large it may grow, by the environment.

use std::path::PathBuf;

use crate::byte_size::parse_size;
use crate::error::{Error, Result};

const DEFAULT_BYTES_MAX: u64 = 5 << 30;

/// An environment variable that is set and not empty.
fn variable(name: &str) -> Option<PathBuf> {
    std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from)
}

/// `$IMPASTO_CACHE`, or else `impasto` in the user's cache folder, if the user has one.
pub fn default_cache_folder() -> Option<PathBuf> {
    if let Some(folder) = variable("IMPASTO_CACHE") {
        return Some(folder);
    }
    Some(user_cache_folder()?.join("impasto"))
}

fn user_cache_folder() -> Option<PathBuf> {
    if let Some(folder) = variable("XDG_CACHE_HOME").or(variable("LOCALAPPDATA")) {
        return Some(folder);
    }
    let within_home = if cfg!(target_os = "macos") { "Library/Caches" } else { ".cache" };
    Some(variable("HOME")?.join(within_home))
}

/// `$IMPASTO_CACHE_SIZE`, or else the default.
pub fn default_bytes_max() -> Result<u64> {
    let Some(text) = variable("IMPASTO_CACHE_SIZE") else { return Ok(DEFAULT_BYTES_MAX) };
    text.to_str().and_then(parse_size).ok_or(Error::InvalidCacheSize)
}
