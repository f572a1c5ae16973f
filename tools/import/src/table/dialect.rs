//! How a table writes its fields and its numbers.

use serde::{Deserialize, Serialize};

use crate::text::parse_number;

/// The separators that are tried. Of those that find equally many numbers, the last wins.
const SEPARATORS: [u8; 5] = *b", |\t;";
/// A row has at least a position.
pub const ROW_NUMBERS_MIN: usize = 3;

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub struct Dialect {
    /// A space stands for a tab too.
    separator: u8,
    /// Whether a run of separators counts as one, as where they line up the columns.
    merges_separators: bool,
    has_decimal_comma: bool,
}

impl Dialect {
    /// White space between fields, and decimal points.
    pub const PLAIN: Self = Self { separator: b' ', merges_separators: true, has_decimal_comma: false };

    /// The dialect that finds the most numbers in the rows among `lines`.
    pub fn detect(lines: &[&str]) -> Option<Self> {
        let score = |dialect: &Self| -> usize {
            lines.iter().map(|line| dialect.count_numbers(line)).filter(|&count| count >= ROW_NUMBERS_MIN).sum()
        };
        let candidates = SEPARATORS.map(|separator| Self {
            separator,
            merges_separators: separator.is_ascii_whitespace(),
            has_decimal_comma: true,
        });
        let best = candidates.into_iter().max_by_key(score).filter(|best| score(best) > 0)?;
        let rows: Vec<&str> =
            lines.iter().copied().filter(|line| best.count_numbers(line) >= ROW_NUMBERS_MIN).collect();

        // If every row has the same number of tabs, two tabs in a row enclose an empty field.
        let unmerged = Self { merges_separators: false, ..best };
        let first_row_len = unmerged.fields(rows[0]).count();
        let has_empty_fields =
            best.separator == b'\t' && rows.iter().all(|row| unmerged.fields(row).count() == first_row_len);
        // In a table with decimal points, a comma could only separate thousands.
        let has_point = |field: &str| field.contains('.') && field.parse::<f64>().is_ok();
        let has_decimal_points = rows.iter().flat_map(|row| best.fields(row)).any(has_point);
        Some(Self {
            separator: best.separator,
            merges_separators: best.merges_separators && !has_empty_fields,
            has_decimal_comma: !has_decimal_points,
        })
    }

    fn count_numbers(self, line: &str) -> usize {
        self.fields(line).filter(|field| self.parse_number(field).is_ok()).count()
    }

    /// Whether a value that is left out, or split by its decimal comma, would shift the values after it.
    pub fn columns_can_shift(self) -> bool {
        self.merges_separators || (self.separator == b',' && self.has_decimal_comma)
    }

    /// The fields of a line, without their quotes.
    pub fn fields(self, line: &str) -> impl Iterator<Item = &str> {
        let mut rest = Some(if self.merges_separators { line.trim() } else { line });
        std::iter::from_fn(move || {
            let text = rest?;
            let end = self.find_separator(text);
            rest =
                end.map(|end| if self.merges_separators { text[end..].trim_ascii_start() } else { &text[end + 1..] });
            let field = &text[..end.unwrap_or(text.len())];
            Some(field.trim().trim_matches('"').trim())
        })
    }

    /// The offset of the first separator that is not between quotes.
    #[inline]
    fn find_separator(self, text: &str) -> Option<usize> {
        let mut is_quoted = false;
        text.bytes().position(|byte| {
            is_quoted ^= byte == b'"';
            !is_quoted && (byte == self.separator || (self.separator == b' ' && byte == b'\t'))
        })
    }

    /// Also takes a typographer's minus sign, and a decimal comma if the dialect has one.
    pub fn parse_number(self, field: &str) -> Result<f64, String> {
        parse_number(field).or_else(|cause| {
            let mut respelled = field.replace('−', "-");
            if self.has_decimal_comma && !field.ends_with(',') {
                respelled = respelled.replace(',', ".");
            }
            respelled.parse().map_err(|_| cause)
        })
    }

    /// Whether a field is meant as a number, even if [`Self::parse_number`] refuses its groups of digits.
    pub fn looks_numeric(self, field: &str) -> bool {
        if self.parse_number(field).is_ok() {
            return true;
        }
        let is_digit_or_mark = |letter: char| letter.is_ascii_digit() || ".,' \u{a0}\u{202f}".contains(letter);
        let has_digit = field.contains(|letter: char| letter.is_ascii_digit());
        has_digit && field.trim_start_matches('-').chars().all(is_digit_or_mark)
    }
}
