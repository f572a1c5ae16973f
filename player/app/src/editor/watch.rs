//! Notices when a scene's small files change on disk.

use std::collections::HashMap;
use std::time::{Duration, Instant, SystemTime};

/// Polling costs a few calls to `stat`, and works on every file system.
const POLL_PERIOD: Duration = Duration::from_millis(400);

/// What tells one version of a file from another.
#[derive(Clone, Copy, PartialEq)]
struct Stamp {
    len: u64,
    modified: Option<SystemTime>,
}

impl Stamp {
    fn of(file: &str) -> Option<Self> {
        let metadata = std::fs::metadata(file).ok()?;
        metadata.is_file().then(|| Self { len: metadata.len(), modified: metadata.modified().ok() })
    }
}

struct WatchedFile {
    when_read: Stamp,
    when_last_polled: Stamp,
}

#[derive(Default)]
pub struct FileWatcher {
    files: HashMap<String, WatchedFile>,
    last_poll: Option<Instant>,
}

impl FileWatcher {
    /// Starts to watch `file`, unless it is already watched. A name that is no local file is ignored.
    pub fn add(&mut self, file: &str) {
        if !self.files.contains_key(file)
            && let Some(stamp) = Stamp::of(file)
        {
            self.files.insert(file.into(), WatchedFile { when_read: stamp, when_last_polled: stamp });
        }
    }

    /// Watches `file` from its present state on, as after the window itself has written it.
    pub fn accept(&mut self, file: &str) {
        self.files.remove(file);
        self.add(file);
    }

    /// Returns the files that have changed and then stayed the same for a period, so that none is read half written.
    pub fn poll(&mut self, now: Instant) -> Vec<String> {
        let mut changed_files = Vec::new();
        if self.last_poll.is_some_and(|last_poll| now - last_poll < POLL_PERIOD) {
            return changed_files;
        }
        self.last_poll = Some(now);
        for (file, watched) in &mut self.files {
            let Some(stamp) = Stamp::of(file) else { continue };
            let has_settled = stamp == watched.when_last_polled;
            watched.when_last_polled = stamp;
            if has_settled && stamp != watched.when_read {
                watched.when_read = stamp;
                changed_files.push(file.clone());
            }
        }
        changed_files
    }

    /// How soon to poll again, if any file is watched.
    pub fn poll_delay(&self) -> Option<Duration> {
        if self.files.is_empty() { None } else { Some(POLL_PERIOD) }
    }
}
