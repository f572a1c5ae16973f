//! Points as rows of text: XYZ, PTS and CSV, and the bodies of text PCD and of OFF with no faces.

mod columns;
mod dialect;
mod guess;
mod heading;
mod lines;
mod schema;
mod values;

use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::color::unpack_color;
use crate::contents::ScanIndex;
use crate::error::{COPY_AGAIN, Problem};
use crate::notes::{Notes, Up};
use crate::points::{PIECE_POINTS, Piece, RawPoint};
use crate::text::{LineStart, Lines};
use dialect::Dialect;
use lines::{has_fields, parse_point_count};
use schema::Schema;

pub use columns::{ColorColumns, Columns};

/// The schema is detected from at most this many lines, and about this many bytes.
const HEAD_LINES_MAX: usize = 5000;
const HEAD_BYTES_MAX: u64 = 1 << 20;
/// GDAL writes the largest 32-bit float where there is no data.
const NO_DATA_MAGNITUDE: f64 = 3.4e38;
/// Room for the fields of nearly any row, so that each row allocates once.
const USUAL_FIELDS_MAX: usize = 16;

/// How to read any piece of a table.
#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Table {
    dialect: Dialect,
    columns: Columns,
    /// The line that names the columns, or empty. Files that were joined repeat it among the rows.
    heading: String,
    piece_starts: Vec<LineStart>,
}

pub fn read(path: &Path, notes: &mut Notes) -> Result<ScanIndex<Table>, Problem> {
    notes.usual_up = Some(Up::Z);
    let mut lines = Lines::open(path)?;
    lines.keeps_tabs = true;
    let mut line_starts = Vec::new();
    let mut head = Vec::new();
    while head.len() < HEAD_LINES_MAX && lines.next_start.byte < HEAD_BYTES_MAX && lines.advance()? {
        line_starts.push(lines.start);
        head.push(lines.text.clone());
    }
    let head: Vec<&str> = head.iter().map(String::as_str).collect();
    let is_pts = path.extension().is_some_and(|extension| extension.eq_ignore_ascii_case("pts"));
    let Schema { dialect, columns, first_row } = Schema::detect(&head, is_pts, notes)?;

    let preamble = &head[..first_row];
    let heading = preamble.iter().copied().rfind(|line| has_fields(line)).unwrap_or_default();
    let stated_count = preamble.iter().rev().find_map(|line| parse_point_count(line));
    lines.seek(line_starts[first_row])?;
    let table = Table { dialect, columns, heading: heading.to_owned(), piece_starts: Vec::new() };
    table.index(lines, stated_count)
}

impl Table {
    /// Indexes the rows that follow another format's header. There must be at least `stated_count` of them.
    pub fn index_body(lines: Lines, columns: Columns, stated_count: u64) -> Result<ScanIndex<Self>, Problem> {
        let table = Self { dialect: Dialect::PLAIN, columns, heading: String::new(), piece_starts: Vec::new() };
        table.index(lines, Some(stated_count))
    }

    fn is_row(&self, line: &str) -> bool {
        has_fields(line) && line != self.heading
    }

    /// Counts the rows from the next line on, and notes where each piece starts.
    fn index(mut self, mut lines: Lines, mut stated_count: Option<u64>) -> Result<ScanIndex<Self>, Problem> {
        let mut row_count = 0;
        lines.keeps_tabs = true;
        while lines.advance()? {
            if self.is_row(&lines.text) {
                if row_count % PIECE_POINTS == 0 {
                    self.piece_starts.push(lines.start);
                }
                row_count += 1;
            } else if let Some(count_of_next_scan) = parse_point_count(&lines.text) {
                // In a file that did not start with a count, a lone number is what is left of a row.
                let count_so_far = stated_count.ok_or_else(|| lines.malformed("a row has only one value"))?;
                stated_count = Some(count_so_far.saturating_add(count_of_next_scan));
            }
        }
        if let Some(stated_count) = stated_count
            && stated_count > row_count
        {
            return Err(Problem::new(format!("it counts {stated_count} points, but holds {row_count}"), COPY_AGAIN));
        }
        if row_count == 0 {
            return Err(Problem::empty());
        }
        let colors_can_be_fractions = matches!(self.columns.color, Some(ColorColumns::Channels(_)));
        ScanIndex::new(self, row_count, colors_can_be_fractions)
    }

    pub fn read_piece(&self, path: &Path, piece: Piece, mut visit: impl FnMut(RawPoint)) -> Result<(), Problem> {
        let mut lines = Lines::open_at(path, self.piece_starts[piece.index()])?;
        lines.keeps_tabs = true;
        let mut rows_left = piece.count;
        while rows_left > 0 {
            if !lines.advance()? {
                return Err(Problem::truncated());
            }
            if self.is_row(&lines.text) {
                visit(self.parse_row(&lines.text).map_err(|cause| lines.malformed(cause))?);
                rows_left -= 1;
            }
        }
        Ok(())
    }

    fn parse_row(&self, line: &str) -> Result<RawPoint, String> {
        let mut fields = Vec::with_capacity(USUAL_FIELDS_MAX);
        let is_comment = |field: &str| field.starts_with("# ");
        fields.extend(self.dialect.fields(line).take_while(|field| !is_comment(field)));
        if let Some(count) = self.columns.fixed_count
            && (fields.len() < count || fields[count..].iter().any(|extra| !extra.is_empty()))
        {
            return Err(format!("a row has {} values, where the others have {count}", fields.len()));
        }

        let field = |column: usize| fields.get(column).copied().ok_or("a row has too few values");
        let value = |column: usize| self.parse_value(field(column)?);
        let triple = |[a, b, c]: [usize; 3]| -> Result<_, String> { Ok([value(a)?, value(b)?, value(c)?]) };
        let color = match self.columns.color {
            Some(ColorColumns::Channels(channels)) => Some(triple(channels)?.map(|channel| channel as f32)),
            Some(ColorColumns::Packed(column)) => Some(self.parse_packed_color(field(column)?)?),
            None => None,
        };
        let intensity = self.columns.intensity.map(value).transpose()?;
        Ok(RawPoint {
            position: triple(self.columns.position)?,
            color: color.filter(|[red, ..]| !red.is_nan()),
            intensity: intensity.map(|intensity| intensity as f32),
            is_faint: None,
        })
    }

    /// A missing value gives NaN.
    fn parse_value(&self, field: &str) -> Result<f64, String> {
        if matches!(field, "" | "NA" | "N/A" | "n/a" | "#N/A" | "null" | "NULL") {
            return Ok(f64::NAN);
        }
        let value = self.dialect.parse_number(field)?;
        Ok(if value.abs() > NO_DATA_MAGNITUDE { f64::NAN } else { value })
    }

    fn parse_packed_color(&self, field: &str) -> Result<[f32; 3], String> {
        let bits = match field.parse::<u32>() {
            Ok(bits) => bits,
            Err(_) => (self.dialect.parse_number(field)? as f32).to_bits(),
        };
        Ok(unpack_color(bits))
    }
}
