//! Assets and PAMs that were made on the way to a picture, kept so that the next picture is quick.
//!
//! An entry is the asset or the PAM, and a receipt that lists the state of every file that went into it.

use std::fs::{File, TryLockError};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use impasto_formats::asset::{self, Asset};
use impasto_formats::pam::{self, Pam};
use impasto_player::{Output, create_folder, folder_of, open_asset, open_pam};
use serde_json::{Value, json};

use crate::bake::{self, BakeOptions, Inputs, program_stamp, stamp};
use crate::learn;
use crate::progress::{Bar, Status};

fn is_of_kind(path: &Path, magic: [u8; 8], extension: &str) -> bool {
    let mut head = [0; 8];
    let has_magic = File::open(path).and_then(|mut file| file.read_exact(&mut head)).is_ok() && head == magic;
    has_magic || path.extension().is_some_and(|own| own.eq_ignore_ascii_case(extension))
}

pub fn is_asset(path: &Path) -> bool {
    is_of_kind(path, asset::MAGIC, "impasto")
}

pub fn is_pam(path: &Path) -> bool {
    is_of_kind(path, pam::MAGIC, "pam")
}

/// The asset at `input`, or the one baked from it, with its file.
pub fn asset_for(input: &Path, options: &BakeOptions, status: &Status) -> Result<(Asset, File)> {
    let open = |path: &Path| Ok((open_asset(path)?, File::open(path)?));
    if is_pam(input) {
        bail!("{}: this is a PAM, and not a model; name a model, and give this with --pam", input.display());
    }
    if is_asset(input) {
        if options.changes_asset() {
            bail!("{}: it is already baked; give the baking options to `impasto bake` instead", input.display());
        }
        return open(input);
    }
    kept(entry_for(input, &options.fingerprint(), "impasto"), open, |path| {
        let inputs = Inputs::open(&[input.to_owned()], options)?;
        let receipt = json!({ "files": inputs.files, "warnings": inputs.warnings });
        inputs.bake(path, options, false, status).map(|_| receipt)
    })
}

/// The PAM at `input`, or the one learned from it.
pub fn pam_for(input: &Path, status: &Status) -> Result<Pam> {
    if is_pam(input) {
        return open_pam(input);
    }
    kept(entry_for(input, "learned", "pam"), open_pam, |path| {
        let files = [[std::path::absolute(input)?.to_string_lossy().into_owned(), stamp(input)]];
        let bytes = learn::from_file(input, &Bar::telling(status))?.pam.encode();
        Output::create(path)?.commit_with(&bytes).map(|()| json!({ "files": files, "warnings": [] }))
    })
}

/// Opens `entry` if it is fresh, and else has it made. `make` returns the receipt.
fn kept<T>(
    entry: Option<PathBuf>,
    open: fn(&Path) -> Result<T>,
    make: impl FnOnce(&Path) -> Result<Value>,
) -> Result<T> {
    if let Some(found) = entry.as_deref().and_then(|entry| reuse(entry, open)) {
        return Ok(found);
    }
    // One run at a time makes an entry. Another works for itself alone.
    let claimed = entry.map(|entry| anyhow::Ok((claim(&entry)?, entry))).transpose().unwrap_or_else(|error| {
        bake::warn(&[format!("this work will not be kept for next time: {error:#}")]);
        None
    });
    let Some((lock, entry)) = claimed else {
        let folder = tempfile::tempdir()?;
        let path = folder.path().join("entry");
        return make(&path).and_then(|_| open(&path));
    };
    let mut receipt = make(&entry).inspect_err(|_| _ = std::fs::remove_file(entry.with_extension("lock")))?;
    receipt["made"] = json!([program_stamp(), stamp(&entry)]);
    Output::create(&entry.with_extension("json"))?.commit_with(receipt.to_string().as_bytes())?;
    drop(lock);
    open(&entry)
}

fn claim(entry: &Path) -> Result<File> {
    create_folder(folder_of(entry))?;
    let lock = File::create(entry.with_extension("lock")).with_context(|| folder_of(entry).display().to_string())?;
    match lock.try_lock() {
        Err(TryLockError::WouldBlock) => bail!("another run is working on the same file"),
        _ => Ok(lock),
    }
}

pub fn folder() -> Option<PathBuf> {
    let variable = |name| std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let in_home = if cfg!(target_os = "macos") { "Library/Caches" } else { ".cache" };
    let caches = || variable("XDG_CACHE_HOME").or(variable("LOCALAPPDATA")).or(Some(variable("HOME")?.join(in_home)));
    variable("IMPASTO_CACHE").or_else(|| Some(caches()?.join("impasto")))
}

/// One entry for each file and set of options, so that a changed file replaces what was made of it.
fn entry_for(input: &Path, options: &str, extension: &str) -> Option<PathBuf> {
    let mut hasher = DefaultHasher::new();
    (std::path::absolute(input).ok()?, options).hash(&mut hasher);
    Some(folder()?.join(format!("{:016x}.{extension}", hasher.finish())))
}

fn reuse<T>(entry: &Path, open: fn(&Path) -> Result<T>) -> Option<T> {
    let receipt: Value = serde_json::from_slice(&std::fs::read(entry.with_extension("json")).ok()?).ok()?;
    let files: Vec<[String; 2]> = serde_json::from_value(receipt["files"].clone()).ok()?;
    let is_fresh = receipt["made"] == json!([program_stamp(), stamp(entry)])
        && files.iter().all(|[file, then]| stamp(file.as_ref()) == *then);
    let found = is_fresh.then(|| open(entry).ok())??;
    bake::warn(&serde_json::from_value::<Vec<String>>(receipt["warnings"].clone()).ok()?);
    Some(found)
}
