//! Assets and PAMs that were made on the way to a picture, kept so that the next picture is quick.
//!
//! An entry is the asset or the PAM, and a receipt with its checksum and the state of every file that went into it.

mod shelves;

use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use impasto_formats::asset::{self, Asset};
use impasto_formats::pam::{self, Pam};
use impasto_player::{Output, Unfinished, check_apart, open_asset, open_pam};
use serde_json::{Value, json};

use crate::bake::{BakeOptions, Inputs};
use crate::learn;
use crate::progress::{Bar, Status, warn};
use crate::site::hash_of;
use crate::stamp::{program_stamp, stamp, stamped};
use shelves::Entry;

pub use shelves::folder;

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

/// Refuses to replace a file of another kind. A slip such as `-o *.laz` would otherwise destroy the first scan.
pub fn check_replaceable(output: &Path, is_of_kind: fn(&Path) -> bool, kind: &str) -> Result<()> {
    if output.metadata().is_ok_and(|facts| facts.len() > 0) && !is_of_kind(output) {
        bail!("{}: this is not {kind}, and would be replaced; choose another name for the output", output.display());
    }
    Ok(())
}

/// The asset at `input`, or the one baked from it, with its file. It may depend on none of `outputs`.
pub fn asset_for(input: &Path, options: &BakeOptions, outputs: &[PathBuf], status: &Status) -> Result<(Asset, File)> {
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
    kept(Entry::of(input, &options.fingerprint(), "impasto"), outputs, open, |path| {
        let inputs = Inputs::open(&[input.to_owned()], options, outputs)?;
        let receipt = json!({ "files": inputs.files, "warnings": inputs.warnings });
        inputs.bake(path, options, false, status).map(|_| receipt)
    })
}

/// The PAM at `input`, or the one learned from it.
pub fn pam_for(input: &Path, status: &Status) -> Result<Pam> {
    if is_pam(input) {
        return open_pam(input);
    }
    kept(Entry::of(input, "learned", "pam"), &[], open_pam, |path| {
        let files = [stamped(&std::path::absolute(input)?)];
        let bytes = learn::from_file(input, &Bar::telling(status))?.pam.encode();
        Output::create_again(path)?.commit_with(&bytes).map(|()| json!({ "files": files, "warnings": [] }))
    })
}

/// Opens `entry` if it is fresh and whole, and else has it made. `make` returns the receipt.
fn kept<T>(
    entry: Option<Entry>,
    outputs: &[PathBuf],
    open: fn(&Path) -> Result<T>,
    make: impl FnOnce(&Path) -> Result<Value>,
) -> Result<T> {
    let limit = shelves::limit()?;
    // While this is held, no other run makes or removes the entry. A cache that is read-only is still read.
    let lock = entry.as_ref().map(Entry::lock);
    if let Some((entry, (files, warnings))) = entry.as_ref().and_then(|entry| Some((entry, fresh(entry)?))) {
        check_apart(outputs, &files)?;
        if let Ok(found) = open(&entry.path) {
            warn(&warnings);
            entry.touch();
            return Ok(found);
        }
    }
    let lock = lock.transpose().unwrap_or_else(|error| {
        warn(&[format!("this work will not be kept for next time: {error:#}")]);
        None
    });
    let Some((entry, _lock)) = entry.zip(lock) else {
        let folder = Unfinished::temporary_folder()?;
        let path = folder.path().join("entry");
        return make(&path).and_then(|_| open(&path));
    };
    entry.make_room(limit);
    let mut receipt = make(&entry.path)?;
    receipt["made"] = made(&entry).unwrap_or_default();
    Output::create_again(&entry.receipt())?.commit_with(receipt.to_string().as_bytes())?;
    entry.make_room(limit);
    open(&entry.path)
}

/// What made an entry, and what it holds.
fn made(entry: &Entry) -> Option<Value> {
    Some(json!([program_stamp(), hash_of(&mut File::open(&entry.path).ok()?).ok()?]))
}

/// The files that went into an entry, and the warnings that they gave, unless anything has changed.
fn fresh(entry: &Entry) -> Option<(Vec<PathBuf>, Vec<String>)> {
    let receipt: Value = serde_json::from_slice(&std::fs::read(entry.receipt()).ok()?).ok()?;
    let files: Vec<[String; 2]> = serde_json::from_value(receipt["files"].clone()).ok()?;
    let is_fresh = files.iter().all(|[file, then]| stamp(file.as_ref()) == *then) && receipt["made"] == made(entry)?;
    let warnings = serde_json::from_value(receipt["warnings"].clone()).ok()?;
    is_fresh.then(|| (files.into_iter().map(|[file, _]| file.into()).collect(), warnings))
}
