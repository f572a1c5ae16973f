//! STL, as text or binary. Its normals are often wrong or zero, so only the winding counts.

use std::io::{BufReader, Read};
use std::path::Path;

use crate::color::{DEFAULT_GREY, opaque_from_srgb};
use crate::error::Problem;
use crate::files::open_regular_file;
use crate::limits;
use crate::mesh::{Mesh, Part};
use crate::notes::{Notes, Up};
use crate::scalar::Scalar;
use crate::text::{Lines, parse_number, quoted, words};

/// A binary file starts with 80 bytes of free text and the count of its facets.
const COUNT_OFFSET: usize = 80;
const HEADER_LEN: usize = 84;
/// A facet is a normal and three corners, each of three floats, and then a 16-bit attribute.
const FACET_LEN: u64 = 50;
const VECTOR_LEN: usize = 12;
const ATTRIBUTE_OFFSET: usize = 48;
/// Bytes after the last facet count as padding, unless they could hold more facets than this.
const PADDING_FACETS_MAX: u64 = 20;
/// The keywords of a text file that say nothing that we need.
const IGNORED_KEYWORDS: [&str; 5] = ["facet", "normal", "outer", "loop", "color"];

fn stated_facet_count(head: &[u8]) -> Option<u64> {
    head.get(COUNT_OFFSET..HEADER_LEN).map(|count| Scalar::U32.read(count) as u64)
}

/// Whether a file is as long as a binary STL with this `head` would be. A binary file may start with `solid` too, so
/// only its length tells it from text.
pub fn has_binary_length(head: &[u8], file_len: u64) -> bool {
    stated_facet_count(head).is_some_and(|count| count > 0 && HEADER_LEN as u64 + count * FACET_LEN == file_len)
}

fn facet_count(header: &[u8], file_len: u64) -> Result<u64, Problem> {
    let stated = stated_facet_count(header).unwrap_or(0);
    let body_len = file_len - HEADER_LEN as u64;
    let present = body_len / FACET_LEN;
    if present < stated {
        Err(Problem::truncated())
    } else if stated == 0 && body_len.is_multiple_of(FACET_LEN) {
        // A writer that streams cannot go back to fill in the count.
        Ok(present)
    } else if present > stated + PADDING_FACETS_MAX {
        Err(Problem::malformed("it holds more triangles than its header counts"))
    } else {
        Ok(stated)
    }
}

/// The colour in a facet's attribute, which has five bits for each channel. There are two conventions:
///
/// - Magics gives a `header_color`, has red in the lowest bits, and clears the top bit of a coloured facet.
/// - VisCAM and SolidView have blue in the lowest bits, and set the top bit of a coloured facet.
fn facet_color(attribute: u16, header_color: Option<[u8; 3]>) -> Option<[u8; 3]> {
    let channel = |shift: u16| (((attribute >> shift) & 31) * 255 / 31) as u8;
    let has_top_bit = attribute >> 15 == 1;
    match header_color {
        Some(_) if !has_top_bit && attribute > 0 => Some([0, 5, 10].map(channel)),
        None if has_top_bit => Some([10, 5, 0].map(channel)),
        _ => header_color,
    }
}

