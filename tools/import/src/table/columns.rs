//! Which of a table's columns is what: by their names, or else by their values.

use std::collections::HashSet;

use serde::{Deserialize, Serialize};

use crate::{Notes, Problem};

#[derive(Clone, Copy, Debug, Serialize, Deserialize)]
pub enum Color {
    Channels([usize; 3]),
    /// PCD's `0xRRGGBB`, as a whole number or as the float with those bits.
    Packed(usize),
}

#[derive(Clone, Debug, Serialize, Deserialize)]
pub struct Columns {
    pub position: [usize; 3],
    pub color: Option<Color>,
    pub intensity: Option<usize>,
    /// How many every row has, where that is fixed.
    pub width: Option<usize>,
}

/// The numbers of a column in the first rows.
pub struct Values {
    pub numbers: Vec<f64>,
    /// Whether any is written with decimals, even if those are zeros.
    pub has_decimals: bool,
}

impl Values {
    fn has_fractions(&self) -> bool {
        self.numbers.iter().any(|number| number.fract().abs() > 0.0)
    }
}

/// The last word of a heading such as `//X`, `"Easting (m)"`, `Position.x` or ParaView's `Points:0`.
fn plain(heading: &str) -> String {
    let name = heading.split(['(', '[']).next().unwrap_or_default().to_lowercase();
    let words: Vec<&str> = name.split(|own: char| !own.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let lane = |names: [&str; 3], lane: &str| names[usize::from(lane.as_bytes()[0] - b'0')].into();
    match words[..] {
        ["points" | "xyz", .., at @ ("0" | "1" | "2")] => lane(["x", "y", "z"], at),
        ["rgb" | "rgba" | "color" | "colors", at @ ("0" | "1" | "2")] => lane(["r", "g", "b"], at),
        [word] | ["point" | "pos" | "position" | "color" | "colour" | "scalar", word] => word.into(),
        [word, "m" | "mm" | "ft" | "coord" | "coordinate"] | [.., word @ "height"] => word.into(),
        _ => name,
    }
}

fn triples(columns: &[Option<Values>], at: usize) -> Option<Vec<[f64; 3]>> {
    let [Some(a), Some(b), Some(c)] = columns.get(at..)?.first_chunk()? else { return None };
    Some((0..a.numbers.len()).map(|row| [a, b, c].map(|own| own.numbers[row])).collect())
}

fn distinct(numbers: impl Iterator<Item = f64>) -> usize {
    numbers.map(f64::to_bits).collect::<HashSet<_>>().len()
}

fn is_normal(rows: &[[f64; 3]]) -> bool {
    let length = |row: &[f64; 3]| row.iter().map(|value| value * value).sum::<f64>();
    let units: Vec<_> = rows.iter().filter(|row| length(row) > 0.0).collect();
    // Pure reds, greens and blues are of unit length too.
    let is_primary = units.iter().copied().flatten().all(|&value| value == 0.0 || value == 1.0);
    let is_flat = units.len() > 1 && units.iter().all(|&row| row == units[0]);
    !units.is_empty() && units.iter().all(|row| (length(row) - 1.0).abs() < 0.03) && (!is_primary || is_flat)
}

fn is_color(rows: &[[f64; 3]]) -> bool {
    let values = || rows.as_flattened().iter().filter(|value| !value.is_nan());
    // Lidar's intensity is followed by small codes, for its class and its return.
    let are_codes = rows.iter().all(|row| row[1..].iter().all(|code| (1.0..32.0).contains(code)))
        && rows.iter().any(|row| row[0] > 100.0)
        && distinct(rows.iter().map(|row| row[0])) > 7;
    values().all(|value| (0.0..=1.0).contains(value))
        || (values().all(|value| (0.0..=65_535.0).contains(value) && value.fract() == 0.0) && !are_codes)
}

/// Whether the column at `first` numbers the points, as those of surveys and data frames do.
pub fn is_numbering(columns: &[Option<Values>], first: usize) -> bool {
    /// Fewer rows may look so by chance.
    const MANY: usize = 20;
    let Some([Some(own), Some(x), Some(y), Some(z)]) = columns.get(first..).and_then(<[_]>::first_chunk) else {
        return false;
    };
    let (rows, is_whole_point) = (own.numbers.len(), columns.iter().flatten().count() == 6);
    // A line along x has such numbers too, but then all the rest is its colour or its normal.
    if own.has_fractions()
        || distinct(own.numbers.iter().copied()) < rows.max(3)
        || (is_whole_point && triples(columns, first + 3).is_some_and(|rest| is_color(&rest) || is_normal(&rest)))
    {
        return false;
    }
    let counts = own.numbers.windows(2).all(|pair| pair[1] == pair[0] + 1.0);
    let is_spread = |own: &Values| distinct(own.numbers.iter().copied()) > 1;
    let is_place = (x.has_fractions() && y.has_fractions()) || (counts && is_spread(x) && is_spread(y));
    (counts && z.has_fractions()) || (rows >= MANY && is_place)
}

impl Columns {
    /// `None` unless the names say where the position is. Only columns of numbers count.
    pub fn named(headings: &[&str], columns: &[Option<Values>]) -> Result<Option<Self>, Problem> {
        let has_numbers = |at: usize| columns.get(at).is_some_and(Option::is_some);
        let names: Vec<_> = headings.iter().enumerate().map(|(at, own)| has_numbers(at).then(|| plain(own))).collect();
        let find =
            |wanted: &[&str]| wanted.iter().find_map(|own| names.iter().position(|name| name.as_deref() == Some(own)));
        let (Some(x), Some(y)) = (find(&["x", "easting", "east", "e"]), find(&["y", "northing", "north", "n"])) else {
            return match find(&["lat", "latitude"]) {
                Some(_) => Err(Problem::new("its places are in degrees", "project them to metres, such as UTM's")),
                None => Ok(None),
            };
        };
        let z = find(&["z", "elevation", "elev", "height", "h", "altitude", "alt"]);
        let z = z.or(Some(x.max(y) + 1).filter(|&next| has_numbers(next)));
        let z = z.ok_or_else(|| Problem::new("it names no column of heights", "name that `z` in its first line"))?;
        let channels = || Some([find(&["red", "r", "rf"])?, find(&["green", "g", "gf"])?, find(&["blue", "b", "bf"])?]);
        let (color, intensity) = (channels().map(Color::Channels), find(&["intensity", "i", "reflectance"]));
        Ok(Some(Self { position: [x, y, z], color, intensity, width: None }))
    }

    /// `columns` are `None` for text. A PTS file has intensity before colour.
    pub fn guessed(columns: &[Option<Values>], is_pts: bool, notes: &mut Notes) -> Option<Self> {
        let mut first = columns.iter().position(Option::is_some)?;
        if is_numbering(columns, first) {
            notes.warnings.push("its first numbers count its rows, so they are not taken for x".into());
            first += 1;
        }
        triples(columns, first)?;
        let mut rest: Vec<usize> = (first + 3..columns.len()).filter(|&at| columns[at].is_some()).collect();
        if let Some(&at) = rest.iter().rev().find(|&&at| triples(columns, at).is_some_and(|rows| is_normal(&rows))) {
            rest.retain(|own| !(at..at + 3).contains(own));
        }
        let starts = rest.windows(3).filter(|own| own[2] == own[0] + 2).map(|own| own[0]);
        let starts: Vec<usize> =
            starts.filter(|&at| triples(columns, at).is_some_and(|rows| is_color(&rows))).collect();
        let is_opaque =
            |at: usize| columns[at].iter().flat_map(|own| &own.numbers).all(|&own| own == 255.0 || own == 1.0);
        let has_decimals = |at: usize| columns[at].as_ref().is_some_and(|own| own.has_decimals);
        let start = match starts[..] {
            [early, late, ..] if late == early + 1 => {
                let is_odd = |at: usize| has_decimals(at) != has_decimals(late);
                let is_last_other = is_odd(late + 2) || (!is_pts && !is_odd(early) && is_opaque(late + 2));
                if !is_last_other && !is_odd(early) && (!is_pts || is_opaque(late + 2)) {
                    let remedy = "a first line such as `x y z r g b i` changes that";
                    notes.warnings.push(format!("its colours are taken from column {} on; {remedy}", late + 1));
                }
                Some(if is_last_other { early } else { late })
            }
            _ => starts.first().copied(),
        };
        rest.retain(|own| start.is_none_or(|start| !(start..start + 3).contains(own)));
        let (position, color) = ([first, first + 1, first + 2], start.map(|at| Color::Channels([at, at + 1, at + 2])));
        Some(Self { position, color, intensity: rest.first().copied(), width: None })
    }
}
