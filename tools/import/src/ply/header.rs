//! A PLY header, through `ply-rs`.
//!
//! The library's grammar is stricter than files are. So it is given a normalised copy of the header, with one plain
//! spelling of each line and no free text, and the true names are kept here.

use ply_rs_bw::parser::Parser;
use ply_rs_bw::ply::{DefaultElement, Encoding, PropertyType, ScalarType};

use crate::error::Problem;
use crate::limits;
use crate::scalar::Scalar;
use crate::text::Lines;

const HEADER_LEN_MAX: u64 = 1 << 20;

pub struct Header {
    pub encoding: Encoding,
    pub elements: Vec<Element>,
    pub comments: Vec<String>,
}

/// A table in the body, such as that of vertices or of faces.
pub struct Element {
    /// In lower case.
    pub name: String,
    pub row_count: usize,
    pub properties: Vec<Property>,
}

/// A column of an element.
pub struct Property {
    name: String,
    /// The type of the length that starts a list. `None` for a single value.
    pub list_len: Option<Scalar>,
    pub scalar: Scalar,
}

impl Element {
    /// The index of the property with the first of `names` that the element has.
    pub fn find(&self, names: &[&str]) -> Option<usize> {
        names
            .iter()
            .find_map(|name| self.properties.iter().position(|property| property.name.eq_ignore_ascii_case(name)))
    }

    /// The indices of the first set of names that the element has in full.
    pub fn find_all<const N: usize>(&self, sets: &[[&str; N]]) -> Option<[usize; N]> {
        sets.iter().find_map(|names| {
            let indices: Vec<usize> = names.iter().map(|name| self.find(&[name])).collect::<Option<_>>()?;
            indices.try_into().ok()
        })
    }
}

impl Header {
    /// Leaves `lines` on `end_header`.
    pub fn read(lines: &mut Lines) -> Result<Self, Problem> {
        let mut normalized = NormalizedHeader::default();
        while !normalized.text.ends_with("end_header\n") {
            if !lines.advance()? || lines.start.byte > HEADER_LEN_MAX {
                return Err(Problem::malformed("its PLY header never ends"));
            }
            let (keyword, rest) = lines.keyword_and_rest();
            normalized.add_line(&keyword.to_ascii_lowercase(), rest)?;
        }
        let header = normalized.parse()?;

        // Every value takes at least a byte, so a forged count stops here, before any allocation.
        let value_count = |element: &Element| element.row_count as u128 * element.properties.len().max(1) as u128;
        if header.elements.iter().map(value_count).sum::<u128>() > lines.bytes_left()?.into() {
            return Err(Problem::truncated());
        }
        Ok(header)
    }
}

/// The text for the library, and what was taken out of it.
#[derive(Default)]
struct NormalizedHeader {
    text: String,
    comments: Vec<String>,
    elements: Vec<ElementNames>,
}

struct ElementNames {
    name: String,
    properties: Vec<PropertyName>,
}

struct PropertyName {
    name: String,
    /// The true type of a 64-bit integer, as NumPy's programs write them. The library lacks those, and sees a `double`.
    wide_integer: Option<Scalar>,
}

impl NormalizedHeader {
    fn add_line(&mut self, keyword: &str, rest: &str) -> Result<(), Problem> {
        let words: Vec<&str> = rest.split_ascii_whitespace().collect();
        match (keyword, &words[..], self.elements.last_mut()) {
            ("comment", ..) => self.comments.push(rest.to_owned()),
            ("element", [name, count], _) => {
                self.text += &format!("element e{} {count}\n", self.elements.len());
                self.elements.push(ElementNames { name: name.to_ascii_lowercase(), properties: Vec::new() });
            }
            ("property", [type_words @ .., name], Some(element)) => {
                let type_name = type_words.join(" ").to_ascii_lowercase();
                let (type_name, wide_integer) = match type_name.as_str() {
                    "int64" => ("double", Some(Scalar::I64)),
                    "uint64" => ("double", Some(Scalar::U64)),
                    other => (other, None),
                };
                self.text += &format!("property {type_name} p{}\n", element.properties.len());
                element.properties.push(PropertyName { name: (*name).to_owned(), wide_integer });
                limits::COLUMNS.check(element.properties.len())?;
            }
            // A faulty `element` or `property` is passed on too, for the library to refuse.
            ("ply" | "format" | "element" | "property" | "end_header", ..) => {
                self.text += &[&[keyword], &words[..]].concat().join(" ").to_ascii_lowercase();
                self.text.push('\n');
            }
            _ => {}
        }
        Ok(())
    }

    fn parse(self) -> Result<Header, Problem> {
        let parsed = Parser::<DefaultElement>::new()
            .read_ply_header(&mut self.text.as_bytes())
            .map_err(|_| Problem::malformed("its PLY header has an unknown format, count or type"))?;
        let mut elements = Vec::new();
        for (names, element) in self.elements.into_iter().zip(parsed.elements.into_values()) {
            let properties = names.properties.into_iter().zip(element.properties.into_values());
            let properties = properties.map(|(name, parsed)| property(name, parsed.data_type)).collect();
            elements.push(Element { name: names.name, row_count: element.count, properties });
        }
        Ok(Header { encoding: parsed.encoding, elements, comments: self.comments })
    }
}

fn property(PropertyName { name, wide_integer }: PropertyName, data_type: PropertyType) -> Property {
    match data_type {
        PropertyType::Scalar(value) => Property { name, list_len: None, scalar: wide_integer.unwrap_or(scalar(value)) },
        PropertyType::List(len, value) => Property { name, list_len: Some(scalar(len)), scalar: scalar(value) },
    }
}

fn scalar(scalar_type: ScalarType) -> Scalar {
    match scalar_type {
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
