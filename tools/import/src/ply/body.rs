//! A PLY header through `ply-rs`, and its body row by row.
//!
//! The library's body grammar refuses `nan` and `.5`, and allocates for every value.

use std::io::{Read, Seek};
use std::ops::Range;
use std::path::Path;

use ply_rs_bw::parser::Parser;
use ply_rs_bw::ply::{DefaultElement, Encoding, PropertyType, ScalarType};

use crate::scalar::Scalar;
use crate::text::{Lines, Place, number};
use crate::{Problem, limits};

const HEADER_LEN_MAX: u64 = 1 << 20;

pub struct Property {
    name: String,
    /// The type of a list's length.
    count: Option<Scalar>,
    pub scalar: Scalar,
}

pub struct Element {
    pub name: String,
    pub count: usize,
    pub properties: Vec<Property>,
}

fn scalar(kind: &ScalarType) -> Scalar {
    match kind {
        ScalarType::Char => Scalar::I8,
        ScalarType::UChar => Scalar::U8,
        ScalarType::Short => Scalar::I16,
        ScalarType::UShort => Scalar::U16,
        ScalarType::Int => Scalar::I32,
        ScalarType::UInt => Scalar::U32,
        ScalarType::Float => Scalar::F32,
        ScalarType::Double => Scalar::F64,
    }
}

impl Element {
    /// The first of `names` that the element has.
    pub fn find(&self, names: &[&str]) -> Option<usize> {
        names.iter().find_map(|wanted| self.properties.iter().position(|own| own.name.eq_ignore_ascii_case(wanted)))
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
    lines: Lines,
    encoding: Encoding,
    /// How much of the line in hand has been read.
    cursor: usize,
}

pub struct Header {
    pub elements: Vec<Element>,
    pub comments: Vec<String>,
}

pub fn open(path: &Path) -> Result<(Header, Body), Problem> {
    let mut lines = Lines::open(path)?;
    let (mut text, mut comments, mut elements) = (String::new(), Vec::new(), Vec::<(String, Vec<_>)>::new());
    while !text.ends_with("end_header\n") {
        if !lines.advance()? || lines.place.byte > HEADER_LEN_MAX {
            return Err(Problem::malformed("its PLY header never ends"));
        }
        // The library sees one plain spelling of each line, and no free text.
        let (keyword, rest) = (lines.parts().0.to_ascii_lowercase(), lines.parts().1);
        match (keyword.as_str(), rest.split_ascii_whitespace().collect::<Vec<_>>().as_slice(), elements.last_mut()) {
            ("comment", ..) => comments.push(rest.to_owned()),
            ("element", [name, count], _) => {
                text += &format!("element e{} {count}\n", elements.len());
                elements.push((name.to_ascii_lowercase(), Vec::new()));
            }
            ("property", [kind @ .., name], Some((_, names))) => {
                // NumPy's programs write integers of 64 bits, which the library lacks.
                let kind = kind.join(" ").to_ascii_lowercase();
                let wide = [("int64", Scalar::I64), ("uint64", Scalar::U64)].into_iter().find(|own| own.0 == kind);
                text += &format!("property {} p{}\n", wide.map_or(kind.as_str(), |_| "double"), names.len());
                names.push(((*name).to_owned(), wide.map(|own| own.1)));
                limits::COLUMNS.check(names.len())?;
            }
            ("ply" | "format" | "element" | "property" | "end_header", words, _) => {
                text += [&[keyword.as_str()], words].concat().join(" ").to_ascii_lowercase().as_str();
                text.push('\n');
            }
            _ => {}
        }
    }
    let parsed = Parser::<DefaultElement>::new().read_ply_header(&mut text.as_bytes());
    let parsed = parsed.map_err(|_| Problem::malformed("its PLY header has an unknown format, count or type"))?;
    let property = |((name, wide), kind): ((String, Option<Scalar>), PropertyType)| match kind {
        PropertyType::Scalar(kind) => Property { name, count: None, scalar: wide.unwrap_or(scalar(&kind)) },
        PropertyType::List(count, kind) => Property { name, count: Some(scalar(&count)), scalar: scalar(&kind) },
    };
    let elements: Vec<Element> = (elements.into_iter().zip(parsed.elements.into_values()))
        .map(|((name, names), element)| {
            let properties = names.into_iter().zip(element.properties.into_values().map(|own| own.data_type));
            Element { name, count: element.count, properties: properties.map(property).collect() }
        })
        .collect();
    // Every value takes at least a byte, so a forged count stops here, before any allocation.
    let least_len: u128 = elements.iter().map(|e| e.count as u128 * e.properties.len().max(1) as u128).sum();
    if least_len > lines.left()?.into() {
        return Err(Problem::truncated());
    }
    lines.text.clear();
    Ok((Header { elements, comments }, Body { lines, encoding: parsed.encoding, cursor: 0 }))
}

impl Body {
    /// Where the next row starts.
    pub fn place(&mut self) -> Result<Place, Problem> {
        Ok(Place { byte: self.lines.reader.stream_position()?, ..self.lines.next })
    }

