//! Files and folders that must not outlast a run which fails, or which Ctrl-C ends.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, Once, PoisonError};
use std::time::{Duration, Instant};

/// Each path, and the time from which it holds work that is worth keeping.
type List = Vec<(PathBuf, Option<Instant>)>;

static LIST: Mutex<List> = Mutex::new(Vec::new());

/// After an interrupt, this never returns. So no file is made or named from then on, and no error is blamed on it.
pub(super) fn unless_interrupted() -> MutexGuard<'static, List> {
    LIST.lock().unwrap_or_else(PoisonError::into_inner)
}

fn remove(path: &Path) {
    // Other threads and ffmpeg may still be adding to a folder.
    for _ in 0..20 {
        if std::fs::remove_file(path).or_else(|_| std::fs::remove_dir_all(path)).is_ok() || !path.exists() {
            return;
        }
        // Windows cannot remove a file until ffmpeg has let go of it.
        std::thread::sleep(Duration::from_millis(if cfg!(windows) { 50 } else { 0 }));
    }
}

fn clear_up_and(end: impl FnOnce()) {
    let list = unless_interrupted();
    for (path, kept_from) in list.iter() {
        if kept_from.is_some_and(|time| time <= Instant::now()) {
            eprintln!("\nThe work so far is kept in {}. Run this again to go on from there.", path.display());
        } else {
            remove(path);
        }
    }
    end();
}

#[cfg(unix)]
fn listen() {
    use signal_hook::consts::{SIGINT, SIGTERM};
    // A hang-up is left alone, or `nohup` would stop working.
    let Ok(mut signals) = signal_hook::iterator::Signals::new([SIGINT, SIGTERM]) else { return };
    std::thread::spawn(move || {
        signals
            .forever()
            .for_each(|signal| clear_up_and(|| _ = signal_hook::low_level::emulate_default_handler(signal)));
    });
}

#[cfg(windows)]
fn listen() {
    _ = ctrlc::set_handler(|| clear_up_and(|| std::process::exit(130)));
}

/// A file or a folder that is removed when this is dropped, or when the program is interrupted.
pub struct Unfinished {
    path: PathBuf,
    is_kept: bool,
}

impl Unfinished {
    /// `make` creates it, and gives its path beside whatever else.
    pub(super) fn made<T>(make: impl FnOnce() -> io::Result<(T, PathBuf)>) -> io::Result<(T, Self)> {
        static LISTENING: Once = Once::new();
        LISTENING.call_once(listen);
        let mut list = unless_interrupted();
        let (made, path) = make()?;
        list.push((path.clone(), None));
        Ok((made, Self { path, is_kept: false }))
    }

    /// One that is about to be made, or that was just made.
    pub fn at(path: &Path) -> Self {
        Self::made(|| Ok(((), path.to_owned()))).expect("nothing is made").1
    }

    /// A new hidden folder in `parent`.
    pub fn folder_in(parent: &Path) -> io::Result<Self> {
        let make = || Ok(((), tempfile::Builder::new().prefix(".impasto-").tempdir_in(parent)?.keep()));
        Self::made(make).map(|((), folder)| folder)
    }

    /// A new folder among the system's temporary files.
    pub fn temporary_folder() -> anyhow::Result<Self> {
        let parent = std::env::temp_dir();
        Self::folder_in(&parent).map_err(|error| super::output::unwritable(&parent, error.kind()))
    }

    /// Where it is.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// From this `time` on, an interrupt leaves it, and says so.
    pub fn spare_from(&self, time: Instant) {
        unless_interrupted().iter_mut().filter(|own| own.0 == self.path).for_each(|own| own.1 = Some(time));
    }

    /// Leaves it where it is.
    pub fn keep(mut self) {
        self.is_kept = true;
    }

    /// Gives a file its name.
    pub(super) fn rename(self, to: &Path) -> io::Result<()> {
        let renamed = (unless_interrupted(), std::fs::rename(&self.path, to)).1;
        renamed.map(|()| self.keep())
    }
}

impl Drop for Unfinished {
    fn drop(&mut self) {
        let mut list = unless_interrupted();
        if !self.is_kept {
            remove(&self.path);
        }
        list.retain(|own| own.0 != self.path);
    }
}
