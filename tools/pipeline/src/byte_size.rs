//! Numbers of bytes, as people write and read them.

use impasto_bake::MEMORY_MIN;

/// Reads a size such as `512M`, `1.5G` or `2 GiB`. Units are powers of 1,024, and a bare number is bytes.
pub fn parse_size(text: &str) -> Option<u64> {
    let text = text.trim().to_ascii_uppercase();
    let text = text.strip_suffix("IB").or(text.strip_suffix('B')).unwrap_or(&text);
    let power = match text.chars().last()? {
        'K' => 1,
        'M' => 2,
        'G' => 3,
        'T' => 4,
        _ => 0,
    };
    let number = if power == 0 { text } else { text[..text.len() - 1].trim() };
    let bytes = number.parse::<f64>().ok()? * 1024f64.powi(power);
    (bytes.is_finite() && bytes >= 0.0).then_some(bytes as u64)
}

/// Reads a size that is enough memory for a bake. The error says what to write instead.
pub fn parse_memory(text: &str) -> Result<u64, String> {
    match parse_size(text) {
        Some(bytes) if bytes >= MEMORY_MIN => Ok(bytes),
        _ => Err(format!("use a size such as 512M or 4G, of at least {}M", MEMORY_MIN >> 20)),
    }
}

/// A size on disk, such as `1.5 GB`. Units are powers of 1,000.
pub fn format_size(bytes: u64) -> String {
    let bytes = bytes as f64;
    match bytes {
        1e12.. => format!("{:.1} TB", bytes / 1e12),
        1e9.. => format!("{:.1} GB", bytes / 1e9),
        _ => format!("{:.1} MB", bytes / 1e6),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn sizes_are_read_as_people_write_them() {
        for text in ["1G", "1g", "1GB", "1 GiB", "1024M", "1073741824"] {
            assert_eq!(parse_memory(text), Ok(1 << 30), "{text}");
        }
        assert_eq!(parse_memory("1.5G"), Ok(3 << 29));
    }

    #[test]
    fn malformed_sizes_and_too_little_memory_are_refused() {
        for text in ["", "G", "4", "100M", "-1G", "nanG", "infG", "1X"] {
            assert!(parse_memory(text).is_err(), "{text}");
        }
    }
}
