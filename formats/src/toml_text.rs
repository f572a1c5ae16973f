//! What styles and scenes share in reading TOML: where a mistake is, and what to do about a common one.

pub const BYTE_ORDER_MARK: char = '\u{feff}';

/// The last two are Windows-1252's curly double quotes, decoded as Latin-1.
const CURLY_QUOTES: [char; 6] = ['“', '”', '‘', '’', '\u{93}', '\u{94}'];

/// The number, from 1, of the line that holds the byte at `offset`.
pub fn line_at(text: &str, offset: usize) -> usize {
    1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
}

/// The number, from 1, of the line of `text` that the parser refused.
pub fn line_of_error(text: &str, error: &toml::de::Error) -> usize {
    line_at(text, error.span().map_or(0, |span| span.start))
}

/// The remedy for a line that the parser refused, if the line shows a mistake that Windows users often make.
pub fn remedy_for_line(text: &str, line_number: usize) -> Option<&'static str> {
    let line = text.lines().nth(line_number - 1)?;
    if line.contains(CURLY_QUOTES) {
        Some("use straight quotes")
    } else if line.contains('\\') {
        Some("write a path with / in place of \\")
    } else {
        None
    }
}
