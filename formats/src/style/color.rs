//! Colours as text.

use serde::{Deserialize, Serialize};

use super::StyleError;

/// An sRGB colour, written `#rrggbb`, `#rgb` or as one of a few names.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(try_from = "String", into = "String")]
pub struct Color(pub [u8; 3]);

impl std::str::FromStr for Color {
    type Err = StyleError;

    fn from_str(text: &str) -> Result<Self, StyleError> {
        let lower = text.trim().to_ascii_lowercase();
        let hex = match lower.as_str() {
            "black" => "000",
            "white" => "fff",
            "grey" | "gray" => "808080",
            "red" => "f00",
            "green" => "008000",
            "blue" => "00f",
            "yellow" => "ff0",
            "cyan" => "0ff",
            "magenta" => "f0f",
            other => other.strip_prefix('#').unwrap_or(other),
        };
        parse_hex(hex).ok_or_else(|| StyleError::invalid(format!("`{text}` is not a colour; write it as #rrggbb")))
    }
}

/// Reads `rrggbb`, or `rgb`, in which each digit stands for itself twice.
fn parse_hex(hex: &str) -> Option<Color> {
    let mut digits = Vec::new();
    for character in hex.chars() {
        digits.push(character.to_digit(16)? as u8);
    }
    match digits.len() {
        3 => Some(Color([0, 1, 2].map(|index| digits[index] * 16 + digits[index]))),
        6 => Some(Color([0, 2, 4].map(|index| digits[index] * 16 + digits[index + 1]))),
        _ => None,
    }
}

impl TryFrom<String> for Color {
    type Error = StyleError;

    fn try_from(text: String) -> Result<Self, StyleError> {
        text.parse()
    }
}

impl From<Color> for String {
    fn from(Color([red, green, blue]): Color) -> Self {
        format!("#{red:02x}{green:02x}{blue:02x}")
    }
}
