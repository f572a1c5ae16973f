//! The size of a picture, in pixels or on paper.

use std::str::FromStr;

use anyhow::{Result, ensure};
use impasto_formats::scene::SIDE_MAX;

const DEFAULT_DPI: f64 = 300.0;
const MM_PER_INCH: f64 = 25.4;
/// Each unit of length, and the millimetres in it.
const UNITS: [(&str, f64); 3] = [("mm", 1.0), ("cm", 10.0), ("in", MM_PER_INCH)];
/// Each paper's name, and its width and height in millimetres when it is upright.
const PAPERS: [(&str, [f64; 2]); 8] = [
    ("a0", [841.0, 1189.0]),
    ("a1", [594.0, 841.0]),
    ("a2", [420.0, 594.0]),
    ("a3", [297.0, 420.0]),
    ("a4", [210.0, 297.0]),
    ("a5", [148.0, 210.0]),
    ("letter", [215.9, 279.4]),
    ("tabloid", [279.4, 431.8]),
];

/// A width and a height, as `--size` gives them.
#[derive(Clone, Copy, Debug)]
pub enum Size {
    Pixels([u32; 2]),
    Millimetres([f64; 2]),
}

impl Size {
    pub fn parse(text: &str) -> Result<Self, String> {
        let text = text.trim().to_lowercase();
        if let Some(pixels) = parse_sides(&text, |side| (1..=SIDE_MAX).contains(side)) {
            return Ok(Self::Pixels(pixels));
        }
        if let Some(millimetres) = parse_paper(&text).or_else(|| parse_lengths(&text)) {
            return Ok(Self::Millimetres(millimetres));
        }
        Err(format!(
            "use WIDTHxHEIGHT in pixels, such as 1920x1080, with sides of at most {SIDE_MAX}; or 30x40cm, 8x10in, A3 or \
            A3-landscape"
        ))
    }

    /// The density that the user chose, or else the default one if this is a size on paper.
    pub fn dpi(self, chosen_dpi: Option<f64>) -> Option<f64> {
        match self {
            Self::Pixels(_) => chosen_dpi,
            Self::Millimetres(_) => Some(chosen_dpi.unwrap_or(DEFAULT_DPI)),
        }
    }

    pub fn in_pixels(self, chosen_dpi: Option<f64>) -> Result<[u32; 2]> {
        let sides_mm = match self {
            Self::Pixels(size) => return Ok(size),
            Self::Millimetres(sides_mm) => sides_mm,
        };
        let dpi = chosen_dpi.unwrap_or(DEFAULT_DPI);
        let [width, height] = sides_mm.map(|side_mm| ((side_mm / MM_PER_INCH * dpi).round() as u32).max(1));
        let dpi_max = (f64::from(SIDE_MAX) * MM_PER_INCH / sides_mm[0].max(sides_mm[1])).floor();
        ensure!(
            width.max(height) <= SIDE_MAX,
            "--size: that is {width}x{height} pixels, and a side has at most {SIDE_MAX}; use --dpi {dpi_max} or less"
        );
        Ok([width, height])
    }
}

/// Parses `WIDTHxHEIGHT`.
fn parse_sides<T: FromStr>(text: &str, is_valid: impl Fn(&T) -> bool) -> Option<[T; 2]> {
    let parse_side = |side: &str| side.trim().parse().ok().filter(&is_valid);
    let (width, height) = text.split_once(['x', '×'])?;
    Some([parse_side(width)?, parse_side(height)?])
}

/// Parses a name such as `a3` or `a3-landscape` into millimetres.
fn parse_paper(text: &str) -> Option<[f64; 2]> {
    for (name, [short_side, long_side]) in PAPERS {
        match text.strip_prefix(name) {
            Some("") => return Some([short_side, long_side]),
            Some("-landscape") => return Some([long_side, short_side]),
            _ => {}
        }
    }
    None
}

/// Parses lengths such as `30x40cm` into millimetres.
fn parse_lengths(text: &str) -> Option<[f64; 2]> {
    for (unit, mm_per_unit) in UNITS {
        if let Some(lengths) = text.strip_suffix(unit) {
            let sides = parse_sides(lengths, |side: &f64| *side > 0.0)?;
            return Some(sides.map(|side| side * mm_per_unit));
        }
    }
    None
}

#[test]
fn paper_and_lengths_become_pixels() {
    let pixels = |text, dpi| Size::parse(text).ok().and_then(|size| size.in_pixels(dpi).ok());
    assert_eq!(pixels("640X480", Some(72.0)), Some([640, 480]));
    assert_eq!(pixels("A4", None), Some([2480, 3508]));
    assert_eq!(pixels("a3-landscape", None), Some([4961, 3508]));
    assert_eq!(pixels("8x10.5 in", Some(100.0)), Some([800, 1050]));
    assert_eq!(pixels("2.54x25.4cm", None), Some([300, 3000]));
    for invalid in ["A44", "0x5cm", "nanx5cm", "infx5cm", "200x100cm", "4000"] {
        assert_eq!(pixels(invalid, None), None, "{invalid}");
    }
}
