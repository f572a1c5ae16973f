//! Assets that were baked on the way to a picture, kept so that the next picture is quick.
//!
//! An entry is the asset, and a receipt that lists the state of every file that went into it.

use std::fs::{File, TryLockError};
use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use impasto_formats::asset::{Asset, MAGIC};
use impasto_player::open_asset;
use serde_json::{Value, json};

use crate::bake::{self, BakeOptions, Inputs, program_stamp, stamp};
use crate::output::{Output, create_folder, folder_of};

pub fn is_asset(path: &Path) -> bool {
    let mut magic = [0; MAGIC.len()];
    let has_magic = File::open(path).and_then(|mut file| file.read_exact(&mut magic)).is_ok() && magic == MAGIC;
    has_magic || path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("impasto"))
}

/// The asset at `input`, or the one baked from it.
pub fn asset_for(input: &Path, options: &BakeOptions) -> Result<Asset> {
    if is_asset(input) {
        if format!("{:?}", options.resolve()) != format!("{:?}", BakeOptions::default().resolve()) {
            bail!("{}: it is already baked; give the baking options to `impasto bake` instead", input.display());
        }
        return open_asset(input);
    }
    let entry = entry_for(input, options);
    if let Some(asset) = entry.as_deref().and_then(reuse) {
        return Ok(asset);
    }
    options.start_threads()?;
    let inputs = Inputs::open(&[input.to_owned()])?;
    // One run at a time bakes into an entry. Another bakes for itself alone.
    let claimed = entry.map(|entry| anyhow::Ok((claim(&entry)?, entry))).transpose().unwrap_or_else(|error| {
        bake::warn(&[format!("the bake will not be kept for next time: {error:#}")]);
        None
    });
    let Some((_lock, entry)) = claimed else {
        let folder = tempfile::tempdir()?;
        let path = folder.path().join("model.impasto");
        return inputs.bake(&path, options, false).and_then(|_| open_asset(&path));
    };
    let mut receipt = json!({ "files": inputs.files, "warnings": inputs.warnings });
    inputs.bake(&entry, options, false)?;
    receipt["made"] = json!([program_stamp(), stamp(&entry)]);
    Output::create(&entry.with_extension("json"))?.commit_with(receipt.to_string().as_bytes())?;
    open_asset(&entry)
}

fn claim(entry: &Path) -> Result<File> {
    create_folder(folder_of(entry))?;
    let lock = File::create(entry.with_extension("lock")).with_context(|| folder_of(entry).display().to_string())?;
    match lock.try_lock() {
        Err(TryLockError::WouldBlock) => bail!("another run is baking the same model"),
        _ => Ok(lock),
    }
}

fn folder() -> Option<PathBuf> {
    let variable = |name| std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let in_home = if cfg!(target_os = "macos") { "Library/Caches" } else { ".cache" };
    let caches = || variable("XDG_CACHE_HOME").or(variable("LOCALAPPDATA")).or(Some(variable("HOME")?.join(in_home)));
    variable("IMPASTO_CACHE").or_else(|| Some(caches()?.join("impasto")))
}

/// One entry for each file and set of options, so that a changed file replaces its old bake.
fn entry_for(input: &Path, options: &BakeOptions) -> Option<PathBuf> {
    let mut hasher = DefaultHasher::new();
    (std::path::absolute(input).ok()?, format!("{:?}", options.resolve())).hash(&mut hasher);
    Some(folder()?.join(format!("{:016x}.impasto", hasher.finish())))
}

fn reuse(entry: &Path) -> Option<Asset> {
    let receipt: Value = serde_json::from_slice(&std::fs::read(entry.with_extension("json")).ok()?).ok()?;
    let files: Vec<[String; 2]> = serde_json::from_value(receipt["files"].clone()).ok()?;
    let is_fresh = receipt["made"] == json!([program_stamp(), stamp(entry)])
        && files.iter().all(|[file, then]| stamp(file.as_ref()) == *then);
    let asset = open_asset(entry).ok().filter(|_| is_fresh)?;
    bake::warn(&serde_json::from_value::<Vec<String>>(receipt["warnings"].clone()).ok()?);
    Some(asset)
}
