//! The most that a file may hold. `docs/inputs.md` lists these limits for users.

use crate::error::{EXPORT_AGAIN, Problem};

/// An upper bound on a count, with the words for a file that exceeds it.
pub struct Limit {
    pub max: u64,
    /// What is counted, in the plural.
    unit: &'static str,
    remedy: &'static str,
}

const SIMPLIFY: &str = "simplify it, or export its points as a scan";

pub const TRIANGLES: Limit = Limit::of_memory(200_000_000, "triangles", SIMPLIFY);
pub const VERTICES: Limit = Limit::of_memory(600_000_000, "vertices", SIMPLIFY);
pub const PARTS: Limit = Limit::of_memory(4_000_000, "parts or instances", "join some of them, or export fewer");
pub const POINTS: Limit = Limit::of_memory(200_000_000_000, "points", "split it into tiles");
pub const DECOMPRESSED_BYTES: Limit =
    Limit::of_memory(2 << 30, "bytes in one compressed buffer", "export it with compression off");
pub const CHUNK_BYTES: Limit = Limit::of_memory(2 << 30, "bytes in one chunk", "compress it again with `laszip`");
pub const PIXELS: Limit = Limit::of_memory(500_000_000, "pixels", "scale it down");
pub const PICTURE_SIDE: Limit = Limit::new(65_535, "pixels along a side", "scale it down");
/// Triangulating a concave polygon takes time that grows faster than the square of its corners.
pub const CORNERS: Limit = Limit::new(20_000, "corners in one polygon", "export it as triangles");
pub const LINE_BYTES: Limit = Limit::new(256 << 20, "bytes in one line", EXPORT_AGAIN);
pub const COLUMNS: Limit = Limit::new(10_000, "values for each point", "export fewer fields");
pub const NESTING: Limit = Limit::new(128, "levels of nesting", EXPORT_AGAIN);

impl Limit {
    const fn new(max: u64, unit: &'static str, remedy: &'static str) -> Self {
        Self { max, unit, remedy }
    }

    /// A limit that bounds memory. It is 512 times lower under a fuzzer, which has little memory and would otherwise
    /// report files that are within the limits.
    const fn of_memory(max: u64, unit: &'static str, remedy: &'static str) -> Self {
        Self::new(if cfg!(fuzzing) { max / 512 } else { max }, unit, remedy)
    }

    pub fn check(&self, count: impl TryInto<u64>) -> Result<(), Problem> {
        match count.try_into() {
            Ok(count) if count <= self.max => Ok(()),
            _ => Err(Problem::new(format!("it has more than {} {}", self.max, self.unit), self.remedy)),
        }
    }
}
