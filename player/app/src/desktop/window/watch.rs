//! Notices when a scene's small files change on disk.

use std::collections::HashMap;
use std::time::{Duration, Instant, SystemTime};

/// Looking is a few calls to `stat`, and works on every file system.
const PERIOD: Duration = Duration::from_millis(400);

type Stamp = (u64, Option<SystemTime>);

fn stamp(file: &str) -> Option<Stamp> {
    std::fs::metadata(file).ok().filter(|facts| facts.is_file()).map(|facts| (facts.len(), facts.modified().ok()))
}

#[derive(Default)]
pub struct Watch {
    /// How each was when it was read, and when it was last looked at.
    files: HashMap<String, [Stamp; 2]>,
    looked: Option<Instant>,
}

impl Watch {
    /// Watches these too. Names that are no files are passed over.
    pub fn add(&mut self, files: impl IntoIterator<Item = String>) {
        for file in files {
            if let Some(now) = (!self.files.contains_key(&file)).then(|| stamp(&file)).flatten() {
                self.files.insert(file, [now; 2]);
            }
        }
    }

    /// Takes a file as it is now.
    pub fn accept(&mut self, file: &str) {
        self.files.remove(file);
        self.add([file.to_owned()]);
    }

    /// Those that have changed and then held still, so that none is read half written.
    pub fn changed(&mut self) -> Vec<String> {
        if self.looked.is_some_and(|looked| looked.elapsed() < PERIOD) {
            return Vec::new();
        }
        self.looked = Some(Instant::now());
        let has_changed = |(file, [read, seen]): (&String, &mut [Stamp; 2])| {
            let now = stamp(file)?;
            (std::mem::replace(seen, now) == now && std::mem::replace(read, now) != now).then(|| file.clone())
        };
        self.files.iter_mut().filter_map(has_changed).collect()
    }

    pub fn pause(&self) -> Option<Duration> {
        (!self.files.is_empty()).then_some(PERIOD)
    }
}
