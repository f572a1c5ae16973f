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
        match hex.chars().map(|digit| Some(digit.to_digit(16)? as u8)).collect::<Option<Vec<u8>>>().as_deref() {
            Some(&[r, g, b]) => Ok(Self([r, g, b].map(|digit| digit * 17))),
            Some(digits) if digits.len() == 6 => Ok(Self([0, 2, 4].map(|at| digits[at] * 16 + digits[at + 1]))),
            _ => Err(StyleError::invalid(format!("`{text}` is not a colour; write it as #rrggbb"))),
        }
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
