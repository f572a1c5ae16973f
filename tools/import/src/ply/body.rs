//! A PLY header through `ply-rs`, and its body row by row.
//!
//! The library's body grammar refuses `nan` and `.5`, and allocates for every value.

use std::fs::File;
use std::io::{BufRead, BufReader, Read, Seek, SeekFrom};
use std::ops::Range;
use std::path::Path;

use ply_rs_bw::parser::Parser;
use ply_rs_bw::ply::{DefaultElement, Encoding, PropertyType, ScalarType};

use crate::{Problem, without_bom};

const HEADER_LEN_MAX: u64 = 1 << 20;

pub struct Element {
    pub name: String,
    pub count: usize,
    pub properties: Vec<(String, PropertyType)>,
}

impl Element {
    /// The first of `names` that the element has.
    pub fn find(&self, names: &[&str]) -> Option<usize> {
        names.iter().find_map(|wanted| self.properties.iter().position(|(name, _)| name.eq_ignore_ascii_case(wanted)))
    }

    /// The first set of `names` that the element has in full.
    pub fn find_all<const N: usize>(&self, sets: &[[&str; N]]) -> Option<[usize; N]> {
        sets.iter()
            .find_map(|set| set.iter().map(|name| self.find(&[name])).collect::<Option<Vec<_>>>()?.try_into().ok())
    }
}

/// The values of one vertex or face.
#[derive(Default)]
pub struct Row {
    values: Vec<f64>,
    spans: Vec<Range<usize>>,
}

impl Row {
    pub fn list(&self, property: usize) -> &[f64] {
        &self.values[self.spans[property].clone()]
    }

    pub fn scalars<const N: usize>(&self, properties: [usize; N]) -> [f64; N] {
        properties.map(|property| self.list(property).first().copied().unwrap_or(f64::NAN))
    }
}

pub struct Body {
    reader: BufReader<File>,
    encoding: Encoding,
    line_end: u8,
    line: Vec<u8>,
    cursor: usize,
}

pub struct Header {
    pub elements: Vec<Element>,
    pub comments: Vec<String>,
}

pub fn open(path: &Path) -> Result<(Header, Body), Problem> {
    let mut reader = BufReader::with_capacity(1 << 16, File::open(path)?);
    let (mut text, mut comments, mut names) = (String::new(), Vec::new(), Vec::new());
    // Rhino ends its lines with a carriage return alone.
    let line_end =
        if matches!(reader.fill_buf()?, [_, _, _, b'\r', next, ..] if *next != b'\n') { b'\r' } else { b'\n' };
    let mut lines = reader.by_ref().take(HEADER_LEN_MAX).split(line_end);
    while !text.ends_with("end_header\n") {
        let line = lines.next().ok_or_else(|| Problem::malformed("its PLY header never ends"))??;
        let line = String::from_utf8_lossy(without_bom(&line));
        // The library sees one plain spelling of each line, and no free text.
        match line.split_ascii_whitespace().collect::<Vec<_>>().as_slice() {
            [] | ["obj_info", ..] => {}
            ["comment", ..] => comments.push(line.trim()["comment".len()..].trim().to_owned()),
            ["property", kind @ .., name] => {
                text += &format!("property {} p{}\n", kind.join(" "), names.len());
                names.push((*name).to_owned());
            }
            words => text += &(words.join(" ").to_ascii_lowercase() + "\n"),
        }
    }
    let parsed = Parser::<DefaultElement>::new().read_ply_header(&mut text.as_bytes());
    let parsed = parsed.map_err(|error| {
        Problem::malformed(format!("its PLY header is not valid ({})", error.to_string().replace('\n', " ")))
    })?;
    let mut names = names.into_iter();
    let elements: Vec<Element> = (parsed.elements.into_values())
        .map(|element| {
            let properties = element.properties.into_values().map(|p| (names.next().unwrap_or_default(), p.data_type));
            Element { name: element.name, count: element.count, properties: properties.collect() }
        })
        .collect();
    // Every value takes at least a byte, so a forged count stops here, before any allocation.
    let least_len: u128 = elements.iter().map(|e| e.count as u128 * e.properties.len().max(1) as u128).sum();
    if least_len > path.metadata()?.len().into() {
        return Err(Problem::truncated());
    }
    Ok((
        Header { elements, comments },
        Body { reader, encoding: parsed.encoding, line_end, line: Vec::new(), cursor: 0 },
    ))
}

impl Body {
    /// The byte at which the next row starts.
    pub fn position(&mut self) -> Result<u64, Problem> {
        Ok(self.reader.stream_position()?)
    }

