//! References to pages: absolute in memory and in the manifest, and relative in a parent page.

use serde::{Deserialize, Serialize};

/// Where a page is, in the file and in space.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct PageRef {
    /// The page's level in the hierarchy. Level 0 is the finest.
    pub level: u8,
    /// The number of bytes from the start of this page to the end of the last page.
    pub from_end: u64,
    /// The page's stored length, in bytes.
    pub len: u32,
    /// The centre of a bounding sphere around the page's nodes, their parents' centres and all their descendants.
    pub centre: [f64; 3],
    /// The radius of that bounding sphere.
    pub radius: f32,
}

/// A [`PageRef`] as the parent page stores it. It is relative, so a run of pages can be put anywhere in the file.
#[derive(Serialize, Deserialize)]
pub(super) struct ChildRef {
    /// The bytes between the end of the parent and the start of the child.
    pub gap: u64,
    pub len: u32,
    pub centre: [f64; 3],
    pub radius: f32,
}

impl ChildRef {
    /// Returns `None` unless the child lies within the file, after its `parent` and one level lower. So no walk of the
    /// pages can loop.
    pub fn resolve(&self, parent: &PageRef) -> Option<PageRef> {
        let from_parent_start = self.gap.checked_add(parent.len.into())?;
        let from_end = parent.from_end.checked_sub(from_parent_start)?;
        let level = parent.level.checked_sub(1)?;
        if from_end < self.len.into() {
            return None;
        }
        Some(PageRef { level, from_end, len: self.len, centre: self.centre, radius: self.radius })
    }
}
