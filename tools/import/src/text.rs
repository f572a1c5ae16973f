//! Reads the lines of a text file one at a time, whatever its encoding and line ends. A binary body may follow them.

use std::fs::File;
use std::io::{BufRead, BufReader, Read, Seek, SeekFrom};
use std::path::Path;

use impasto_formats::text::Encoding;
use serde::{Deserialize, Serialize};

use crate::error::Problem;
use crate::files::open_regular_file;
use crate::limits;

const BUFFER_LEN: usize = 1 << 16;
/// How much of a file's text a message quotes.
const QUOTED_CHARS_MAX: usize = 40;
const BYTE_ORDER_MARK: char = '\u{feff}';
const DOS_END_OF_FILE: char = '\x1a';

/// Where a line starts in its file.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct LineStart {
    pub byte: u64,
    /// Counted from 0.
    pub line: u64,
}

/// A cursor over the lines of a file.
pub struct Lines {
    pub reader: BufReader<File>,
    encoding: Encoding,
    /// The byte that ends a line.
    terminator: u8,
    /// The latest line before it was decoded.
    bytes: Vec<u8>,
    /// The current line, with no space around it.
    pub text: String,
    /// Whether tabs around a line stay, as they must where they stand for empty fields.
    pub keeps_tabs: bool,
    /// Where the current line starts.
    pub start: LineStart,
    pub next_start: LineStart,
}

/// Old Macs and Rhino end lines with a carriage return alone. Only the text before the first line feed is looked at,
/// since a binary body may hold either byte.
fn detect_terminator(head: &[u8]) -> u8 {
    let before_feed = head.split(|&byte| byte == b'\n').next().unwrap_or_default();
    let has_feed = before_feed.len() < head.len();
    // The zero byte between the carriage return and the line feed of UTF-16 is not a line.
    let lines = before_feed.split(|&byte| byte == b'\r').filter(|line| line.iter().any(|&byte| byte > 0)).count();
    if lines > 2 || (lines == 2 && !has_feed) { b'\r' } else { b'\n' }
}

impl Lines {
    /// A cursor before the first line.
    pub fn open(path: &Path) -> Result<Self, Problem> {
        let mut reader = BufReader::with_capacity(BUFFER_LEN, open_regular_file(path)?);
        let head = reader.fill_buf()?;
        let terminator = detect_terminator(head);
        let (encoding, byte_order_mark_len) = Encoding::of(head);
        reader.consume(byte_order_mark_len);
        let start = LineStart { byte: byte_order_mark_len as u64, line: 0 };
        Ok(Self {
            reader,
            encoding,
            terminator,
            bytes: Vec::new(),
            text: String::new(),
            keeps_tabs: false,
            start,
            next_start: start,
        })
    }

    /// A cursor before the line at `start`.
    pub fn open_at(path: &Path, start: LineStart) -> Result<Self, Problem> {
        let mut lines = Self::open(path)?;
        lines.seek(start)?;
        Ok(lines)
    }

    /// Makes the line at `start` the next one.
    pub fn seek(&mut self, start: LineStart) -> Result<(), Problem> {
        self.next_start = start;
        self.reader.seek(SeekFrom::Start(start.byte))?;
        Ok(())
    }

    pub fn file_len(&self) -> Result<u64, Problem> {
        Ok(self.reader.get_ref().metadata()?.len())
    }

    /// How many bytes follow the current line.
    pub fn bytes_left(&self) -> Result<u64, Problem> {
        Ok(self.file_len()?.saturating_sub(self.next_start.byte))
    }

    /// Moves to the next line, and returns whether there is one.
    pub fn advance(&mut self) -> Result<bool, Problem> {
        self.text.clear();
        self.start = self.next_start;
        self.append_next()
    }

    /// Moves to the next line that is neither blank nor a comment. The file is cut short if there is none.
    pub fn advance_to_words(&mut self) -> Result<(), Problem> {
        while self.advance()? {
            if words(&self.text).next().is_some() {
                return Ok(());
            }
        }
        Err(Problem::truncated())
    }

    /// Appends the next line to the current one, and returns whether there is one.
    pub fn append_next(&mut self) -> Result<bool, Problem> {
        self.read_line_bytes()?;
        self.encoding.append(&self.bytes, &mut self.text);
        self.trim();
        self.next_start.byte += self.bytes.len() as u64;
        self.next_start.line += 1;
        Ok(!self.bytes.is_empty())
    }

    fn read_line_bytes(&mut self) -> Result<(), Problem> {
        self.bytes.clear();
        let mut reader = self.reader.by_ref().take(limits::LINE_BYTES.max + 1);
        while reader.read_until(self.terminator, &mut self.bytes)? > 0 {
            let Encoding::Wide(unit_from_bytes) = self.encoding else { break };
            // In UTF-16, the terminator's byte may be either half of any code unit, so the whole unit is checked.
            if self.bytes.len() % 2 == 1 {
                reader.by_ref().take(1).read_to_end(&mut self.bytes)?;
            }
            if self.bytes.last_chunk().is_some_and(|&pair| unit_from_bytes(pair) == u16::from(self.terminator)) {
                break;
            }
        }
        limits::LINE_BYTES.check(self.bytes.len())
    }

    fn trim(&mut self) {
        let keeps_tabs = self.keeps_tabs;
        let is_trimmed = |letter: char| match letter {
            '\t' => !keeps_tabs,
            // Files that were joined keep their marks, which then stand at the start of any line.
            BYTE_ORDER_MARK | DOS_END_OF_FILE | '\0' => true,
            _ => letter.is_whitespace(),
        };
        let end = self.text.trim_end_matches(is_trimmed).len();
        self.text.truncate(end);
        let start = end - self.text.trim_start_matches(is_trimmed).len();
        self.text.drain(..start);
    }

    /// The current line's first word, and the rest of the line.
    pub fn keyword_and_rest(&self) -> (&str, &str) {
        match self.text.split_once(char::is_whitespace) {
            Some((keyword, rest)) => (keyword, rest.trim()),
            None => (&self.text, ""),
        }
    }

    /// A problem that names the current line.
    pub fn malformed(&self, cause: impl std::fmt::Display) -> Problem {
        Problem::malformed(format!("on line {}, {cause}", self.start.line + 1))
    }
}

/// The words of a line, up to a comment.
pub fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split_ascii_whitespace().take_while(|word| !word.starts_with('#'))
}

pub fn parse_number(word: &str) -> Result<f64, String> {
    match word.parse() {
        Ok(number) => Ok(number),
        // Windows programs print NaN as -1.#IND, 1.#QNAN or -nan(ind).
        Err(_) if word.contains(".#") || word.contains("nan(") => Ok(f64::NAN),
        Err(_) => Err(expected_number(word)),
    }
}

/// Parses all the words of a line, up to a comment.
pub fn parse_numbers(line: &str) -> Result<Vec<f64>, String> {
    words(line).map(parse_number).collect()
}

/// The start of some text from a file, in backticks and safe to print.
pub fn quoted(text: &str) -> String {
    let start: String = text.chars().take(QUOTED_CHARS_MAX).collect();
    format!("`{}`", start.escape_debug())
}

/// The cause to give when `word` is not a number.
pub fn expected_number(word: &str) -> String {
    format!("{} stands where a number should", quoted(word))
}
