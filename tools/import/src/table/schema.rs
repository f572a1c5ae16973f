//! What the first lines of a table say of the whole: its dialect, where its rows start, and its columns.

use super::columns::Columns;
use super::dialect::{Dialect, ROW_NUMBERS_MIN};
use super::guess::guess_columns;
use super::heading::columns_from_heading;
use super::lines::{has_content, has_fields};
use super::values::Values;
use crate::error::Problem;
use crate::limits;
use crate::notes::{IN_DEGREES, Notes};

/// In a table of no more rows than this, a first line of `0 1 2` is taken for a point.
const SHORT_TABLE_ROWS: usize = 20;

pub struct Schema {
    pub dialect: Dialect,
    pub columns: Columns,
    /// The index of the line that holds the first row.
    pub first_row: usize,
}

impl Schema {
    /// `head` is the first lines of the file.
    pub fn detect(head: &[&str], is_pts: bool, notes: &mut Notes) -> Result<Self, Problem> {
        if head.first().is_some_and(|line| line.to_ascii_lowercase().starts_with("ncols")) {
            return Err(Problem::new("this is a grid of heights", "convert it with `gdal_translate -of XYZ`"));
        }
        let contents: Vec<&str> = head.iter().copied().filter(|line| has_content(line)).collect();
        let dialect = Dialect::detect(&contents).ok_or_else(Problem::unknown_format)?;
        let count_numeric = |line: &str| dialect.fields(line).filter(|field| dialect.looks_numeric(field)).count();
        let likely_rows: Vec<&str> =
            contents.into_iter().filter(|line| count_numeric(line) >= ROW_NUMBERS_MIN).collect();
        let middle_row = likely_rows.get(likely_rows.len() / 2).ok_or_else(Problem::unknown_format)?;
        let typical = TypicalRow { dialect, fields: dialect.fields(middle_row).collect() };
        limits::COLUMNS.check(typical.fields.len())?;

        let has_numbered_heading = likely_rows.len() > SHORT_TABLE_ROWS && typical.has_as_numbered_heading(head[0]);
        let first_row = (usize::from(has_numbered_heading)..head.len()).find(|&line| typical.resembles(head[line]));
        let first_row = first_row.ok_or_else(Problem::unknown_format)?;
        let (preamble, body) = head.split_at(first_row);
        let values = read_values(body, &typical)?;

        let mut columns = find_columns(preamble, dialect, &values, is_pts, notes)?;
        if values.are_degrees(columns.position) {
            notes.warn(IN_DEGREES);
        }
        // Free text at the end of a row may hold separators, so then the fields cannot be counted.
        let ends_in_number = values.is_numeric(values.column_count() - 1);
        if dialect.columns_can_shift() && ends_in_number {
            columns.fixed_count = Some(values.column_count());
        }
        Ok(Self { dialect, columns, first_row })
    }
}

/// A row from the middle of the first lines, with which the other lines are compared.
struct TypicalRow<'a> {
    dialect: Dialect,
    fields: Vec<&'a str>,
}

impl TypicalRow<'_> {
    /// Whether a line is a row too, rather than a title, which has words where rows have numbers. A line of the right
    /// length may have one such word, so that a first row with a damaged value is refused and not skipped.
    fn resembles(&self, line: &str) -> bool {
        let mut number_count = 0;
        let mut word_count = 0;
        for (field, typical_field) in self.dialect.fields(line).zip(&self.fields) {
            if field.is_empty() || !self.dialect.looks_numeric(typical_field) {
                continue;
            }
            if self.dialect.looks_numeric(field) {
                number_count += 1;
            } else {
                word_count += 1;
            }
        }
        let has_same_length = self.dialect.fields(line).count() == self.fields.len();
        let words_allowed = if has_same_length { 1 } else { 0 };
        has_content(line) && number_count >= 2 && word_count <= words_allowed
    }

    /// Whether a line is `0 1 2` and so on above rows with decimals, as a data frame with no names heads its columns.
    fn has_as_numbered_heading(&self, line: &str) -> bool {
        let fields = self.dialect.fields(line).filter(|field| !field.is_empty());
        let counts_columns = fields.enumerate().all(|(index, field)| field.parse() == Ok(index as i32));
        counts_columns && self.fields.iter().any(|field| field.contains('.'))
    }
}

/// Reads the rows among `lines`. If most lines are not rows, the file is not a table.
fn read_values(lines: &[&str], typical: &TypicalRow) -> Result<Values, Problem> {
    let lines: Vec<&str> = lines.iter().copied().filter(|line| has_fields(line)).collect();
    let rows = lines.iter().filter(|line| typical.resembles(line));
    let rows: Vec<Vec<&str>> = rows.map(|row| typical.dialect.fields(row).collect()).collect();
    if rows.len() * 2 < lines.len() {
        return Err(Problem::unknown_format());
    }
    Values::read(typical.dialect, &rows, typical.fields.len())
}

/// Takes the last heading in the lines before the rows, or else guesses.
fn find_columns(
    preamble: &[&str],
    dialect: Dialect,
    values: &Values,
    is_pts: bool,
    notes: &mut Notes,
) -> Result<Columns, Problem> {
    for line in preamble.iter().rev() {
        if let Some(columns) = columns_from_heading(dialect, line, values)? {
            return Ok(columns);
        }
    }
    let remedy = "start it with a line that names them, such as `x y z r g b`";
    guess_columns(values, is_pts, notes).ok_or_else(|| Problem::new("its columns cannot be told apart", remedy))
}
