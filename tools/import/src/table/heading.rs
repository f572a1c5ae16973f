//! Finds a table's columns by the names in its heading.

use super::columns::{ColorColumns, Columns};
use super::dialect::Dialect;
use super::lines::has_content;
use super::values::Values;
use crate::error::Problem;

/// The columns that a line names, or `None` if it is not a heading. A heading may be written as a comment.
pub fn columns_from_heading(dialect: Dialect, line: &str, values: &Values) -> Result<Option<Columns>, Problem> {
    let fields = dialect.fields(line.trim_start_matches(['#', '%', '/', ' ']));
    // Where spaces separate the names, a unit in brackets is a field of its own.
    let mut names: Vec<&str> = fields.filter(|name| !name.starts_with(['(', '['])).collect();
    let names_needed = values.numeric_columns().last().map_or(0, |last| last + 1);
    // A data frame's index has no name.
    if names.len() + 1 == names_needed && values.are_row_numbers(0) {
        names.insert(0, "");
    }
    let Some(columns) = columns_from_names(&names, values)? else { return Ok(None) };

    let names_match_rows = (names_needed..=values.column_count()).contains(&names.len());
    if names_match_rows || !dialect.columns_can_shift() {
        return Ok(Some(columns));
    }
    // Such a heading cannot be trusted. It is passed over if it is a comment, or if a guess gives the same position.
    let agrees_with_guess = columns.position == [0, 1, 2] && !values.are_row_numbers(0);
    if agrees_with_guess || !has_content(line) {
        return Ok(None);
    }
    Err(Problem::new("its heading has other columns than its rows", "give each column a name of one word"))
}

/// `None` unless the names say where the position is. Only columns of numbers count.
fn columns_from_names(names: &[&str], values: &Values) -> Result<Option<Columns>, Problem> {
    let names: Vec<Option<String>> =
        names.iter().enumerate().map(|(index, name)| values.is_numeric(index).then(|| normalize(name))).collect();
    let find = |spellings: &[&str]| {
        spellings.iter().find_map(|&spelling| names.iter().position(|name| name.as_deref() == Some(spelling)))
    };

    let x = find(&["x", "easting", "east", "e"]);
    let y = find(&["y", "northing", "north", "n"]);
    let (Some(x), Some(y)) = (x, y) else {
        if find(&["lat", "latitude"]).is_some() {
            return Err(Problem::new("its places are in degrees", "project them to metres, such as UTM's"));
        }
        return Ok(None);
    };
    let after_x_and_y = x.max(y) + 1;
    let z = match find(&["z", "elevation", "elev", "height", "h", "altitude", "alt"]) {
        Some(z) => z,
        None if values.is_numeric(after_x_and_y) => after_x_and_y,
        None => return Err(Problem::new("it names no column of heights", "name that `z` in its first line")),
    };
    let color = match [find(&["red", "r", "rf"]), find(&["green", "g", "gf"]), find(&["blue", "b", "bf"])] {
        [Some(red), Some(green), Some(blue)] => Some(ColorColumns::Channels([red, green, blue])),
        _ => None,
    };
    let intensity = find(&["intensity", "i", "reflectance"]);
    Ok(Some(Columns { position: [x, y, z], color, intensity, fixed_count: None }))
}

/// The one word that matters in a name such as `//X`, `Easting (m)`, `Position.x` or ParaView's `Points:0`.
fn normalize(name: &str) -> String {
    let without_unit = name.split(['(', '[']).next().unwrap_or_default().to_lowercase();
    let words: Vec<&str> =
        without_unit.split(|letter: char| !letter.is_alphanumeric()).filter(|word| !word.is_empty()).collect();
    let word = match words[..] {
        ["points" | "xyz", .., "0"] => "x",
        ["points" | "xyz", .., "1"] => "y",
        ["points" | "xyz", .., "2"] => "z",
        ["rgb" | "rgba" | "color" | "colors", "0"] => "r",
        ["rgb" | "rgba" | "color" | "colors", "1"] => "g",
        ["rgb" | "rgba" | "color" | "colors", "2"] => "b",
        [word] | ["point" | "pos" | "position" | "color" | "colour" | "scalar", word] => word,
        [word, "m" | "mm" | "ft" | "coord" | "coordinate"] => word,
        [.., "height"] => "height",
        _ => &without_unit,
    };
    word.to_owned()
}
