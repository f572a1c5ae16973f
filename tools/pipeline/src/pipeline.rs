//! The settings that all of the pipeline's work shares. Each kind of work adds its methods in a module of its own.

use std::fmt;
use std::path::PathBuf;
use std::sync::Arc;

use impasto_bake::MEMORY_MIN;

use crate::cache::default_cache_folder;
use crate::observer::Observer;

/// Bakes, learns and paints. Its fields say what resources the work may use, and change no result.
///
/// Start from [`Pipeline::default`], which has the settings of the `impasto` command and reports to no one. A pipeline
/// is cheap to clone, and threads may share one.
#[derive(Clone)]
#[non_exhaustive]
pub struct Pipeline {
    /// Hears of progress and warnings.
    pub observer: Arc<dyn Observer>,
    /// Where assets and PAMs that were made for a painting are kept. With `None`, they are made again each time.
    ///
    /// The default is `$IMPASTO_CACHE`, or else `impasto` in the user's cache folder. An entry is used only by the
    /// executable that made it, so a program that runs beside others should have a folder of its own.
    pub cache_folder: Option<PathBuf>,
    /// The most bytes that the cache holds. The default is `$IMPASTO_CACHE_SIZE`, or else 5 GiB.
    pub cache_bytes_max: Option<u64>,
    /// The most memory that a bake uses, from [`impasto_bake::MEMORY_MIN`] up. The default is half of the machine's.
    pub memory_bytes_max: Option<u64>,
    /// Where a bake keeps its unfinished work, up to 50 bytes a point. The default is beside the asset.
    pub scratch_folder: Option<PathBuf>,
}

impl Default for Pipeline {
    fn default() -> Self {
        Self {
            observer: Arc::new(()),
            cache_folder: default_cache_folder(),
            cache_bytes_max: None,
            memory_bytes_max: None,
            scratch_folder: None,
        }
    }
}

impl fmt::Debug for Pipeline {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter
            .debug_struct("Pipeline")
            .field("cache_folder", &self.cache_folder)
            .field("cache_bytes_max", &self.cache_bytes_max)
            .field("memory_bytes_max", &self.memory_bytes_max)
            .field("scratch_folder", &self.scratch_folder)
            .finish_non_exhaustive()
    }
}

impl Pipeline {
    /// The bytes of memory that a bake may use.
    #[doc(hidden)]
    pub fn memory_budget(&self) -> u64 {
        self.memory_bytes_max.unwrap_or_else(default_memory_budget)
    }
}

/// Half of what the machine or its container has, which leaves room for the user and for the disk's cache.
fn default_memory_budget() -> u64 {
    let mut system = sysinfo::System::new();
    system.refresh_memory();
    let total = system.cgroup_limits().map_or(system.total_memory(), |limits| limits.total_memory);
    (total / 2).max(MEMORY_MIN)
}
