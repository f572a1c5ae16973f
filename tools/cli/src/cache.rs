//! Assets that were baked on the way to a picture, kept so that the next picture is quick.
//!
//! An entry is the asset, and a receipt that lists the state of every file that went into it.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::io::{Cursor, Read};
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use impasto_formats::asset::{Asset, MAGIC};
use impasto_player::open_asset;
use serde_json::{Value, json};

use crate::bake::{self, BakeOptions};
use crate::output::{Output, create_folder};

pub fn is_asset(path: &Path) -> bool {
    let mut magic = [0; MAGIC.len()];
    let has_magic =
        std::fs::File::open(path).and_then(|mut file| file.read_exact(&mut magic)).is_ok() && magic == MAGIC;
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
    let source = bake::open_source(input)?;
    let files: Vec<PathBuf> =
        source.notes.companions.iter().map(PathBuf::as_path).chain([input]).flat_map(std::path::absolute).collect();
    let receipt = json!({
        "files": files.iter().map(|file| [file.to_string_lossy().into_owned(), stamp(file)]).collect::<Vec<_>>(),
        "warnings": source.notes.warnings,
    });
    let mut bytes = Vec::new();
    bake::bake(vec![source], &input.display().to_string(), options, &mut bytes)?;
    if let Some(Err(error)) = entry.map(|entry| store(&entry, &bytes, &receipt)) {
        bake::warn(&[format!("the bake was not kept for next time: {error}")]);
    }
    Ok(Asset::open(Cursor::new(bytes))?)
}

fn folder() -> Option<PathBuf> {
    let variable = |name| std::env::var_os(name).filter(|value| !value.is_empty()).map(PathBuf::from);
    let in_home = if cfg!(target_os = "macos") { "Library/Caches" } else { ".cache" };
    let caches = || variable("XDG_CACHE_HOME").or(variable("LOCALAPPDATA")).or(Some(variable("HOME")?.join(in_home)));
    variable("IMPASTO_CACHE").or_else(|| Some(caches()?.join("impasto")))
}

/// Changes whenever the file does.
fn stamp(file: &Path) -> String {
    format!("{:?}", file.metadata().ok().map(|metadata| (metadata.len(), metadata.modified().ok())))
}

/// One entry for each file and set of options, so that a changed file replaces its old bake.
fn entry_for(input: &Path, options: &BakeOptions) -> Option<PathBuf> {
    let mut hasher = DefaultHasher::new();
    (std::path::absolute(input).ok()?, format!("{:?}", options.resolve())).hash(&mut hasher);
    Some(folder()?.join(format!("{:016x}.impasto", hasher.finish())))
}

/// Another build of the program may bake differently.
fn program_stamp() -> String {
    stamp(&std::env::current_exe().unwrap_or_default())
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

fn store(entry: &Path, asset: &[u8], receipt: &Value) -> Result<()> {
    create_folder(entry.parent().unwrap_or(entry))?;
    Output::create(entry)?.commit_with(asset)?;
    let mut receipt = receipt.clone();
    receipt["made"] = json!([program_stamp(), stamp(entry)]);
    Output::create(&entry.with_extension("json"))?.commit_with(receipt.to_string().as_bytes())
}
