//! How a table writes its fields and its numbers.

use serde::{Deserialize, Serialize};

use crate::text;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Dialect {
    /// A space stands for any run of white space.
    separator: u8,
    /// Whether a run of separators is one, as where they line up the columns.
    is_spaced: bool,
    has_decimal_comma: bool,
}

impl Dialect {
    pub const PLAIN: Self = Self { separator: b' ', is_spaced: true, has_decimal_comma: false };

    /// The one that finds the most numbers in rows of at least three.
    pub fn of(lines: &[&str]) -> Option<Self> {
        let score = |dialect: &Self| {
            let numbers = |line: &&str| dialect.fields(line).filter(|field| dialect.number(field).is_ok()).count();
            lines.iter().map(numbers).filter(|&numbers| numbers >= 3).sum::<usize>()
        };
        // The last of equals wins.
        let all = b", |\t;".map(|separator| Self { separator, is_spaced: separator <= b' ', has_decimal_comma: true });
        let best = all.into_iter().max_by_key(score).filter(|best| score(best) > 0)?;
        let is_row = |line: &&str| best.fields(line).filter(|field| best.number(field).is_ok()).count() >= 3;
        let rows: Vec<&str> = lines.iter().copied().filter(is_row).collect();
        let is_even = |own: Self| rows.iter().all(|row| own.fields(row).count() == own.fields(rows[0]).count());
        let is_spaced = best.is_spaced && !(best.separator == b'\t' && is_even(Self { is_spaced: false, ..best }));
        // Beside decimal points, a comma would part thousands.
        let has_point = |field: &str| field.contains('.') && field.parse::<f64>().is_ok();
        Some(Self {
            is_spaced,
            has_decimal_comma: !rows.iter().flat_map(|row| best.fields(row)).any(has_point),
            ..best
        })
    }

    /// Whether a value that is left out, or split by its decimal comma, would move those after it.
    pub fn can_slip(self) -> bool {
        self.is_spaced || (self.separator == b',' && self.has_decimal_comma)
    }

    /// Without their quotes, within which a separator is none.
    pub fn fields(self, line: &str) -> impl Iterator<Item = &str> {
        let (is_spaced, mut rest) = (self.is_spaced, Some(if self.is_spaced { line.trim() } else { line }));
        std::iter::from_fn(move || {
            let (line, mut is_quoted) = (rest?, false);
            let end = line.bytes().position(|byte| {
                is_quoted ^= byte == b'"';
                !is_quoted && (byte == self.separator || (self.separator == b' ' && byte == b'\t'))
            });
            rest = end.map(|end| if is_spaced { line[end..].trim_ascii_start() } else { &line[end + 1..] });
            Some(line[..end.unwrap_or(line.len())].trim().trim_matches('"').trim())
        })
    }

    pub fn number(self, field: &str) -> Result<f64, String> {
        text::number(field).or_else(|cause| {
            let has_comma = self.has_decimal_comma && !field.ends_with(',');
            let plain = field.replace('−', "-").replace(',', if has_comma { "." } else { "," });
            plain.parse().map_err(|_| cause)
        })
    }
}
