//! How a table writes its fields and its numbers.

use serde::{Deserialize, Serialize};

use crate::text;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Dialect {
    /// A space stands for any run of white space.
    separator: u8,
    has_decimal_comma: bool,
}

impl Dialect {
    pub const PLAIN: Self = Self { separator: b' ', has_decimal_comma: false };

    /// The one that finds the most numbers in rows of at least three.
    pub fn of(lines: &[&str]) -> Option<Self> {
        let score = |dialect: &Self| {
            let numbers = |line: &&str| dialect.fields(line).filter(|field| dialect.number(field).is_ok()).count();
            lines.iter().map(numbers).filter(|&numbers| numbers >= 3).sum::<usize>()
        };
        // The last of equals wins.
        let all = b", |\t;".map(|separator| Self { separator, has_decimal_comma: true });
        let best = all.into_iter().max_by_key(score).filter(|best| score(best) > 0)?;
        // Beside decimal points, a comma would part thousands.
        let has_point = |field: &str| field.contains('.') && field.parse::<f64>().is_ok();
        let is_row = |line: &&&str| best.fields(line).filter(|field| best.number(field).is_ok()).count() >= 3;
        Some(Self {
            has_decimal_comma: !lines.iter().filter(is_row).flat_map(|line| best.fields(line)).any(has_point),
            ..best
        })
    }

    /// Without their quotes, within which a separator is none.
    pub fn fields(self, line: &str) -> impl Iterator<Item = &str> {
        let (is_spaced, mut rest) = (self.separator.is_ascii_whitespace(), Some(line));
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
