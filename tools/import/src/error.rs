//! Why a file cannot be imported, and what to do about it.

use std::io;
use std::path::{Path, PathBuf};

/// The remedy for a file that was probably damaged on its way here.
pub const COPY_AGAIN: &str = "copy or export it again";
/// The remedy for a file that was probably written wrongly.
pub const EXPORT_AGAIN: &str = "export it again from the program that made it";

/// A file that cannot be used, why, and what to do about it.
#[derive(Debug, thiserror::Error)]
#[error("{}", self.message_with_remedy(problem.remedy))]
pub struct ImportError {
    path: PathBuf,
    problem: Problem,
}

/// The failures that a caller may want to tell apart.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ImportErrorKind {
    /// The system could not open or read the file. Another try may succeed.
    Io,
    /// [`Maps`](crate::Maps) were given with a file that is not a picture.
    MapsWithoutPicture,
    /// The file itself is at fault: it is damaged, empty, past a limit, in a format that is not read, or has changed
    /// since it was opened.
    Unusable,
}

impl ImportError {
    /// What kind of failure this is.
    pub fn kind(&self) -> ImportErrorKind {
        self.problem.kind
    }

    /// Whether the file could not be reached, rather than being at fault. Another try may then succeed.
    #[doc(alias = "is_transient")]
    pub fn is_passing(&self) -> bool {
        self.kind() == ImportErrorKind::Io
    }

    /// The message with another remedy, for a program that can name its own options.
    #[doc(hidden)]
    pub fn message_with_remedy(&self, remedy: &str) -> String {
        format!("{}: {}; {remedy}", self.path.display(), self.problem.cause)
    }
}

/// An [`ImportError`] without its path. Readers return these, and the caller that knows the path adds it.
#[derive(Debug)]
pub struct Problem {
    kind: ImportErrorKind,
    pub cause: String,
    remedy: &'static str,
}

impl Problem {
    pub fn new(cause: impl Into<String>, remedy: &'static str) -> Self {
        // A library's message may quote the file, line ends and all, and ours must stay on one line.
        let cause = cause.into().replace(char::is_control, " ");
        Self { kind: ImportErrorKind::Unusable, cause, remedy }
    }

    pub fn malformed(cause: impl Into<String>) -> Self {
        Self::new(cause, EXPORT_AGAIN)
    }

    pub fn truncated() -> Self {
        Self::new("the file ends before its header says it should", COPY_AGAIN)
    }

    pub fn empty() -> Self {
        Self::new("it holds no triangles and no points", "check that the model was selected when it was exported")
    }

    pub fn unknown_format() -> Self {
        Self::new(
            "this is not a mesh, scan or picture that Impasto reads",
            "convert it to GLB, OBJ, PLY or STL, to LAZ, E57, PCD or XYZ, or to PNG or JPEG",
        )
    }

    pub fn maps_without_picture() -> Self {
        let problem = Self::new("this is not a picture, so it can have no maps", "leave out the maps");
        Self { kind: ImportErrorKind::MapsWithoutPicture, ..problem }
    }

    /// Names the file that has this problem.
    pub fn with_path(self, path: &Path) -> ImportError {
        ImportError { path: path.to_owned(), problem: self }
    }
}

impl From<io::Error> for Problem {
    fn from(error: io::Error) -> Self {
        if error.kind() == io::ErrorKind::UnexpectedEof {
            return Self::truncated();
        }
        let problem = Self::new(format!("cannot be read: {error}"), "check the name and your permissions");
        Self { kind: ImportErrorKind::Io, ..problem }
    }
}
