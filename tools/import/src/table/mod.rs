//! Points as rows of text: XYZ, PTS and CSV, and the bodies of text PCD and of OFF with no faces.

mod columns;
mod dialect;
mod layout;

use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::paint::{Sample, unpack_color};
use crate::scan::{Format, PIECE_POINTS, Piece, Survey};
use crate::text::{Lines, Place};
use crate::{COPY_AGAIN, Geometry, Notes, Problem, Up};
use layout::Layout;

pub use columns::{Color, Columns};
pub use dialect::Dialect;

/// The layout is judged from this many lines, or bytes.
const PROBE_LINES: usize = 5000;
const PROBE_BYTES: u64 = 1 << 20;

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Table {
    dialect: Dialect,
    columns: Columns,
    /// The line that names the columns, which files that were joined repeat.
    heading: String,
    /// Where each piece starts.
    places: Vec<Place>,
}

/// Neither a comment nor a row of empty fields.
fn has_content(line: &str) -> bool {
    !(["#", "%", "//"].iter().any(|mark| line.trim_start().starts_with(mark))
        || line.bytes().all(|byte| b",;|\" \t".contains(&byte)))
}

/// PTS has one of these before each scan. A spreadsheet pads it with empty fields.
fn count_in(line: &str) -> Option<u64> {
    line.trim_end_matches([',', ';', '\t']).trim_matches('"').parse().ok()
}

pub fn read(path: &Path, notes: &mut Notes) -> Result<Geometry, Problem> {
    notes.usual_up = Some(Up::Z);
    let (mut lines, mut places, mut texts) = (Lines::open(path)?, Vec::new(), Vec::new());
    lines.keeps_tabs = true;
    while texts.len() < PROBE_LINES && lines.next.byte < PROBE_BYTES && lines.advance()? {
        places.push(lines.place);
        texts.push(lines.text.clone());
    }
    let head: Vec<&str> = texts.iter().map(String::as_str).collect();
    let is_pts = path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("pts"));
    let Layout { dialect, columns, first } = Layout::of(&head, is_pts, notes)?;
    let heading = head[..first].iter().rfind(|line| has_content(line) && count_in(line).is_none()).copied();
    let table = Table { dialect, columns, heading: heading.unwrap_or_default().into(), places: Vec::new() };
    lines.seek(places[first])?;
    table.index(lines, head[..first].iter().rev().find_map(|line| count_in(line)))?.finish(path, notes)
}

/// The rows from the next line on, of which there must be as many as are `stated`.
pub fn open(lines: Lines, dialect: Dialect, columns: Columns, stated: Option<u64>) -> Result<Survey, Problem> {
    Table { dialect, columns, heading: String::new(), places: Vec::new() }.index(lines, stated)
}

impl Table {
    fn is_row(&self, line: &str) -> bool {
        has_content(line) && line != self.heading && count_in(line).is_none()
    }

    fn index(mut self, mut lines: Lines, mut stated: Option<u64>) -> Result<Survey, Problem> {
        let mut count = 0;
        lines.keeps_tabs = true;
        while lines.advance()? {
            if self.is_row(&lines.text) {
                self.places.extend((count % PIECE_POINTS == 0).then_some(lines.place));
                count += 1;
            } else if let Some(more) = count_in(&lines.text) {
                // Elsewhere than in PTS, it is what is left of a row.
                let before = stated.ok_or_else(|| lines.complain("a row has only one value"))?;
                stated = Some(before.saturating_add(more));
            }
        }
        match stated {
            Some(stated) if stated > count => {
                Err(Problem::new(format!("it counts {stated} points, but holds {count}"), COPY_AGAIN))
            }
            _ if count == 0 => Err(Problem::empty()),
            _ => {
                let has_fractions = matches!(self.columns.color, Some(Color::Channels(_)));
                Survey::of(Format::Table(self), count, has_fractions)
            }
        }
    }

    fn sample(&self, fields: &[&str]) -> Result<Sample, String> {
        let Columns { position, color, intensity, width } = self.columns;
        if let Some(width) =
            width.filter(|&width| fields.len() < width || fields[width..].iter().any(|own| !own.is_empty()))
        {
            return Err(format!("a row has {} values, where the others have {width}", fields.len()));
        }
        let field = |at: usize| fields.get(at).copied().ok_or("a row has too few values");
        let number = |at: usize| match field(at)? {
            "" | "NA" | "N/A" | "n/a" | "#N/A" | "null" | "NULL" => Ok(f64::NAN),
            // The largest float stands for no data in GDAL's files.
            field => self.dialect.number(field).map(|own| if own.abs() > 3.4e38 { f64::NAN } else { own }),
        };
        let triple = |[a, b, c]: [usize; 3]| Ok::<_, String>([number(a)?, number(b)?, number(c)?]);
        let color = match color {
            Some(Color::Channels(channels)) => Some(triple(channels)?.map(|value| value as f32)),
            Some(Color::Packed(at)) => Some(unpack_color(
                field(at)?.parse().or_else(|_| self.dialect.number(field(at)?).map(|own| (own as f32).to_bits()))?,
            )),
            None => None,
        };
        let (color, intensity) = (color.filter(|own| !own[0].is_nan()), intensity.map(number).transpose()?);
        Ok(Sample { position: triple(position)?, color, intensity: intensity.map(|own| own as f32), is_faint: None })
    }

    pub fn read_piece(&self, path: &Path, piece: Piece, mut visit: impl FnMut(Sample)) -> Result<(), Problem> {
        let (mut lines, mut left) = (Lines::open_at(path, self.places[piece.number()])?, piece.count);
        lines.keeps_tabs = true;
        while left > 0 {
            if !lines.advance()? {
                return Err(Problem::truncated());
            }
            if self.is_row(&lines.text) {
                let mut fields = Vec::with_capacity(16);
                fields.extend(self.dialect.fields(&lines.text).take_while(|field| !field.starts_with("# ")));
                visit(self.sample(&fields).map_err(|cause| lines.complain(cause))?);
                left -= 1;
            }
        }
        Ok(())
    }
}