    pub fn seek(&mut self, position: u64) -> Result<(), Problem> {
        Ok(self.reader.seek(SeekFrom::Start(position)).map(drop)?)
    }

    /// Passes over rows, without decoding them where their length is known.
    pub fn skip_rows(&mut self, element: &Element, count: u64) -> Result<(), Problem> {
        let len = |(_, kind): &(String, PropertyType)| match kind {
            PropertyType::List(..) => None,
            PropertyType::Scalar(ScalarType::Char | ScalarType::UChar) => Some(1),
            PropertyType::Scalar(ScalarType::Short | ScalarType::UShort) => Some(2),
            PropertyType::Scalar(ScalarType::Double) => Some(8),
            PropertyType::Scalar(_) => Some(4),
        };
        match element.properties.iter().map(len).sum::<Option<u64>>() {
            None => {
                let mut row = Row::default();
                (0..count).try_for_each(|_| self.read_row(element, &mut row))
            }
            Some(_) if self.encoding == Encoding::Ascii => {
                (0..count).try_for_each(|_| self.skip_words(element.properties.len()))
            }
            Some(row_len) => match self.position()? + count * row_len {
                end if end > self.reader.get_ref().metadata()?.len() => Err(Problem::truncated()),
                end => self.seek(end),
            },
        }
    }

    /// Passes over whole lines until they have held `count` words.
    fn skip_words(&mut self, mut count: usize) -> Result<(), Problem> {
        while count > 0 {
            self.next_line()?;
            let ends = self.line.iter().zip(self.line[1..].iter()).filter(|&(&a, &b)| a > b' ' && b <= b' ').count();
            count = count.saturating_sub(ends + usize::from(self.line[self.line.len() - 1] > b' '));
            self.cursor = self.line.len();
        }
        Ok(())
    }

    fn next_line(&mut self) -> Result<(), Problem> {
        self.line.clear();
        self.cursor = 0;
        if self.reader.read_until(self.line_end, &mut self.line)? == 0 { Err(Problem::truncated()) } else { Ok(()) }
    }

    pub fn read_row(&mut self, element: &Element, row: &mut Row) -> Result<(), Problem> {
        row.values.clear();
        row.spans.clear();
        for (_, kind) in &element.properties {
            let (count, scalar) = match kind {
                PropertyType::Scalar(scalar) => (1, scalar),
                PropertyType::List(count, scalar) => (self.value(count)? as usize, scalar),
            };
            let start = row.values.len();
            for _ in 0..count {
                row.values.push(self.value(scalar)?);
            }
            row.spans.push(start..row.values.len());
        }
        // Reading on would take every later value for the wrong property.
        if !self.line[self.cursor..].trim_ascii().is_empty() {
            return Err(Problem::malformed(format!("a {} has other values than the header lists", element.name)));
        }
        Ok(())
    }

    fn value(&mut self, scalar: &ScalarType) -> Result<f64, Problem> {
        if self.encoding == Encoding::Ascii {
            return self.word();
        }
        Ok(match scalar {
            ScalarType::Char => i8::from_le_bytes(self.little_endian()?).into(),
            ScalarType::UChar => u8::from_le_bytes(self.little_endian()?).into(),
            ScalarType::Short => i16::from_le_bytes(self.little_endian()?).into(),
            ScalarType::UShort => u16::from_le_bytes(self.little_endian()?).into(),
            ScalarType::Int => i32::from_le_bytes(self.little_endian()?).into(),
            ScalarType::UInt => u32::from_le_bytes(self.little_endian()?).into(),
            ScalarType::Float => f32::from_le_bytes(self.little_endian()?).into(),
            ScalarType::Double => f64::from_le_bytes(self.little_endian()?),
        })
    }

    fn little_endian<const N: usize>(&mut self) -> std::io::Result<[u8; N]> {
        let mut bytes = [0; N];
        self.reader.read_exact(&mut bytes)?;
        if self.encoding == Encoding::BinaryBigEndian {
            bytes.reverse();
        }
        Ok(bytes)
    }

    fn word(&mut self) -> Result<f64, Problem> {
        loop {
            let rest = self.line[self.cursor..].trim_ascii_start();
            if let Some(word) = rest.split(u8::is_ascii_whitespace).next().filter(|word| !word.is_empty()) {
                self.cursor = self.line.len() - rest.len() + word.len();
                let number = str::from_utf8(word).ok().and_then(|word| word.parse().ok());
                let shown = || String::from_utf8_lossy(&word[..word.len().min(24)]).escape_debug().to_string();
                return number.ok_or_else(|| Problem::malformed(format!("`{}` stands where a number should", shown())));
            }
            self.next_line()?;
        }
    }
}
