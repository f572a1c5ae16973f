//! Stamps, which tell whether work that was kept still matches the files that it came from.

use std::path::Path;

/// Changes whenever the file does.
pub fn stamp(file: &Path) -> String {
    format!("{:?}", file.metadata().ok().map(|metadata| (metadata.len(), metadata.modified().ok())))
}

/// A file's name and its [`stamp`].
pub fn stamped(file: &Path) -> [String; 2] {
    [file.to_string_lossy().into_owned(), stamp(file)]
}

/// Another build of the program may bake differently.
pub fn program_stamp() -> String {
    stamp(&std::env::current_exe().unwrap_or_default())
}
