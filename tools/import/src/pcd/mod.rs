//! The Point Cloud Library's PCD, up to version 0.7. As in that library, `VIEWPOINT` does not move the points.

mod binary;
mod header;
mod lzf;

use std::path::Path;

use crate::contents::ScanIndex;
use crate::error::Problem;
use crate::notes::{MORE_THAN_LISTED, Notes, Up};
use crate::table::Table;
use crate::text::{Lines, quoted};
use header::Header;

pub use binary::BinaryBody;

/// The library pads its binary files to whole memory pages.
const PADDING_BYTES_MAX: u64 = 4096;

pub enum Body {
    Text(Table),
    Binary(BinaryBody),
}

pub fn read(path: &Path, notes: &mut Notes) -> Result<ScanIndex<Body>, Problem> {
    notes.usual_up = Some(Up::Z);
    let mut lines = Lines::open(path)?;
    let header = Header::read(&mut lines)?;
    let point_count = header.point_count()?;
    let fields = header.fields()?;
    if header.storage == "ascii" {
        let mut columns = header.columns(&fields, |field| field.column)?;
        columns.fixed_count = Some(fields.iter().map(|field| field.len / field.scalar.size()).sum());
        return Ok(Table::index_body(lines, columns, point_count)?.map_reader(Body::Text));
    }

    let mut body = BinaryBody::new(&header, &fields, point_count, lines.next_start.byte)?;
    match header.storage.as_str() {
        "binary" => {
            let extra_bytes =
                lines.bytes_left()?.checked_sub(body.uncompressed_len()).ok_or_else(Problem::truncated)?;
            if extra_bytes > PADDING_BYTES_MAX {
                notes.warn(MORE_THAN_LISTED);
            }
        }
        "binary_compressed" => body.index_compressed(lines)?,
        storage => return Err(lines.malformed(format!("{} is no way to store points", quoted(storage)))),
    }
    let colors_can_be_fractions = body.colors_can_be_fractions();
    ScanIndex::new(Body::Binary(body), point_count, colors_can_be_fractions)
}
