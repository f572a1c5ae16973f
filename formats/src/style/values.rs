//! Colours as text, and the range of every number.

use serde::{Deserialize, Serialize};
use toml::{Table, Value};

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
            _ => Err(StyleError(format!("`{text}` is not a colour; write it as #rrggbb"))),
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

fn range(key: &str) -> (f32, f32) {
    match key {
        "azimuth" | "angle" => (-360.0, 360.0),
        "flow" => (-100.0, 100.0),
        "scale" => (0.1, 10.0),
        "budget" => (1000.0, 131_072.0),
        "elevation" | "curvature" => (0.0, 90.0),
        "vary_angle" => (0.0, 180.0),
        "spacing" | "thread" => (0.1, 25.0),
        "length" | "width" => (0.1, 16.0),
        "tolerance" => (0.005, 10.0),
        "luminance" | "weave" | "depth" | "gloss" | "chroma" | "mottle" | "follow_edges" | "thickness" => (0.0, 4.0),
        _ => (0.0, 1.0),
    }
}

pub fn check_ranges(table: &Table, prefix: &str) -> Result<(), StyleError> {
    for (key, value) in table {
        let number = match value {
            Value::Float(number) => *number as f32,
            Value::Integer(number) => *number as f32,
            Value::Table(table) => {
                check_ranges(table, &format!("{prefix}{key}."))?;
                continue;
            }
            Value::Array(layers) => {
                let mut layers = layers.iter().filter_map(Value::as_table).enumerate();
                layers.try_for_each(|(index, layer)| check_ranges(layer, &format!("{key}.{index}.")))?;
                continue;
            }
            _ => continue,
        };
        let (low, high) = range(key);
        if !(low..=high).contains(&number) {
            return Err(StyleError(format!("`{prefix}{key}` cannot be {number}; choose from {low} to {high}")));
        }
    }
    Ok(())
}
