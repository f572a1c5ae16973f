//! Which of a table's columns is what: by their names, or else by their values.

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

/// The last word of a heading such as `//X`, `"Easting (m)"` or `Position.x`.
fn plain(heading: &str) -> String {
    let name = heading.split(['(', '[']).next().unwrap_or_default().to_lowercase();
    let words: Vec<&str> = name.split(|own: char| !own.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    match words[..] {
        ["points", axis @ ("0" | "1" | "2")] => ["x", "y", "z"][usize::from(axis.as_bytes()[0] - b'0')].into(),
        [word] | ["point" | "pos" | "position" | "color" | "colour" | "scalar", word] => word.into(),
        [word, "m" | "mm" | "ft" | "coord" | "coordinate"] => word.into(),
        _ => name,
    }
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
    // Lidar's intensity is followed by the number of the return, and of all returns.
    let are_returns = rows.len() > 3 && rows.iter().all(|&[_, own, all]| 1.0 <= own && own <= all && all <= 15.0);
    values().all(|value| (0.0..=1.0).contains(value))
        || (values().all(|value| (0.0..=65_535.0).contains(value) && value.fract() == 0.0) && !are_returns)
}

impl Columns {
    /// `None` unless the names say where the position is.
    pub fn named(headings: &[&str]) -> Result<Option<Self>, Problem> {
        let names: Vec<String> = headings.iter().map(|heading| plain(heading)).collect();
        let find = |wanted: &[&str]| wanted.iter().find_map(|wanted| names.iter().position(|name| name == wanted));
        let all = |sets: [&[&str]; 3]| Some([find(sets[0])?, find(sets[1])?, find(sets[2])?]);
        let heights: &[&str] = &["z", "elevation", "elev", "height", "h", "altitude", "alt"];
        let Some(position) = all([&["x", "easting", "east", "e"], &["y", "northing", "north", "n"], heights]) else {
            return match find(&["lat", "latitude"]) {
                Some(_) => Err(Problem::new("its places are in degrees", "project them to metres, such as UTM's")),
                None => Ok(None),
            };
        };
        let color = all([&["red", "r", "rf"], &["green", "g", "gf"], &["blue", "b", "bf"]]).map(Color::Channels);
        Ok(Some(Self { position, color, intensity: find(&["intensity", "i", "reflectance"]), width: None }))
    }

    /// `columns` hold the first rows' numbers, or are `None` for text. A PTS file has intensity before colour.
    pub fn guessed(columns: &[Option<Vec<f64>>], is_pts: bool, notes: &mut Notes) -> Option<Self> {
        let triples = |at: usize| {
            let [Some(a), Some(b), Some(c)] = columns.get(at..)?.first_chunk()? else { return None };
            Some((0..a.len()).map(|row| [a[row], b[row], c[row]]).collect::<Vec<_>>())
        };
        let mut first = columns.iter().position(Option::is_some)?;
        let counts_rows = columns[first].as_ref().is_some_and(|own| {
            own.len() > 2 && own[0].fract() == 0.0 && own.windows(2).all(|pair| pair[1] == pair[0] + 1.0)
        });
        // A line along x counts its rows too, but then what would be z is a channel of its colour.
        let has_heights = |rows: Vec<[f64; 3]>| rows.iter().any(|row| row[2].fract() != 0.0);
        if counts_rows && triples(first + 1).is_some_and(has_heights) && columns.iter().flatten().count() != 6 {
            notes.warnings.push("its first numbers count its rows, so they are not taken for x".into());
            first += 1;
        }
        triples(first)?;
        let mut rest: Vec<usize> = (first + 3..columns.len()).filter(|&at| columns[at].is_some()).collect();
        if let Some(&at) = rest.iter().rev().find(|&&at| triples(at).is_some_and(|rows| is_normal(&rows))) {
            rest.retain(|own| !(at..at + 3).contains(own));
        }
        let starts = rest.windows(3).filter(|own| own[2] == own[0] + 2).map(|own| own[0]);
        let starts: Vec<usize> = starts.filter(|&at| triples(at).is_some_and(|rows| is_color(&rows))).collect();
        let is_opaque = |at: usize| columns[at].iter().flatten().all(|&own| own == 255.0 || own == 1.0);
        let start = match starts[..] {
            [first, second, ..] if second == first + 1 && !is_pts && is_opaque(second + 2) => Some(first),
            [first, second, ..] if second == first + 1 => {
                let column = second + 1;
                let guess = format!(
                    "its colours are taken from column {column} on; a first line such as `x y z r g b i` changes that"
                );
                notes.warnings.extend((!is_pts).then_some(guess));
                Some(second)
            }
            _ => starts.first().copied(),
        };
        rest.retain(|own| start.is_none_or(|start| !(start..start + 3).contains(own)));
        let (position, color) = ([first, first + 1, first + 2], start.map(|at| Color::Channels([at, at + 1, at + 2])));
        Some(Self { position, color, intensity: rest.first().copied(), width: None })
    }
}
