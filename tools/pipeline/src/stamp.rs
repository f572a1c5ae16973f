//! Stamps and checksums, which tell whether stored work still matches the files that it came from.

use std::io::{self, Read};
use std::path::Path;

use serde::{Deserialize, Serialize};

/// A text that changes whenever the file does: its length and its time of modification, or that it is missing.
fn file_stamp(file: &Path) -> String {
    let state = file.metadata().ok().map(|metadata| (metadata.len(), metadata.modified().ok()));
    format!("{state:?}")
}

/// The stamp of the running executable. Another build may bake differently, so stored work is tied to this.
pub fn program_stamp() -> String {
    file_stamp(&std::env::current_exe().unwrap_or_default())
}

/// A file, with the stamp that it had when it was read. It is stored as a list of the two.
#[derive(Clone, Debug, Serialize, Deserialize)]
#[serde(from = "[String; 2]", into = "[String; 2]")]
pub struct StampedFile {
    pub path: String,
    stamp: String,
}

impl StampedFile {
    pub fn new(file: &Path) -> Self {
        Self { path: file.to_string_lossy().into_owned(), stamp: file_stamp(file) }
    }

    pub fn is_unchanged(&self) -> bool {
        file_stamp(self.path.as_ref()) == self.stamp
    }
}

impl From<[String; 2]> for StampedFile {
    fn from([path, stamp]: [String; 2]) -> Self {
        Self { path, stamp }
    }
}

impl From<StampedFile> for [String; 2] {
    fn from(file: StampedFile) -> Self {
        [file.path, file.stamp]
    }
}

/// Sixteen hexadecimal digits: the CRC-32 of all that `source` gives, and the low 32 bits of its length.
pub fn checksum(source: &mut impl Read) -> io::Result<String> {
    const BUFFER_LEN: usize = 64 << 10;
    let mut buffer = vec![0; BUFFER_LEN];
    let mut hasher = crc32fast::Hasher::new();
    let mut total_len = 0u32;
    loop {
        let len = source.read(&mut buffer)?;
        if len == 0 {
            return Ok(format!("{:08x}{total_len:08x}", hasher.finalize()));
        }
        hasher.update(&buffer[..len]);
        total_len = total_len.wrapping_add(len as u32);
    }
}
