//! Decodes text files in the encodings that editors and exporters save.

/// MS-DOS ends a text file with Ctrl-Z, and some exporters pad one with zeros.
const END_OF_FILE_MARKS: [char; 2] = ['\x1a', '\0'];

/// How a file's bytes stand for its characters.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub enum Encoding {
    /// UTF-8, or Latin-1 if the bytes are not valid UTF-8.
    #[doc(alias = "Utf8")]
    Narrow,
    /// UTF-16, with the function that reads a code unit in the file's byte order.
    #[doc(alias = "Utf16")]
    Wide(fn([u8; 2]) -> u16),
}

impl Encoding {
    /// The encoding of a file that starts with `head`, and the length of the file's byte-order mark.
    #[doc(alias = "detect")]
    pub fn of(head: &[u8]) -> (Self, usize) {
        match head {
            [0xEF, 0xBB, 0xBF, ..] => (Self::Narrow, 3),
            [0xFF, 0xFE, ..] => (Self::Wide(u16::from_le_bytes), 2),
            [0xFE, 0xFF, ..] => (Self::Wide(u16::from_be_bytes), 2),
            // With no mark, UTF-16 shows by the zero high bytes of its first two characters.
            [1..=255, 0, 1..=255, 0, ..] => (Self::Wide(u16::from_le_bytes), 0),
            [0, 1..=255, 0, 1..=255, ..] => (Self::Wide(u16::from_be_bytes), 0),
            _ => (Self::Narrow, 0),
        }
    }

    /// Adds the characters of `bytes` to `text`.
    pub fn append(self, bytes: &[u8], text: &mut String) {
        match self {
            Self::Narrow => match str::from_utf8(bytes) {
                Ok(utf8) => text.push_str(utf8),
                Err(_) => text.extend(bytes.iter().map(|&latin1| char::from(latin1))),
            },
            Self::Wide(read_unit) => {
                let (pairs, _odd_byte) = bytes.as_chunks();
                let units = pairs.iter().map(|&pair| read_unit(pair));
                text.extend(char::decode_utf16(units).map(|decoded| decoded.unwrap_or(char::REPLACEMENT_CHARACTER)));
            }
        }
    }
}

/// Decodes a whole file. The text has no byte-order mark and no end-of-file mark, and its lines end in a line feed
/// alone.
pub fn decode(bytes: &[u8]) -> String {
    let (encoding, mark_len) = Encoding::of(bytes);
    let mut text = String::new();
    encoding.append(&bytes[mark_len..], &mut text);
    text.truncate(text.trim_end_matches(END_OF_FILE_MARKS).len());
    if text.contains('\r') { text.replace("\r\n", "\n").replace('\r', "\n") } else { text }
}