pub fn read_binary(path: &Path, notes: &mut Notes) -> Result<Mesh, Problem> {
    notes.up = Some(Up::Z);
    let mut file = BufReader::new(open_regular_file(path)?);
    let mut header = [0; HEADER_LEN];
    file.read_exact(&mut header)?;
    let count = facet_count(&header, file.get_ref().metadata()?.len())?;
    limits::TRIANGLES.check(count)?;
    let header_color =
        header.windows(b"COLOR=rgb".len()).find_map(|text| text.strip_prefix(b"COLOR=")?.try_into().ok());

    let mut part = Part::default();
    let mut facet_colors = Vec::new();
    let mut facet = [0; FACET_LEN as usize];
    for first_vertex in (0..3 * count as u32).step_by(3) {
        file.read_exact(&mut facet)?;
        let vector = |index: usize| [0, 1, 2].map(|axis| Scalar::F32.read(&facet[VECTOR_LEN * index + 4 * axis..]));
        // Vector 0 is the normal.
        part.positions.extend([1, 2, 3].map(vector));
        part.triangles.push([first_vertex, first_vertex + 1, first_vertex + 2]);
        let attribute = u16::from_le_bytes([facet[ATTRIBUTE_OFFSET], facet[ATTRIBUTE_OFFSET + 1]]);
        facet_colors.push(facet_color(attribute, header_color));
    }
    if facet_colors.iter().flatten().any(|&color| color != [0; 3]) {
        let linear_colors = facet_colors.into_iter().map(|color| opaque_from_srgb(color.unwrap_or(DEFAULT_GREY)));
        part.colors = linear_colors.flat_map(|color| [color; 3]).collect();
    }
    Ok(Mesh { parts: vec![part] })
}

/// Each solid becomes a part.
pub fn read_text(path: &Path, notes: &mut Notes) -> Result<Mesh, Problem> {
    notes.up = Some(Up::Z);
    let mut lines = Lines::open(path)?;
    let mut parser = TextParser::default();
    while lines.advance()? {
        parser.parse_line(&lines)?;
    }
    parser.finish(notes)
}

/// Takes a text file word by word, since writers break its lines anywhere.
#[derive(Default)]
struct TextParser {
    finished_parts: Vec<Part>,
    part: Part,
    /// The first vertex in `part` of the facet that is being read.
    facet_start: usize,
    /// The coordinates so far of the vertex that is being read, if one is.
    coordinates: Option<Vec<f64>>,
    /// Whether a `solid` still lacks its `endsolid`.
    is_in_solid: bool,
}

impl TextParser {
    fn parse_line(&mut self, lines: &Lines) -> Result<(), Problem> {
        let mut words = words(&lines.text).peekable();
        while let Some(word) = words.next() {
            let is_keyword = |keyword: &str| word.eq_ignore_ascii_case(keyword);
            if let Some(coordinates) = &mut self.coordinates {
                coordinates.push(parse_number(word).map_err(|cause| lines.malformed(cause))?);
                if let [x, y, z] = coordinates[..] {
                    self.part.positions.push([x, y, z]);
                    self.coordinates = None;
                }
            } else if is_keyword("vertex") {
                self.coordinates = Some(Vec::with_capacity(3));
            } else if is_keyword("endfacet") || is_keyword("endloop") {
                let facet_end = self.part.positions.len();
                self.part.add_polygon(self.facet_start..facet_end)?;
                self.facet_start = facet_end;
            } else if is_keyword("solid") || is_keyword("endsolid") {
                // A name runs to the end of its line. If the whole file is one line, the first `facet` ends it.
                let is_in_name = |word: &&str| !word.eq_ignore_ascii_case("facet") || !lines.text.contains("endfacet");
                let name_words: Vec<&str> = std::iter::from_fn(|| words.next_if(is_in_name)).collect();
                self.start_part(name_words.join(" "));
                self.is_in_solid = is_keyword("solid");
            } else if !IGNORED_KEYWORDS.into_iter().any(is_keyword) && parse_number(word).is_err() {
                return Err(lines.malformed(format!("{} is no word of STL", quoted(word))));
            }
        }
        Ok(())
    }

    fn start_part(&mut self, name: String) {
        let new_part = Part { names: vec![name], ..Part::default() };
        self.finished_parts.push(std::mem::replace(&mut self.part, new_part));
        self.facet_start = 0;
    }

    fn finish(self, notes: &mut Notes) -> Result<Mesh, Problem> {
        if self.coordinates.is_some() || self.facet_start < self.part.positions.len() {
            return Err(Problem::truncated());
        }
        if self.is_in_solid {
            notes.warn("it has no `endsolid`, and may be cut short");
        }
        let mut parts = self.finished_parts;
        parts.push(self.part);
        parts.retain(|part| !part.triangles.is_empty());
        Ok(Mesh { parts })
    }
}
