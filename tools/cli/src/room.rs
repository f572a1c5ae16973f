//! Room for a bake: its memory, and its scratch folder's place and size.

use std::ffi::OsString;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use impasto_bake::MEMORY_MIN;

/// A smaller scratch folder is not worth a line.
const NOTABLE_BYTES: u64 = 1_000_000_000;

/// Reads a size such as `512M` or `1.5G`, in powers of 1,024.
pub fn parse_size(text: &str) -> Option<u64> {
    let text = text.trim().to_ascii_uppercase();
    let text = text.strip_suffix("IB").or(text.strip_suffix('B')).unwrap_or(&text);
    let scaled =
        |(unit, power): (char, i32)| Some(text.strip_suffix(unit)?.trim().parse::<f64>().ok()? * 1024f64.powi(power));
    let bytes = [('K', 1), ('M', 2), ('G', 3), ('T', 4)].into_iter().find_map(scaled).or(text.parse().ok());
    bytes.filter(|&bytes| bytes.is_finite() && bytes >= 0.0).map(|bytes| bytes as u64)
}

pub fn parse_memory(text: &str) -> Result<u64, String> {
    let bytes = parse_size(text).filter(|&bytes| bytes >= MEMORY_MIN);
    bytes.ok_or(format!("use a size such as 512M or 4G, of at least {}M", MEMORY_MIN >> 20))
}

/// Half of what the machine or its container has, which leaves room for the user and the disk's cache.
pub fn default_memory() -> u64 {
    let mut system = sysinfo::System::new();
    system.refresh_memory();
    let total = system.cgroup_limits().map_or(system.total_memory(), |limits| limits.total_memory);
    (total / 2).max(MEMORY_MIN)
}

/// The same for each run, so that a bake finds its unfinished work. By default it is beside the
/// output, since the system's temporary folder is often in memory.
pub fn scratch_folder(output: &Path, place: Option<&Path>) -> Result<PathBuf> {
    let mut name = OsString::from(output.file_name().unwrap_or_default());
    let Some(place) = place else {
        name.push(".scratch");
        return Ok(output.with_file_name(name));
    };
    // Outputs of one name in different folders may share a place.
    let whole = std::path::absolute(output)?.into_os_string().into_encoded_bytes();
    name.push(format!(
        ".{:08x}.scratch",
        whole.iter().fold(0, |hash, &byte| impasto_formats::hash::derive(hash, byte.into()))
    ));
    Ok(place.join(name))
}

fn in_words(bytes: u64) -> String {
    let larger = [(1e12, "TB"), (1e9, "GB")].into_iter().find(|(unit, _)| bytes as f64 >= *unit);
    let (unit, name) = larger.unwrap_or((1e6, "MB"));
    format!("{:.1} {name}", bytes as f64 / unit)
}

/// Refuses a bake that would fill a disk. One that cannot tell its size is taken to have room.
pub fn check_disks([for_scratch, for_asset]: [u64; 2], scratch: &Path, output_folder: &Path) -> Result<()> {
    // On one disk the two do not add up, since most of the scratch goes before the asset is written.
    for (folder, needed, remedy) in [
        (scratch, for_scratch, "choose another disk with --scratch"),
        (output_folder, for_asset, "write the asset elsewhere"),
    ] {
        let disk = fs4::statvfs(folder).ok().filter(|disk| disk.total_space() > 0);
        if let Some(free) = disk.map(|disk| disk.available_space()).filter(|&free| free < needed) {
            let (needed, free) = (in_words(needed), in_words(free));
            bail!(
                "{}: the bake needs up to {needed}, but its disk has {free} free; make room, or {remedy}",
                folder.display()
            );
        }
    }
    if for_scratch >= NOTABLE_BYTES {
        eprintln!("The bake keeps up to {} in {} until it is done.", in_words(for_scratch), scratch.display());
    }
    Ok(())
}

#[test]
fn sizes_are_read_as_people_write_them() {
    for text in ["1G", "1g", "1GB", "1 GiB", "1024M", "1073741824"] {
        assert_eq!(parse_memory(text), Ok(1 << 30), "{text}");
    }
    assert_eq!(parse_memory("1.5G"), Ok(3 << 29));
    assert!(["", "G", "4", "100M", "-1G", "nanG", "infG", "1X"].iter().all(|text| parse_memory(text).is_err()));
}

#[test]
fn a_bake_larger_than_its_disk_is_refused_with_both_sizes() {
    let here = Path::new(".");
    assert!(check_disks([1, 1], here, here).is_ok());
    let message = check_disks([9_000_000_000_000_000, 1], here, here).unwrap_err().to_string();
    assert!(message.contains("up to 9000.0 TB, but its disk has") && message.contains("--scratch"), "{message}");
}
