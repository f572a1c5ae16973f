//! Points as rows of text: XYZ, PTS and CSV, and the bodies of text PCD and of OFF with no faces.

mod columns;
mod dialect;

use std::path::Path;

use serde::{Deserialize, Serialize};

use crate::paint::Sample;
use crate::scan::{Format, PIECE_POINTS, Piece, Survey};
use crate::text::{Lines, Place};
use crate::{Geometry, Notes, Problem, Up, kind, limits, pcd};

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
    !(line.starts_with(['#', '%']) || line.starts_with("//") || line.bytes().all(|byte| b",;|\" \t".contains(&byte)))
}

/// PTS has one of these before each scan. A spreadsheet pads it with empty fields.
fn count_in(line: &str) -> Option<u64> {
    line.trim_end_matches([',', ';']).trim_matches('"').parse().ok()
}

/// Whether a field is meant as a number, even in a spelling that is then refused.
fn is_numeric(dialect: Dialect, field: &str) -> bool {
    let is_grouped =
        || field.trim_start_matches('-').chars().all(|own| own.is_ascii_digit() || ".,' \u{a0}\u{202f}".contains(own));
    dialect.number(field).is_ok() || (!field.is_empty() && is_grouped())
}

pub fn read(path: &Path, notes: &mut Notes) -> Result<Geometry, Problem> {
    notes.usual_up = Some(Up::Z);
    let (mut lines, mut head) = (Lines::open(path)?, Vec::new());
    while head.len() < PROBE_LINES && lines.next.byte < PROBE_BYTES && lines.advance()? {
        head.push((lines.place, lines.text.clone()));
    }
    let contents: Vec<&str> = head.iter().map(|(_, line)| line.as_str()).filter(|line| has_content(line)).collect();
    let dialect = Dialect::of(&contents).ok_or_else(kind::unknown)?;
    let numbers_in = |line: &str| dialect.fields(line).filter(|field| is_numeric(dialect, field)).count();
    let width_of = |line: &str| dialect.fields(line).filter(|field| !field.is_empty()).count();
    let rows: Vec<&str> = contents.iter().copied().filter(|line| numbers_in(line) >= 3).collect();
    let usual = rows.get(rows.len() / 2).ok_or_else(kind::unknown)?;
    // A title has words where the rows have numbers. A first row with one damaged value must not pass for one.
    let is_row = |line: &str| {
        let pairs = dialect.fields(line).zip(dialect.fields(usual));
        let fields = pairs.filter(|(own, usual)| !own.is_empty() && is_numeric(dialect, usual));
        let (numbers, words): (Vec<_>, Vec<_>) = fields.partition(|(own, _)| is_numeric(dialect, own));
        has_content(line) && numbers.len() >= 2 && words.len() <= usize::from(width_of(line) == width_of(usual))
    };
    let first = head.iter().position(|(_, line)| is_row(line)).ok_or_else(kind::unknown)?;
    if rows.len() * 2 < head[first..].iter().filter(|(_, line)| has_content(line) && count_in(line).is_none()).count() {
        return Err(kind::unknown());
    }
    let (width, stated) =
        (dialect.fields(usual).count(), head[..first].iter().rev().find_map(|(_, line)| count_in(line)));
    limits::COLUMNS.check(width)?;

    let (mut heading, mut named) = ("", None);
    for (_, line) in &head[..first] {
        let names: Vec<&str> = dialect.fields(line.trim_start_matches(['#', '%', '/', ' '])).collect();
        // Units in brackets are words of their own where spaces part the names.
        let names: Vec<&str> = names.into_iter().filter(|name| !name.starts_with(['(', '['])).collect();
        if let Some(columns) = (names.len() == width).then(|| Columns::named(&names)).transpose()?.flatten() {
            named = Some(columns);
        }
        heading = if has_content(line) && count_in(line).is_none() { line } else { heading };
    }
    let rows: Vec<Vec<&str>> = rows.iter().filter(|row| is_row(row)).map(|row| dialect.fields(row).collect()).collect();
    let column = |at: usize| {
        let fields = || rows.iter().map(|row| row.get(at).copied().unwrap_or_default());
        let is_of_numbers = 2 * fields().filter(|field| is_numeric(dialect, field)).count() >= rows.len();
        is_of_numbers.then(|| fields().map(|field| dialect.number(field).unwrap_or(f64::NAN)).collect())
    };
    let values: Vec<_> = (0..width).map(column).collect();
    let columns = named.or_else(|| Columns::guessed(&values, stated.is_some(), notes)).ok_or_else(|| {
        Problem::new("its columns cannot be told apart", "start it with a line that names them, such as `x y z r g b`")
    })?;
    // Free text at the end of a row may hold separators.
    let columns = Columns { width: values.last().is_some_and(Option::is_some).then_some(width), ..columns };
    lines.seek(head[first].0)?;
    Table { dialect, columns, heading: heading.into(), places: Vec::new() }.index(lines, stated)?.finish(path, notes)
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
                Err(Problem::new(format!("it counts {stated} points, but holds {count}"), "copy or export it again"))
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
            "" | "NA" | "N/A" | "null" | "NULL" => Ok(f64::NAN),
            field => self.dialect.number(field),
        };
        let triple = |[a, b, c]: [usize; 3]| Ok::<_, String>([number(a)?, number(b)?, number(c)?]);
        let color = match color {
            Some(Color::Channels(channels)) => Some(triple(channels)?.map(|value| value as f32)),
            Some(Color::Packed(at)) => {
                Some(pcd::unpack_color(field(at)?.parse().or_else(|_| number(at).map(|own| (own as f32).to_bits()))?))
            }
            None => None,
        };
        let (color, intensity) = (color.filter(|own| !own[0].is_nan()), intensity.map(number).transpose()?);
        Ok(Sample { position: triple(position)?, color, intensity: intensity.map(|own| own as f32), is_faint: None })
    }

    pub fn read_piece(&self, path: &Path, piece: Piece, mut visit: impl FnMut(Sample)) -> Result<(), Problem> {
        let (mut lines, mut left) = (Lines::open_at(path, self.places[piece.number()])?, piece.count);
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
