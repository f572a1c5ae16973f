//! Where a bake keeps its unfinished work, and whether the disks have room for it.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use impasto_formats::hash::derive;

use crate::error::{Error, Result};

/// The scratch folder of the bake that writes `output`: within `parent`, or else beside the output, since the system's
/// temporary folder is often in memory. Its name is the same in each run, so that a bake finds its unfinished work.
pub fn scratch_folder(output: &Path, parent: Option<&Path>) -> Result<PathBuf> {
    let mut name = OsString::from(output.file_name().unwrap_or_default());
    let Some(parent) = parent else {
        name.push(".scratch");
        return Ok(output.with_file_name(name));
    };
    // Outputs of one name in different folders may share a parent, so the name has a hash of the whole path.
    let absolute = std::path::absolute(output).map_err(Error::unreadable(output))?;
    let mut hash = 0;
    for &byte in absolute.as_os_str().as_encoded_bytes() {
        hash = derive(hash, byte.into());
    }
    name.push(format!(".{hash:08x}.scratch"));
    Ok(parent.join(name))
}

/// The room that a bake needs in one folder.
pub struct DiskNeed<'a> {
    pub folder: &'a Path,
    pub bytes: u64,
}

impl DiskNeed<'_> {
    /// The free bytes of the folder's disk, if they are too few. A disk that cannot tell its size is taken to have room.
    fn free_bytes_if_short(&self) -> Option<u64> {
        let disk = fs4::statvfs(self.folder).ok()?;
        let is_short = disk.total_space() > 0 && disk.available_space() < self.bytes;
        is_short.then_some(disk.available_space())
    }
}

/// Refuses a bake that would fill a disk. The two needs do not add up even on one disk, since most of the scratch files
/// are gone before the asset is written.
pub fn check_disks(scratch: &DiskNeed, asset: &DiskNeed) -> Result<()> {
    if let Some(free_bytes) = scratch.free_bytes_if_short() {
        return Err(Error::NoRoomForScratch { folder: scratch.folder.into(), needed_bytes: scratch.bytes, free_bytes });
    }
    if let Some(free_bytes) = asset.free_bytes_if_short() {
        return Err(Error::NoRoomForAsset { folder: asset.folder.into(), needed_bytes: asset.bytes, free_bytes });
    }
    Ok(())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_bake_larger_than_its_disk_is_refused_with_both_sizes() {
        let small = DiskNeed { folder: Path::new("."), bytes: 1 };
        let huge = DiskNeed { folder: Path::new("."), bytes: 9_000_000_000_000_000 };
        assert!(check_disks(&small, &small).is_ok());
        assert!(matches!(check_disks(&small, &huge), Err(Error::NoRoomForAsset { .. })));

        let error = check_disks(&huge, &small).unwrap_err();
        assert!(matches!(error, Error::NoRoomForScratch { .. }));
        assert!(error.to_string().contains("up to 9000.0 TB, but its disk has"), "{error}");
    }
}
