//! The size of a picture, in pixels or on paper.

use anyhow::{Result, ensure};
use impasto_formats::scene::SIDE_MAX;

const USUAL_DPI: f64 = 300.0;
const MM_IN_INCH: f64 = 25.4;
const UNITS: [(&str, f64); 3] = [("mm", 1.0), ("cm", 10.0), ("in", MM_IN_INCH)];
/// Upright, in millimetres.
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

#[derive(Clone, Copy, Debug)]
pub enum Size {
    Pixels([u32; 2]),
    Millimetres([f64; 2]),
}

fn sides<T: std::str::FromStr>(text: &str, is_valid: impl Fn(&T) -> bool) -> Option<[T; 2]> {
    let side = |text: &str| text.trim().parse().ok().filter(&is_valid);
    text.split_once(['x', '×']).and_then(|(width, height)| Some([side(width)?, side(height)?]))
}

impl Size {
    pub fn parse(text: &str) -> Result<Self, String> {
        let text = &text.trim().to_lowercase();
        let paper = PAPERS.iter().find_map(|&(name, [short, long])| match text.strip_prefix(name)? {
            "" => Some([short, long]),
            "-landscape" => Some([long, short]),
            _ => None,
        });
        let measured = UNITS.iter().find_map(|(unit, millimetres)| {
            Some(sides(text.strip_suffix(unit)?, |side: &f64| *side > 0.0)?.map(|side| side * millimetres))
        });
        let pixels = sides(text, |side| (1..=SIDE_MAX).contains(side)).map(Self::Pixels);
        pixels.or(paper.or(measured).map(Self::Millimetres)).ok_or(format!(
            "use WIDTHxHEIGHT in pixels, such as 1920x1080, with sides of at most {SIDE_MAX}; or 30x40cm, 8x10in, A3 or \
            A3-landscape"
        ))
    }

    /// That of a print, unless the user has `given` one.
    pub fn dpi(self, given: Option<f64>) -> Option<f64> {
        given.or(matches!(self, Self::Millimetres(_)).then_some(USUAL_DPI))
    }

    pub fn in_pixels(self, dpi: Option<f64>) -> Result<[u32; 2]> {
        let (sides, dpi) = match self {
            Self::Pixels(size) => return Ok(size),
            Self::Millimetres(sides) => (sides, dpi.unwrap_or(USUAL_DPI)),
        };
        let size @ [width, height] = sides.map(|side| ((side / MM_IN_INCH * dpi).round() as u32).max(1));
        let most = (f64::from(SIDE_MAX) * MM_IN_INCH / sides[0].max(sides[1])).floor();
        ensure!(
            width.max(height) <= SIDE_MAX,
            "--size: that is {width}x{height} pixels, and a side has at most {SIDE_MAX}; use --dpi {most} or less"
        );
        Ok(size)
    }
}

#[test]
fn paper_and_lengths_become_pixels() {
    let pixels = |text, dpi| Size::parse(text).ok().and_then(|size| size.in_pixels(dpi).ok());
    assert_eq!(pixels("640X480", Some(72.0)), Some([640, 480]));
    assert_eq!(pixels("A4", None), Some([2480, 3508]));
    assert_eq!(pixels("a3-landscape", None), Some([4961, 3508]));
    assert_eq!(pixels("8x10.5 in", Some(100.0)), Some([800, 1050]));
    assert_eq!(pixels("2.54x25.4cm", None), Some([300, 3000]));
    for bad in ["A44", "0x5cm", "nanx5cm", "infx5cm", "200x100cm", "4000"] {
        assert_eq!(pixels(bad, None), None, "{bad}");
    }
}
