//! The `Range` header of HTTP (RFC 9110, §14.1.2).

use std::ops::Range;

/// One range of a file of `len` bytes. It is empty if it lies past the end, and `None` if it is to be ignored.
pub fn range_in(text: &str, len: u64) -> Option<Range<u64>> {
    match text.strip_prefix("bytes=")?.trim().split_once('-')? {
        ("", tail) => Some(len.saturating_sub(tail.parse().ok()?)..len),
        (first, "") => Some(first.parse().ok()?..len),
        (first, last) => {
            let (first, last): (u64, u64) = (first.parse().ok()?, last.parse().ok()?);
            (first <= last).then(|| first..len.min(last.saturating_add(1)))
        }
    }
}
