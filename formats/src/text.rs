//! Text, as editors and exporters save it.

/// How a file's bytes stand for its characters.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Encoding {
    /// UTF-8, or where that fails, Latin-1.
    Narrow,
    /// UTF-16, with the way to read a unit.
    Wide(fn([u8; 2]) -> u16),
}

impl Encoding {
    /// That of a file which starts with `head`, and the length of its byte-order mark.
    pub fn of(head: &[u8]) -> (Self, usize) {
        match head {
            [0xEF, 0xBB, 0xBF, ..] => (Self::Narrow, 3),
            [0xFF, 0xFE, ..] => (Self::Wide(u16::from_le_bytes), 2),
            [0xFE, 0xFF, ..] => (Self::Wide(u16::from_be_bytes), 2),
            [1..=255, 0, 1..=255, 0, ..] => (Self::Wide(u16::from_le_bytes), 0),
            [0, 1..=255, 0, 1..=255, ..] => (Self::Wide(u16::from_be_bytes), 0),
            _ => (Self::Narrow, 0),
        }
    }

    /// Adds the characters of `bytes` to `text`.
    pub fn append(self, bytes: &[u8], text: &mut String) {
        match (self, str::from_utf8(bytes)) {
            (Self::Narrow, Ok(own)) => text.push_str(own),
            (Self::Narrow, Err(_)) => text.extend(bytes.iter().map(|&byte| char::from(byte))),
            (Self::Wide(unit), _) => {
                let units = bytes.as_chunks().0.iter().map(|&pair| unit(pair));
                text.extend(char::decode_utf16(units).map(|own| own.unwrap_or(char::REPLACEMENT_CHARACTER)));
            }
        }
    }
}

/// A whole file, with no byte-order mark, no end-of-file mark, and lines that end in a line feed alone.
pub fn decode(bytes: &[u8]) -> String {
    let ((encoding, mark_len), mut text) = (Encoding::of(bytes), String::new());
    encoding.append(&bytes[mark_len..], &mut text);
    text.truncate(text.trim_end_matches(['\x1a', '\0']).len());
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}

/// The number, from 1, of the line that the byte at `offset` is on.
pub(crate) fn line_at(text: &str, offset: usize) -> usize {
    1 + text.bytes().take(offset).filter(|&byte| byte == b'\n').count()
}

/// The remedy for a fault of TOML at `offset` in a `text`, if it is one that Windows users run into.
pub(crate) fn typing_remedy(text: &str, offset: usize) -> Option<&'static str> {
    let line = text.lines().nth(line_at(text, offset) - 1)?;
    if line.contains(['“', '”', '‘', '’', '\u{93}', '\u{94}']) {
        Some("use straight quotes")
    } else {
        line.contains('\\').then_some("write a path with / in place of \\")
    }
}
