//! Files and folders that must not outlast a run which fails or is interrupted.
//!
//! A [`CleanupGuard`] removes its path when it is dropped. A signal drops nothing, so all guarded paths are also in
//! one list. This library installs no signal handler: a program that does calls [`clean_up_and_exit`] from it.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, Once, OnceLock, PoisonError};
use std::time::{Duration, Instant};

use super::output_error::OutputError;

/// The start of the name of each temporary file and folder.
pub(super) const TEMPORARY_PREFIX: &str = ".impasto-";
/// Other threads and ffmpeg may still be adding to a folder, so removing it can take several attempts.
const REMOVAL_ATTEMPTS: usize = 20;
/// Windows cannot remove a file until ffmpeg has closed it.
const REMOVAL_PAUSE: Duration = Duration::from_millis(if cfg!(windows) { 50 } else { 0 });

struct GuardedPath {
    path: PathBuf,
    /// The time from which the path holds work that is worth keeping through an interrupt.
    kept_from: Option<Instant>,
}

static GUARDED_PATHS: Mutex<Vec<GuardedPath>> = Mutex::new(Vec::new());
static FIRST_GUARD_HOOK: OnceLock<fn()> = OnceLock::new();

/// Locks the list. This blocks for ever after an interrupt, so that no file is created or renamed from then on.
fn lock_guarded_paths() -> MutexGuard<'static, Vec<GuardedPath>> {
    GUARDED_PATHS.lock().unwrap_or_else(PoisonError::into_inner)
}

/// Has `hook` called just before the first path is guarded, so that a program installs its signal handler only if it
/// has something to clean up. Only the first hook counts.
pub fn before_first_guard(hook: fn()) {
    FIRST_GUARD_HOOK.get_or_init(|| hook);
}

/// Removes every guarded path but those that hold work worth keeping, and calls `exit` with the kept ones.
///
/// `exit` should end the process. Until it returns, every other thread that uses a guard waits.
pub fn clean_up_and_exit(exit: impl FnOnce(&[&Path])) {
    let guarded_paths = lock_guarded_paths();
    let mut kept_paths = Vec::new();
    for guarded in guarded_paths.iter() {
        if guarded.kept_from.is_some_and(|time| time <= Instant::now()) {
            kept_paths.push(guarded.path.as_path());
        } else {
            remove(&guarded.path);
        }
    }
    exit(&kept_paths);
}

/// Waits while [`clean_up_and_exit`] runs, so that an error which the clean-up itself caused is never reported.
pub fn wait_if_exiting() {
    drop(lock_guarded_paths());
}

fn remove(path: &Path) {
    for _ in 0..REMOVAL_ATTEMPTS {
        let removed = std::fs::remove_file(path).or_else(|_| std::fs::remove_dir_all(path));
        if removed.is_ok() || !path.exists() {
            return;
        }
        std::thread::sleep(REMOVAL_PAUSE);
    }
}

/// Removes a file or a folder when it is dropped, or when the program calls [`clean_up_and_exit`].
pub struct CleanupGuard {
    path: PathBuf,
    is_kept: bool,
}

impl CleanupGuard {
    /// Guards a path that is about to be created, or that was just created.
    pub fn new(path: &Path) -> Self {
        let ((), guard) = Self::create(|| Ok(((), path.to_owned()))).expect("the closure cannot fail");
        guard
    }

    /// Guards the path that `create` returns beside its own result. No interrupt can come between the two steps.
    pub(super) fn create<T>(create: impl FnOnce() -> io::Result<(T, PathBuf)>) -> io::Result<(T, Self)> {
        static HOOK_CALLED: Once = Once::new();
        if let Some(hook) = FIRST_GUARD_HOOK.get() {
            HOOK_CALLED.call_once(hook);
        }
        let mut guarded_paths = lock_guarded_paths();
        let (created, path) = create()?;
        guarded_paths.push(GuardedPath { path: path.clone(), kept_from: None });
        Ok((created, Self { path, is_kept: false }))
    }

    /// Creates and guards a hidden folder in `parent`.
    pub fn folder_in(parent: &Path) -> io::Result<Self> {
        let ((), guard) = Self::create(|| {
            let folder = tempfile::Builder::new().prefix(TEMPORARY_PREFIX).tempdir_in(parent)?;
            Ok(((), folder.keep()))
        })?;
        Ok(guard)
    }

    /// Creates and guards a folder among the system's temporary files.
    pub fn temporary_folder() -> Result<Self, OutputError> {
        let parent = std::env::temp_dir();
        Self::folder_in(&parent).map_err(|error| OutputError::unwritable(&parent, error.kind()))
    }

    /// The guarded path.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// From `time` on, [`clean_up_and_exit`] leaves the path in place, and lists it as kept.
    pub fn keep_on_interrupt_from(&self, time: Instant) {
        for guarded in lock_guarded_paths().iter_mut() {
            if guarded.path == self.path {
                guarded.kept_from = Some(time);
            }
        }
    }

    /// Ends the guard, and leaves the path in place.
    pub fn keep(mut self) {
        self.is_kept = true;
    }

    /// Moves the file to its final name. If that fails, the file is removed.
    pub(super) fn rename(self, destination: &Path) -> io::Result<()> {
        let lock = lock_guarded_paths();
        let renamed = std::fs::rename(&self.path, destination);
        drop(lock);
        renamed?;
        self.keep();
        Ok(())
    }
}

impl Drop for CleanupGuard {
    fn drop(&mut self) {
        let mut guarded_paths = lock_guarded_paths();
        if !self.is_kept {
            remove(&self.path);
        }
        guarded_paths.retain(|guarded| guarded.path != self.path);
    }
}
