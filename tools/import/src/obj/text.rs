//! The lines of an OBJ or MTL file, however they were saved, a few at a time.

use std::fs::File;
use std::io::{BufRead, BufReader, Seek, SeekFrom};
use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::Problem;

/// Where a statement starts.
#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Place {
    pub byte: u64,
    /// Counted from 0.
    pub line: u64,
}

pub struct Statements {
    reader: BufReader<File>,
    /// How to read a unit of UTF-16. Other text is UTF-8, or else Latin-1.
    wide: Option<fn([u8; 2]) -> u16>,
    line_end: u8,
    next: Place,
    bytes: Vec<u8>,
    text: String,
    pub place: Place,
}

impl Statements {
    pub fn open(path: &Path) -> Result<Self, Problem> {
        let mut reader = BufReader::with_capacity(1 << 16, File::open(path)?);
        let head = reader.fill_buf()?;
        let line_end = if head.contains(&b'\n') || !head.contains(&b'\r') { b'\n' } else { b'\r' };
        let (mark_len, wide): (_, Option<fn(_) -> _>) = match head {
            [0xFF, 0xFE, ..] => (2, Some(u16::from_le_bytes)),
            [0xFE, 0xFF, ..] => (2, Some(u16::from_be_bytes)),
            [0xEF, 0xBB, 0xBF, ..] => (3, None),
            _ => (0, None),
        };
        reader.consume(mark_len);
        let next = Place { byte: mark_len as u64, line: 0 };
        Ok(Self { reader, wide, line_end, next, bytes: Vec::new(), text: String::new(), place: next })
    }

    pub fn seek(&mut self, place: Place) -> Result<(), Problem> {
        self.next = place;
        Ok(self.reader.seek(SeekFrom::Start(place.byte)).map(drop)?)
    }

    /// Moves to the next statement, and returns whether there is one.
    pub fn advance(&mut self) -> Result<bool, Problem> {
        self.text.clear();
        self.place = self.next;
        let exists = self.append_line()?;
        while self.text.ends_with('\\') && !self.text.starts_with('#') {
            self.text.pop();
            self.text.push(' ');
            self.append_line()?;
        }
        Ok(exists)
    }

    /// The statement's keyword, and the rest of it.
    pub fn parts(&self) -> (&str, &str) {
        self.text.split_once(char::is_whitespace).map_or((&self.text, ""), |(keyword, rest)| (keyword, rest.trim()))
    }

    pub fn complain(&self, cause: String) -> Problem {
        Problem::malformed(format!("on line {}, {cause}", self.place.line + 1))
    }

    fn append_line(&mut self) -> Result<bool, Problem> {
        self.bytes.clear();
        if let Some(unit) = self.wide {
            // The byte that ends a line may be either half of any unit.
            while self.reader.read_until(self.line_end, &mut self.bytes)? > 0 {
                if self.bytes.len() % 2 == 1 {
                    self.bytes.extend(self.reader.fill_buf()?.first());
                    self.reader.consume(1);
                }
                if self.bytes.last_chunk().is_some_and(|&pair| unit(pair) == u16::from(self.line_end)) {
                    break;
                }
            }
            let units: Vec<u16> = self.bytes.as_chunks().0.iter().map(|&pair| unit(pair)).collect();
            self.text.push_str(String::from_utf16_lossy(&units).trim());
        } else {
            self.reader.read_until(self.line_end, &mut self.bytes)?;
            match str::from_utf8(&self.bytes) {
                Ok(line) => self.text.push_str(line.trim()),
                Err(_) => self.text.extend(self.bytes.trim_ascii().iter().map(|&byte| char::from(byte))),
            }
        }
        self.next = Place { byte: self.next.byte + self.bytes.len() as u64, line: self.next.line + 1 };
        Ok(!self.bytes.is_empty())
    }
}

/// Calls `visit` with each statement's keyword and the rest of it. Its complaint gains the line.
pub fn for_each_statement(path: &Path, mut visit: impl FnMut(&str, &str) -> Result<(), String>) -> Result<(), Problem> {
    let mut statements = Statements::open(path)?;
    while statements.advance()? {
        let (keyword, rest) = statements.parts();
        visit(keyword, rest).map_err(|cause| statements.complain(cause))?;
    }
    Ok(())
}

/// The words of a statement, up to a comment.
pub fn words(rest: &str) -> impl Iterator<Item = &str> {
    rest.split_ascii_whitespace().take_while(|word| !word.starts_with('#'))
}

pub fn numbers(rest: &str) -> Result<Vec<f64>, String> {
    // Old Windows programs print what is not a number as -1.#IND or 1.#QNAN.
    let number =
        |word: &str| word.parse().or_else(|_| if word.contains(".#") { Ok(f64::NAN) } else { Err(unexpected(word)) });
    words(rest).map(number).collect()
}

pub fn unexpected(word: &str) -> String {
    format!("`{}` stands where a number should", word.chars().take(24).collect::<String>().escape_debug())
}
