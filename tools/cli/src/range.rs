//! The `Range` header of HTTP (RFC 9110, §14.1.2).

use std::ops::Range;

/// The bytes that a `Range` header asks for, of a file of `file_len` bytes.
///
/// The range is empty if it lies past the end of the file. `None` means that the header is to be ignored, because it is
/// malformed or asks for several ranges.
pub fn range_in(header: &str, file_len: u64) -> Option<Range<u64>> {
    let (first, last) = header.strip_prefix("bytes=")?.trim().split_once('-')?;
    if first.is_empty() {
        let suffix_len: u64 = last.parse().ok()?;
        return Some(file_len.saturating_sub(suffix_len)..file_len);
    }
    let first: u64 = first.parse().ok()?;
    if last.is_empty() {
        return Some(first..file_len);
    }
    let last: u64 = last.parse().ok()?;
    if first > last {
        return None;
    }
    Some(first..file_len.min(last.saturating_add(1)))
}
