//! Files that appear whole or not at all.

use std::fs::{File, TryLockError};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, bail};
use tempfile::NamedTempFile;

/// A file that is written under another name, and renamed when it is complete.
pub struct Output {
    path: PathBuf,
    /// Takes its bytes.
    pub writer: BufWriter<NamedTempFile>,
}

pub(super) fn unwritable(path: &Path, error: impl std::fmt::Display) -> anyhow::Error {
    anyhow!("{}: cannot be written ({error}); check the folder's permissions and free space", path.display())
}

impl Output {
    /// Fails at once if the file could not be written, which is better than after the long work.
    pub fn create(path: &Path) -> Result<Self> {
        Self::create_with(path, tempfile::Builder::new().prefix(".impasto-"))
    }

    /// Like [`Self::create`], under a fixed name, so that a run clears away what a killed one left.
    pub fn create_again(path: &Path) -> Result<Self> {
        let mut name = std::ffi::OsString::from(".");
        name.extend([path.file_name().unwrap_or_default(), ".part".as_ref()]);
        let left = path.with_file_name(&name);
        if let Ok(file) = File::open(&left) {
            if matches!(file.try_lock(), Err(TryLockError::WouldBlock)) {
                bail!("{}: another bake is writing it; wait for that, or choose another name", path.display());
            }
            _ = std::fs::remove_file(left);
        }
        let output = Self::create_with(path, tempfile::Builder::new().prefix(&name).rand_bytes(0))?;
        _ = output.writer.get_ref().as_file().try_lock();
        Ok(output)
    }

    fn create_with(path: &Path, builder: &mut tempfile::Builder) -> Result<Self> {
        let folder = folder_of(path);
        if !folder.is_dir() {
            bail!("{}: there is no folder {}; create it first", path.display(), folder.display());
        }
        if path.exists() && !path.is_file() {
            bail!("{}: this is not a plain file; name one to write", path.display());
        }
        #[cfg(unix)]
        builder.permissions(std::os::unix::fs::PermissionsExt::from_mode(0o666));
        let file = builder.tempfile_in(folder).map_err(|error| unwritable(path, error.kind()))?;
        Ok(Self { path: path.to_owned(), writer: BufWriter::new(file) })
    }

    /// Like [`Self::create`], but refuses to replace any of `inputs`.
    pub fn create_apart_from(path: &Path, inputs: &[PathBuf]) -> Result<Self> {
        if let Ok(existing) = path.canonicalize()
            && inputs.iter().any(|input| input.canonicalize().is_ok_and(|input| input == existing))
        {
            bail!("{}: this is an input too; choose another name for the output", path.display());
        }
        Self::create(path)
    }

    /// Gives it its name.
    pub fn commit(self) -> Result<()> {
        let file = self.writer.into_inner().map_err(|error| unwritable(&self.path, error.error()))?;
        file.as_file().sync_data().map_err(|error| unwritable(&self.path, error))?;
        file.persist(&self.path).map(drop).map_err(|error| unwritable(&self.path, error.error))
    }

    /// The same, after writing `bytes`.
    pub fn commit_with(mut self, bytes: &[u8]) -> Result<()> {
        self.writer.write_all(bytes).map_err(|error| unwritable(&self.path, error))?;
        self.commit()
    }
}

/// The folder that a file is in.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Creates a folder, and those above it.
pub fn create_folder(path: &Path) -> Result<()> {
    std::fs::create_dir_all(path).map_err(|error| unwritable(path, error))
}