    pub fn seek(&mut self, place: Place) -> Result<(), Problem> {
        self.lines.seek(place)
    }

    /// Whether far more follows than any padding could be.
    pub fn has_more(&mut self) -> Result<bool, Problem> {
        Ok(self.place()?.byte + 1024 < self.lines.reader.get_ref().metadata()?.len())
    }

    /// Passes over rows, without decoding them where their length is known.
    pub fn skip_rows(&mut self, element: &Element, count: u64) -> Result<(), Problem> {
        let len = |property: &Property| property.count.is_none().then(|| property.scalar.size() as u64);
        match element.properties.iter().map(len).sum::<Option<u64>>() {
            None => {
                let mut row = Row::default();
                (0..count).try_for_each(|_| self.read_row(element, &mut row))
            }
            Some(_) if self.encoding == Encoding::Ascii => {
                (0..count).try_for_each(|_| self.skip_words(element.properties.len()))
            }
            Some(row_len) => match self.place()?.byte + count * row_len {
                byte if byte > self.lines.reader.get_ref().metadata()?.len() => Err(Problem::truncated()),
                byte => self.seek(Place { byte, line: 0 }),
            },
        }
    }

    /// Passes over whole lines until they have held `count` words.
    fn skip_words(&mut self, mut count: usize) -> Result<(), Problem> {
        while count > 0 {
            self.lines.advance_to_words()?;
            let line = self.lines.text.as_bytes();
            let gaps = line.iter().zip(&line[1..]).filter(|&(&a, &b)| a > b' ' && b <= b' ').count();
            (count, self.cursor) = (count.saturating_sub(gaps + 1), line.len());
        }
        Ok(())
    }

    pub fn read_row(&mut self, element: &Element, row: &mut Row) -> Result<(), Problem> {
        row.values.clear();
        row.spans.clear();
        for property in &element.properties {
            let count = property.count.map_or(Ok(1.0), |scalar| self.value(scalar))?;
            let start = row.values.len();
            for _ in 0..count as usize {
                row.values.push(self.value(property.scalar)?);
            }
            row.spans.push(start..row.values.len());
        }
        // Reading on would take every later value for the wrong property.
        if self.cursor < self.lines.text.len() {
            return Err(self.lines.complain(format!("a {} has other values than the header lists", element.name)));
        }
        Ok(())
    }

    #[inline]
    fn value(&mut self, scalar: Scalar) -> Result<f64, Problem> {
        if self.encoding == Encoding::Ascii {
            return self.word();
        }
        match scalar.size() {
            1 => self.binary::<1>(scalar),
            2 => self.binary::<2>(scalar),
            4 => self.binary::<4>(scalar),
            _ => self.binary::<8>(scalar),
        }
    }

    #[inline]
    fn binary<const N: usize>(&mut self, scalar: Scalar) -> Result<f64, Problem> {
        let mut bytes = [0; N];
        self.lines.reader.read_exact(&mut bytes)?;
        if self.encoding == Encoding::BinaryBigEndian {
            bytes.reverse();
        }
        Ok(scalar.read(&bytes))
    }

    fn word(&mut self) -> Result<f64, Problem> {
        if self.cursor == self.lines.text.len() {
            self.lines.advance_to_words()?;
            self.cursor = 0;
        }
        let rest = self.lines.text[self.cursor..].trim_ascii_start();
        let word = rest.split_ascii_whitespace().next().unwrap_or_default();
        self.cursor = self.lines.text.len() - rest.len() + word.len();
        number(word).map_err(|cause| self.lines.complain(cause))
    }
}
