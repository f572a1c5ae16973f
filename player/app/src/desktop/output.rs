//! Files that appear whole or not at all.

use std::collections::HashSet;
use std::fs::{File, TryLockError};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use anyhow::{Result, anyhow, bail};

use super::Unfinished;

/// A file that is written under another name, and renamed when it is complete.
pub struct Output {
    path: PathBuf,
    /// Takes its bytes.
    pub writer: BufWriter<File>,
    draft: Unfinished,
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
        _ = output.writer.get_ref().try_lock();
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
        let made = Unfinished::made(|| Ok(builder.tempfile_in(folder)?.keep()?));
        let (file, draft) = made.map_err(|error| unwritable(path, error.kind()))?;
        Ok(Self { path: path.to_owned(), writer: BufWriter::new(file), draft })
    }

    /// Like [`Self::create`], but refuses to replace any of `inputs`.
    pub fn create_apart_from(path: &Path, inputs: &[PathBuf]) -> Result<Self> {
        check_apart(&[path.to_owned()], inputs)?;
        Self::create(path)
    }

    /// Gives it its name.
    pub fn commit(self) -> Result<()> {
        let file = self.writer.into_inner().map_err(|error| unwritable(&self.path, error.error()))?;
        file.sync_data().and_then(|()| self.draft.rename(&self.path)).map_err(|error| unwritable(&self.path, error))
    }

    /// Gives its name to another `file` on the same disk.
    pub fn commit_instead(self, file: &Path) -> Result<()> {
        let synced = File::options().write(true).open(file).and_then(|file| file.sync_data());
        synced.and_then(|()| Unfinished::at(file).rename(&self.path)).map_err(|error| unwritable(&self.path, error))
    }

    /// The same, after writing `bytes`.
    pub fn commit_with(mut self, bytes: &[u8]) -> Result<()> {
        self.writer.write_all(bytes).map_err(|error| unwritable(&self.path, error))?;
        self.commit()
    }
}

/// Refuses `outputs` of which one would replace one of `inputs`, by whatever name.
pub fn check_apart(outputs: &[PathBuf], inputs: &[PathBuf]) -> Result<()> {
    let inputs: HashSet<PathBuf> = inputs.iter().flat_map(|input| input.canonicalize()).collect();
    match outputs.iter().find(|output| output.canonicalize().is_ok_and(|own| inputs.contains(&own))) {
        Some(output) => bail!("{}: this is an input too; choose another name for the output", output.display()),
        None => Ok(()),
    }
}

/// Fails if a `folder`, which need not be there yet, could not be written into.
pub fn check_writable(folder: &Path) -> Result<()> {
    let nearest = folder.ancestors().find(|own| own.exists()).unwrap_or(Path::new("."));
    Unfinished::folder_in(nearest).map(drop).map_err(|error| unwritable(folder, error.kind()))
}

/// The folder that a file is in.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// Creates a folder, and those above it.
pub fn create_folder(path: &Path) -> Result<()> {
    std::fs::create_dir_all(path).map_err(|error| unwritable(path, error))
}
