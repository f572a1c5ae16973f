//! The most that a file may hold. `docs/inputs.md` lists these for users.

use crate::{EXPORT_AGAIN, Problem};

/// Something of which there may be only so much.
pub struct Limit {
    pub most: u64,
    things: &'static str,
    remedy: &'static str,
}

/// A fuzzer has little memory, and would report files that are within the limits.
const fn large(most: u64, things: &'static str, remedy: &'static str) -> Limit {
    Limit { most: if cfg!(fuzzing) { most >> 9 } else { most }, things, remedy }
}

const SIMPLIFY: &str = "simplify it, or export its points as a scan";

pub const TRIANGLES: Limit = large(200_000_000, "triangles", SIMPLIFY);
pub const VERTICES: Limit = large(600_000_000, "vertices", SIMPLIFY);
pub const PARTS: Limit = large(4_000_000, "parts or instances", "join some of them, or export fewer");
pub const POINTS: Limit = large(200_000_000_000, "points", "split it into tiles");
pub const PACKED_BYTES: Limit = large(2 << 30, "bytes in one compressed buffer", "export it with compression off");
pub const CHUNK_BYTES: Limit = large(2 << 30, "bytes in one chunk", "compress it again with `laszip`");
pub const PIXELS: Limit = large(500_000_000, "pixels", "scale it down");
pub const PICTURE_SIDE: Limit = Limit { most: 65_535, things: "pixels along a side", remedy: "scale it down" };
/// Cutting a concave polygon takes time that grows faster than the square of this.
pub const CORNERS: Limit = Limit { most: 20_000, things: "corners in one polygon", remedy: "export it as triangles" };
pub const LINE_BYTES: Limit = Limit { most: 256 << 20, things: "bytes in one line", remedy: EXPORT_AGAIN };
pub const COLUMNS: Limit = Limit { most: 10_000, things: "values for each point", remedy: "export fewer fields" };
pub const NESTING: Limit = Limit { most: 128, things: "levels of nesting", remedy: EXPORT_AGAIN };

impl Limit {
    pub fn check(&self, count: impl TryInto<u64>) -> Result<(), Problem> {
        match count.try_into() {
            Ok(count) if count <= self.most => Ok(()),
            _ => Err(Problem::new(format!("it has more than {} {}", self.most, self.things), self.remedy)),
        }
    }
}
