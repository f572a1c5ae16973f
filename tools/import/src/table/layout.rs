//! What the first lines of a table say of the whole: its dialect, where its rows start, and its columns.

use super::columns::{Values, is_numbering};
use super::{Columns, Dialect, count_in, has_content};
use crate::{IN_DEGREES, Notes, Problem, limits};

pub struct Layout {
    pub dialect: Dialect,
    pub columns: Columns,
    /// The number of the line on which the first row is.
    pub first: usize,
}

/// Whether a field is meant as a number, even in a spelling that is then refused.
fn is_numeric(dialect: Dialect, field: &str) -> bool {
    let is_of_groups = |own: char| own.is_ascii_digit() || ".,' \u{a0}\u{202f}".contains(own);
    let is_grouped =
        || field.contains(|own: char| own.is_ascii_digit()) && field.trim_start_matches('-').chars().all(is_of_groups);
    dialect.number(field).is_ok() || is_grouped()
}

/// Where 999 is followed by `1.001`, that is no fraction.
fn parts_thousands(fields: &[&str]) -> bool {
    let (marked, whole): (Vec<&str>, Vec<&str>) = fields.iter().partition(|field| field.contains(['.', ',']));
    let is_grouped = |field: &&str| {
        let parts = field.trim_start_matches('-').split_once(['.', ',']);
        parts.is_some_and(|(high, low)| (1..=3).contains(&high.len()) && !high.starts_with('0') && low.len() == 3)
    };
    let is_high =
        |field: &&str| field.trim_start_matches('-').starts_with('9') && field.trim_start_matches('-').len() == 3;
    !marked.is_empty() && marked.iter().all(is_grouped) && whole.iter().any(is_high)
}

fn values(dialect: Dialect, rows: &[Vec<&str>], at: usize) -> Result<Option<Values>, Problem> {
    let fields: Vec<&str> = rows.iter().map(|row| row.get(at).copied().unwrap_or_default()).collect();
    if 2 * fields.iter().filter(|field| is_numeric(dialect, field)).count() < rows.len() {
        return Ok(None);
    }
    if parts_thousands(&fields) {
        return Err(Problem::new(
            format!("its column {} has marks between thousands", at + 1),
            "export it without them",
        ));
    }
    let numbers = fields.iter().map(|field| dialect.number(field).unwrap_or(f64::NAN)).collect();
    Ok(Some(Values { numbers, has_decimals: fields.iter().any(|field| field.contains(['.', ','])) }))
}

/// The columns that a line names, if it is a heading.
fn named(dialect: Dialect, line: &str, columns: &[Option<Values>]) -> Result<Option<Columns>, Problem> {
    // Units in brackets are words of their own where spaces part the names.
    let names =
        dialect.fields(line.trim_start_matches(['#', '%', '/', ' '])).filter(|name| !name.starts_with(['(', '[']));
    let (mut names, numbers) =
        (Vec::from_iter(names), columns.iter().rposition(Option::is_some).map_or(0, |last| last + 1));
    // A data frame's index has no name.
    if names.len() + 1 == numbers && is_numbering(columns, 0) {
        names.insert(0, "");
    }
    let is_aligned = (numbers..=columns.len()).contains(&names.len()) || !dialect.can_slip();
    match Columns::named(&names, columns)? {
        Some(own) if own.position == [0, 1, 2] && !is_aligned && !is_numbering(columns, 0) => Ok(None),
        Some(_) if !is_aligned && has_content(line) => {
            Err(Problem::new("its heading has other columns than its rows", "give each column a name of one word"))
        }
        own => Ok(own.filter(|_| is_aligned)),
    }
}

fn seems_in_degrees(columns: &[Option<Values>], position: [usize; 3]) -> bool {
    let [x, y, z] = position.map(|at| {
        let numbers = || columns[at].iter().flat_map(|own| own.numbers.iter().copied());
        (numbers().fold(f64::MAX, f64::min), numbers().fold(f64::MIN, f64::max))
    });
    [x, y]
        .iter()
        .all(|&(low, high)| (1.0..=180.0).contains(&low.abs()) && low < high && 500.0 * (high - low) < z.1 - z.0)
}

impl Layout {
    pub fn of(head: &[&str], is_pts: bool, notes: &mut Notes) -> Result<Self, Problem> {
        if head.first().is_some_and(|line| line.to_ascii_lowercase().starts_with("ncols")) {
            return Err(Problem::new("this is a grid of heights", "convert it with `gdal_translate -of XYZ`"));
        }
        let contents: Vec<&str> = head.iter().copied().filter(|line| has_content(line)).collect();
        let dialect = Dialect::of(&contents).ok_or_else(Problem::unknown_format)?;
        let has_place = |line: &&str| dialect.fields(line).filter(|field| is_numeric(dialect, field)).count() >= 3;
        let rows: Vec<&str> = contents.iter().copied().filter(has_place).collect();
        let usual: Vec<&str> = dialect.fields(rows.get(rows.len() / 2).ok_or_else(Problem::unknown_format)?).collect();
        limits::COLUMNS.check(usual.len())?;
        // A title has words where the rows have numbers. A first row with one damaged value must not pass for one.
        let is_row = |line: &str| {
            let fields =
                dialect.fields(line).zip(&usual).filter(|(own, usual)| !own.is_empty() && is_numeric(dialect, usual));
            let (numbers, words): (Vec<_>, Vec<_>) = fields.partition(|(own, _)| is_numeric(dialect, own));
            has_content(line)
                && numbers.len() >= 2
                && words.len() <= usize::from(dialect.fields(line).count() == usual.len())
        };
        // A data frame with no names heads its columns 0, 1, 2 and so on.
        let is_numbered = |line: &str| {
            let fields = dialect.fields(line).filter(|field| !field.is_empty());
            usual.iter().any(|field| field.contains('.')) && fields.zip(0..).all(|(field, at)| field.parse() == Ok(at))
        };
        let first =
            (0..head.len()).find(|&at| is_row(head[at]) && !(at == 0 && rows.len() > 20 && is_numbered(head[at])));
        let first = first.ok_or_else(Problem::unknown_format)?;
        let body: Vec<&str> =
            head[first..].iter().copied().filter(|line| has_content(line) && count_in(line).is_none()).collect();
        let rows: Vec<Vec<&str>> =
            body.iter().filter(|row| is_row(row)).map(|row| dialect.fields(row).collect()).collect();
        if rows.len() * 2 < body.len() {
            return Err(Problem::unknown_format());
        }
        let values = (0..usual.len()).map(|at| values(dialect, &rows, at)).collect::<Result<Vec<_>, _>>()?;
        let heading =
            head[..first].iter().rev().find_map(|line| named(dialect, line, &values).transpose()).transpose()?;
        let columns = heading.or_else(|| Columns::guessed(&values, is_pts, notes)).ok_or_else(|| {
            Problem::new(
                "its columns cannot be told apart",
                "start it with a line that names them, such as `x y z r g b`",
            )
        })?;
        notes.warnings.extend(seems_in_degrees(&values, columns.position).then(|| IN_DEGREES.into()));
        // Free text at the end of a row may hold separators.
        let width = (dialect.can_slip() && values.last().is_some_and(Option::is_some)).then_some(values.len());
        Ok(Self { dialect, columns: Columns { width, ..columns }, first })
    }
}
