//! Parsers of the values of options. Each error says what to write instead.

use std::ops::RangeInclusive;

use impasto_pipeline::internal::limits;
use impasto_player::number_in;

/// A parser of the numbers in `range`.
pub fn number_within(range: RangeInclusive<f64>) -> impl Fn(&str) -> Result<f64, String> + Clone {
    number_in(*range.start(), *range.end())
}

/// Reads seconds, `M:SS` or `H:MM:SS`.
pub fn parse_seconds(text: &str) -> Result<f64, &'static str> {
    const REMEDY: &str = "use seconds up to a million, such as 2.5, or M:SS";
    let mut seconds = 0.0;
    for field in text.splitn(3, ':') {
        match field.parse::<f64>() {
            Ok(number) if number >= 0.0 => seconds = 60.0 * seconds + number,
            _ => return Err(REMEDY),
        }
    }
    if limits::SECONDS.contains(&seconds) { Ok(seconds) } else { Err(REMEDY) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_are_read_as_a_clock_shows_them() {
        assert_eq!(parse_seconds("2.5"), Ok(2.5));
        assert_eq!(parse_seconds("1:02.5"), Ok(62.5));
        assert_eq!(parse_seconds("1:00:01"), Ok(3601.0));
        for text in ["1:", "-1", "nan", "inf", "1:1:1:1"] {
            assert!(parse_seconds(text).is_err(), "{text}");
        }
    }
}
