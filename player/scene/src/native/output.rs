//! Files that appear whole or not at all.

use std::collections::HashSet;
use std::ffi::OsString;
use std::fs::{File, TryLockError};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use super::cleanup::{CleanupGuard, TEMPORARY_PREFIX};
use super::output_error::OutputError;

type Result<T> = std::result::Result<T, OutputError>;

/// A file that is written as a draft under another name, and renamed when it is complete.
pub struct AtomicFile {
    /// Writes to the draft.
    pub writer: BufWriter<File>,
    path: PathBuf,
    draft: CleanupGuard,
}

impl AtomicFile {
    /// Creates the draft. Call this before any long work, to find out at once whether `path` can be written.
    pub fn create(path: &Path) -> Result<Self> {
        Self::create_with(path, tempfile::Builder::new().prefix(TEMPORARY_PREFIX))
    }

    /// Like [`Self::create`], but refuses to replace any of `inputs`.
    pub fn create_apart_from(path: &Path, inputs: &[PathBuf]) -> Result<Self> {
        check_apart(&[path.to_owned()], inputs)?;
        Self::create(path)
    }

    /// Like [`Self::create`], but the draft has a fixed name and is locked.
    ///
    /// So a run removes the draft that a killed run left, and fails if another run is still writing it.
    pub fn create_exclusive(path: &Path) -> Result<Self> {
        let mut draft_name = OsString::from(".");
        draft_name.push(path.file_name().unwrap_or_default());
        draft_name.push(".part");
        let draft_path = path.with_file_name(&draft_name);
        if let Ok(old_draft) = File::open(&draft_path) {
            if matches!(old_draft.try_lock(), Err(TryLockError::WouldBlock)) {
                return Err(OutputError::Locked { path: path.to_owned() });
            }
            _ = std::fs::remove_file(draft_path);
        }
        let file = Self::create_with(path, tempfile::Builder::new().prefix(&draft_name).rand_bytes(0))?;
        _ = file.writer.get_ref().try_lock();
        Ok(file)
    }

    fn create_with(path: &Path, draft_builder: &mut tempfile::Builder) -> Result<Self> {
        let folder = folder_of(path);
        if !folder.is_dir() {
            return Err(OutputError::NoFolder { path: path.to_owned(), folder: folder.to_owned() });
        }
        if path.exists() && !path.is_file() {
            return Err(OutputError::NotAFile { path: path.to_owned() });
        }
        // A temporary file is private by default, whereas an output's permissions should follow the umask.
        #[cfg(unix)]
        draft_builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        let (file, draft) = CleanupGuard::create(|| Ok(draft_builder.tempfile_in(folder)?.keep()?))
            .map_err(|error| OutputError::unwritable(path, error.kind()))?;
        Ok(Self { writer: BufWriter::new(file), path: path.to_owned(), draft })
    }

    /// Flushes the draft to disk, and gives it the final name.
    pub fn commit(self) -> Result<()> {
        let unwritable = |error| OutputError::unwritable(&self.path, error);
        let file = self.writer.into_inner().map_err(|error| unwritable(error.into_error()))?;
        file.sync_data().map_err(unwritable)?;
        self.draft.rename(&self.path).map_err(unwritable)
    }

    /// Writes `bytes`, and commits.
    pub fn commit_with(mut self, bytes: &[u8]) -> Result<()> {
        self.writer.write_all(bytes).map_err(|error| OutputError::unwritable(&self.path, error))?;
        self.commit()
    }

    /// Discards the draft, and gives the final name to `finished`, which is a file on the same disk.
    pub fn commit_from(self, finished: &Path) -> Result<()> {
        let unwritable = |error| OutputError::unwritable(&self.path, error);
        File::options().write(true).open(finished).and_then(|file| file.sync_data()).map_err(unwritable)?;
        CleanupGuard::new(finished).rename(&self.path).map_err(unwritable)
    }
}

/// Fails if one of `outputs` would replace one of `inputs`, under whatever name.
pub fn check_apart(outputs: &[PathBuf], inputs: &[PathBuf]) -> Result<()> {
    let real_inputs: HashSet<PathBuf> = inputs.iter().filter_map(|input| input.canonicalize().ok()).collect();
    for output in outputs {
        if output.canonicalize().is_ok_and(|real_output| real_inputs.contains(&real_output)) {
            return Err(OutputError::IsInput { path: output.clone() });
        }
    }
    Ok(())
}

/// Fails if nothing could be written into `folder`, which need not exist yet.
pub fn check_writable(folder: &Path) -> Result<()> {
    let nearest_existing = folder.ancestors().find(|ancestor| ancestor.exists()).unwrap_or(Path::new("."));
    match CleanupGuard::folder_in(nearest_existing) {
        Ok(_probe) => Ok(()),
        Err(error) => Err(OutputError::unwritable(folder, error.kind())),
    }
}

/// The folder that a file is in, which is `.` for a bare name.
pub fn folder_of(path: &Path) -> &Path {
    match path.parent() {
        Some(folder) if !folder.as_os_str().is_empty() => folder,
        _ => Path::new("."),
    }
}

/// Creates a folder, and any missing folders above it.
pub fn create_folder(path: &Path) -> Result<()> {
    std::fs::create_dir_all(path).map_err(|error| OutputError::unwritable(path, error))
}
