//! The receipt of an entry: a JSON file that tells whether the entry is still up to date and undamaged.

use std::fs::File;

use impasto_scene::AtomicFile;
use serde::{Deserialize, Serialize};

use super::entry::Entry;
use crate::error::Result;
use crate::stamp::{StampedFile, checksum, program_stamp};

/// What an entry was made from.
pub struct Provenance {
    /// Every file that the entry depends on.
    pub files: Vec<StampedFile>,
    /// What the importers said of those files. It is said again whenever the entry is used.
    pub warnings: Vec<String>,
}

#[derive(Serialize, Deserialize)]
struct Receipt {
    files: Vec<StampedFile>,
    #[serde(rename = "made")]
    seal: Option<Seal>,
    warnings: Vec<String>,
}

/// The stamp of the program that made an entry, and the checksum of the entry.
type Seal = [String; 2];

/// The seal that `entry` would get now, unless it cannot be read.
fn seal_of(entry: &Entry) -> Option<Seal> {
    let mut file = File::open(&entry.path).ok()?;
    Some([program_stamp(), checksum(&mut file).ok()?])
}

/// Writes the receipt of an entry that has just been made.
pub fn write(entry: &Entry, Provenance { files, warnings }: Provenance) -> Result<()> {
    let receipt = Receipt { files, seal: seal_of(entry), warnings };
    let json = serde_json::to_vec(&receipt).expect("a receipt holds only strings");
    AtomicFile::create_exclusive(&entry.receipt_path())?.commit_with(&json)?;
    Ok(())
}

/// What `entry` was made from, unless one of those files, the program or the entry itself has changed since.
pub fn read_if_fresh(entry: &Entry) -> Option<Provenance> {
    let json = std::fs::read(entry.receipt_path()).ok()?;
    let Receipt { files, seal, warnings } = serde_json::from_slice(&json).ok()?;
    // The stamps come first, since the seal takes a read of the whole entry.
    let is_fresh = files.iter().all(StampedFile::is_unchanged) && seal? == seal_of(entry)?;
    is_fresh.then_some(Provenance { files, warnings })
}
