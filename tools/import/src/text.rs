//! The lines of a text file, however it was saved, one at a time. A binary body may follow them.

use std::fs::File;
use std::io::{BufRead, BufReader, Read, Seek, SeekFrom};
use std::path::Path;

use impasto_formats::text::Encoding;
use serde::{Deserialize, Serialize};

use crate::{Problem, limits, open_plain};

/// Where a line starts.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Place {
    pub byte: u64,
    /// Counted from 0.
    pub line: u64,
}

pub struct Lines {
    pub reader: BufReader<File>,
    encoding: Encoding,
    line_end: u8,
    bytes: Vec<u8>,
    /// The line in hand, with no space around it.
    pub text: String,
    /// Whether tabs around it stay, as they must where they stand for empty fields.
    pub keeps_tabs: bool,
    pub place: Place,
    pub next: Place,
}

/// Old Macs and Rhino end lines with a carriage return alone. Only the first few tell, as a body may be binary.
fn line_end(head: &[u8]) -> u8 {
    let before_feed = head.split(|&byte| byte == b'\n').next().unwrap_or_default();
    let lines = before_feed.split(|&byte| byte == b'\r').filter(|line| line.iter().any(|&byte| byte > 0)).count();
    if lines > 2 || (lines == 2 && before_feed.len() == head.len()) { b'\r' } else { b'\n' }
}

impl Lines {
    pub fn open(path: &Path) -> Result<Self, Problem> {
        let mut reader = BufReader::with_capacity(1 << 16, open_plain(path)?);
        let head = reader.fill_buf()?;
        let (line_end, (encoding, mark_len)) = (line_end(head), Encoding::of(head));
        reader.consume(mark_len);
        let next = Place { byte: mark_len as u64, line: 0 };
        Ok(Self {
            reader,
            encoding,
            line_end,
            bytes: Vec::new(),
            text: String::new(),
            keeps_tabs: false,
            place: next,
            next,
        })
    }

    pub fn open_at(path: &Path, place: Place) -> Result<Self, Problem> {
        let mut lines = Self::open(path)?;
        lines.seek(place).map(|()| lines)
    }

    pub fn seek(&mut self, place: Place) -> Result<(), Problem> {
        self.next = place;
        Ok(self.reader.seek(SeekFrom::Start(place.byte)).map(drop)?)
    }

    /// How many bytes follow the line in hand.
    pub fn left(&self) -> Result<u64, Problem> {
        Ok(self.reader.get_ref().metadata()?.len().saturating_sub(self.next.byte))
    }

    /// Moves to the next line, and returns whether there is one.
    pub fn advance(&mut self) -> Result<bool, Problem> {
        self.text.clear();
        self.place = self.next;
        self.append()
    }

    /// The same for the next line that is neither blank nor a comment, which must be there.
    pub fn advance_to_words(&mut self) -> Result<(), Problem> {
        while self.advance()? {
            if words(&self.text).next().is_some() {
                return Ok(());
            }
        }
        Err(Problem::truncated())
    }

    /// Adds the next line to the one in hand.
    pub fn append(&mut self) -> Result<bool, Problem> {
        self.bytes.clear();
        let mut reader = self.reader.by_ref().take(limits::LINE_BYTES.most + 1);
        while reader.read_until(self.line_end, &mut self.bytes)? > 0 {
            let Encoding::Wide(unit) = self.encoding else { break };
            // The byte that ends a line may be either half of any unit.
            if self.bytes.len() % 2 == 1 {
                reader.by_ref().take(1).read_to_end(&mut self.bytes)?;
            }
            if self.bytes.last_chunk().is_some_and(|&pair| unit(pair) == u16::from(self.line_end)) {
                break;
            }
        }
        limits::LINE_BYTES.check(self.bytes.len())?;
        self.encoding.append(&self.bytes, &mut self.text);
        // Files that were joined keep their byte-order marks, and DOS ends one with a mark of its own.
        let is_space = |own: char| {
            (own.is_whitespace() && !(self.keeps_tabs && own == '\t')) || matches!(own, '\u{feff}' | '\x1a' | '\0')
        };
        self.text.truncate(self.text.trim_end_matches(is_space).len());
        self.text.drain(..self.text.len() - self.text.trim_start_matches(is_space).len());
        self.next = Place { byte: self.next.byte + self.bytes.len() as u64, line: self.next.line + 1 };
        Ok(!self.bytes.is_empty())
    }

    /// The line's first word, and the rest of it.
    pub fn parts(&self) -> (&str, &str) {
        self.text.split_once(char::is_whitespace).map_or((&self.text, ""), |(keyword, rest)| (keyword, rest.trim()))
    }

    pub fn complain(&self, cause: impl std::fmt::Display) -> Problem {
        Problem::malformed(format!("on line {}, {cause}", self.place.line + 1))
    }
}

/// The words of a line, up to a comment.
pub fn words(line: &str) -> impl Iterator<Item = &str> {
    line.split_ascii_whitespace().take_while(|word| !word.starts_with('#'))
}

pub fn number(word: &str) -> Result<f64, String> {
    // Windows programs print what is not a number as -1.#IND, 1.#QNAN or -nan(ind).
    let is_nan = || word.contains(".#") || word.contains("nan(");
    word.parse().or_else(|_| if is_nan() { Ok(f64::NAN) } else { Err(unexpected(word)) })
}

pub fn numbers(line: &str) -> Result<Vec<f64>, String> {
    words(line).map(number).collect()
}

/// The start of some text from a file, made safe to print.
pub fn shown(text: &str) -> String {
    format!("`{}`", text.chars().take(40).collect::<String>().escape_debug())
}

pub fn unexpected(word: &str) -> String {
    format!("{} stands where a number should", shown(word))
}
