//! STL, as text or binary. Its normals are often wrong or zero, so only the winding counts.

use std::io::{BufReader, Read};
use std::path::Path;

use crate::mesh::opaque;
use crate::paint::BLANK;
use crate::scalar::Scalar;
use crate::text::{Lines, number, shown};
use crate::{Geometry, Mesh, Notes, Part, Problem, Up, limits, open_plain};

/// Free text, and the count.
const HEADER_LEN: usize = 84;
const FACET_LEN: u64 = 50;

fn stated_count(head: &[u8]) -> Option<u64> {
    head.get(HEADER_LEN - 4..HEADER_LEN).map(|count| Scalar::U32.read(count) as u64)
}

/// A binary file may start with `solid` too, so only its length tells.
pub fn has_binary_length(head: &[u8], len: u64) -> bool {
    stated_count(head).is_some_and(|count| count > 0 && HEADER_LEN as u64 + count * FACET_LEN == len)
}

/// There are two customs for a facet's last word. Magics, which gives a `base` colour in the header, has red lowest
/// and clears the top bit. VisCAM and SolidView have blue lowest, and set it.
fn facet_color(word: u16, base: Option<[u8; 3]>) -> Option<[u8; 3]> {
    let channel = |shift: u16| ((word >> shift & 31) * 255 / 31) as u8;
    match (base, word >> 15) {
        (Some(_), 0) if word > 0 => Some([0, 5, 10].map(channel)),
        (None, 1) => Some([10, 5, 0].map(channel)),
        _ => base,
    }
}

pub fn read_binary(path: &Path, notes: &mut Notes) -> Result<Geometry, Problem> {
    notes.up = Some(Up::Z);
    let (mut file, mut header) = (BufReader::new(open_plain(path)?), [0; HEADER_LEN]);
    file.read_exact(&mut header)?;
    let (body_len, stated) = (file.get_ref().metadata()?.len() - HEADER_LEN as u64, stated_count(&header).unwrap_or(0));
    let count = match body_len / FACET_LEN {
        held if held < stated => return Err(Problem::truncated()),
        // A writer that streams cannot go back to count.
        held if stated == 0 && body_len.is_multiple_of(FACET_LEN) => held,
        held if held > stated + 20 => return Err(Problem::malformed("it holds more triangles than its header counts")),
        _ => stated,
    };
    limits::TRIANGLES.check(count)?;
    let base = header.windows(9).find_map(|own| own.strip_prefix(b"COLOR=")?.try_into().ok());
    let (mut part, mut colors, mut facet) = (Part::default(), Vec::new(), [0; FACET_LEN as usize]);
    for first in (0..3 * count as u32).step_by(3) {
        file.read_exact(&mut facet)?;
        let corner = |corner: usize| [0, 1, 2].map(|axis| Scalar::F32.read(&facet[12 * corner + 4 * axis..]));
        part.positions.extend([1, 2, 3].map(corner));
        part.triangles.push([first, first + 1, first + 2]);
        colors.push(facet_color(u16::from_le_bytes([facet[48], facet[49]]), base));
    }
    if colors.iter().flatten().any(|&color| color != [0; 3]) {
        part.colors = colors.into_iter().flat_map(|color| [opaque(color.unwrap_or(BLANK)); 3]).collect();
    }
    Ok(Geometry::Mesh(Mesh { parts: vec![part] }))
}

/// Each solid is a part.
pub fn read_text(path: &Path, notes: &mut Notes) -> Result<Geometry, Problem> {
    notes.up = Some(Up::Z);
    let (mut lines, mut parts, mut part) = (Lines::open(path)?, Vec::new(), Part::default());
    // Where the facet in hand starts, and the corner that is being read.
    let (mut first, mut corner, mut is_open) = (0, None::<Vec<f64>>, false);
    while lines.advance()? {
        let mut words = crate::text::words(&lines.text).peekable();
        while let Some(word) = words.next() {
            if let Some(numbers) = &mut corner {
                numbers.push(number(word).map_err(|cause| lines.complain(cause))?);
                part.positions.extend(corner.take_if(|own| own.len() == 3).map(|own| [own[0], own[1], own[2]]));
                continue;
            }
            let is = |keyword: &str| word.eq_ignore_ascii_case(keyword);
            if is("vertex") {
                corner = Some(Vec::with_capacity(3));
            } else if is("endfacet") || is("endloop") {
                part.close_polygon(std::mem::replace(&mut first, part.positions.len())..part.positions.len())?;
            } else if is("solid") || is("endsolid") {
                // A name may hold any word, unless the whole file is one line.
                let is_name = |own: &&str| !own.eq_ignore_ascii_case("facet") || !lines.text.contains("endfacet");
                let name = std::iter::from_fn(|| words.next_if(is_name)).collect::<Vec<_>>().join(" ");
                parts.push(std::mem::replace(&mut part, Part { names: vec![name], ..Part::default() }));
                (first, is_open) = (0, is("solid"));
            } else if !(["facet", "normal", "outer", "loop", "color"].into_iter().any(is) || number(word).is_ok()) {
                return Err(lines.complain(format!("{} is no word of STL", shown(word))));
            }
        }
    }
    if corner.is_some() || first < part.positions.len() {
        return Err(Problem::truncated());
    }
    notes.warnings.extend(is_open.then(|| "it has no `endsolid`, and may be cut short".into()));
    parts.push(part);
    parts.retain(|part| !part.triangles.is_empty());
    Ok(Geometry::Mesh(Mesh { parts }))
}
