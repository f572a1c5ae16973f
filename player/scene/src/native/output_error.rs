//! The errors of writing files.

use std::path::{Path, PathBuf};

/// Why the file or the folder at `path` cannot be written.
#[derive(Debug, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the messages say what the fields are")]
pub enum OutputError {
    /// The system refused to create, write or rename it.
    #[error("{path}: cannot be written ({cause}); check the folder's permissions and free space")]
    Unwritable { path: PathBuf, cause: String },
    /// The folder that should hold it does not exist.
    #[error("{path}: there is no folder {folder}; create it first")]
    NoFolder { path: PathBuf, folder: PathBuf },
    /// A folder, a device or a pipe has that name.
    #[error("{path}: this is not a plain file; name one to write")]
    NotAFile { path: PathBuf },
    /// Another process is writing the same file.
    #[error("{path}: another bake is writing it; wait for that, or choose another name")]
    Locked { path: PathBuf },
    /// Writing it would replace one of the files that are read.
    #[error("{path}: this is an input too; choose another name for the output")]
    IsInput { path: PathBuf },
}

impl OutputError {
    pub(super) fn unwritable(path: &Path, cause: impl ToString) -> Self {
        Self::Unwritable { path: path.to_owned(), cause: cause.to_string() }
    }
}
