//! The real files in `../shared`, which is not part of the project.

use std::path::{Path, PathBuf};
use std::process::Command;

use impasto_benches::command::run;

/// A file or a folder of `../shared/data`, which must exist.
pub fn shared_data(name: &str) -> PathBuf {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join("../../shared/data").join(name);
    path.canonicalize().unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

/// The files in a folder of `../shared/data`.
pub fn shared_files(folder: &str) -> Vec<PathBuf> {
    let entries = shared_data(folder).read_dir().unwrap();
    entries.map(|entry| entry.unwrap().path()).filter(|path| path.is_file()).collect()
}

/// Writes a LAS scan of so many `copies` of the lion, which has 342,000 points. It needs Python's numpy and laspy.
pub fn write_tiled_lions(copies: u32, file: &Path) {
    let mut tile_cloud = Command::new(shared_data("../bin/tile-cloud"));
    run(tile_cloud.arg(shared_data("clouds/lion.copc.laz")).arg(copies.to_string()).arg(file)).unwrap();
}
