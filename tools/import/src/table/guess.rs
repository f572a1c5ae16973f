//! Finds the columns of a table with no heading, by their values.

use super::columns::{ColorColumns, Columns};
use super::values::Values;
use crate::notes::Notes;

/// The position comes first, perhaps after row numbers. Of the columns after it, normals are set aside, three that look
/// like a colour are one, and the first that is left is the intensity.
pub fn guess_columns(values: &Values, is_pts: bool, notes: &mut Notes) -> Option<Columns> {
    let mut x = values.numeric_columns().next()?;
    if values.are_row_numbers(x) {
        notes.warn("its first numbers count its rows, so they are not taken for x");
        x += 1;
    }
    let position = [x, x + 1, x + 2];
    if !position.iter().all(|&index| values.is_numeric(index)) {
        return None;
    }

    let mut unused: Vec<usize> = values.numeric_columns().filter(|&index| index >= x + 3).collect();
    if let Some(&normal) = unused.iter().rfind(|&&first| values.are_normals(first)) {
        remove_triple(&mut unused, normal);
    }
    let red = find_red_column(values, &unused, is_pts, notes);
    if let Some(red) = red {
        remove_triple(&mut unused, red);
    }
    let color = red.map(ColorColumns::consecutive);
    Some(Columns { position, color, intensity: unused.first().copied(), fixed_count: None })
}

fn remove_triple(columns: &mut Vec<usize>, first: usize) {
    columns.retain(|index| !(first..first + 3).contains(index));
}

fn find_red_column(values: &Values, unused: &[usize], is_pts: bool, notes: &mut Notes) -> Option<usize> {
    let adjacent_triples = unused.windows(3).filter(|triple| triple[2] == triple[0] + 2);
    let candidates: Vec<usize> =
        adjacent_triples.map(|triple| triple[0]).filter(|&first| values.are_colors(first)).collect();
    match candidates[..] {
        [first, second, ..] if second == first + 1 => Some(red_of_four_columns(values, first, is_pts, notes)),
        _ => candidates.first().copied(),
    }
}

/// Four columns that could all be colours are either `r g b other` or `other r g b`. A column that is written unlike
/// the second, with or without decimals, is the other one. Failing that, a PTS file has its intensity first, and in
/// any other file a last column of full opacity is alpha.
fn red_of_four_columns(values: &Values, first: usize, is_pts: bool, notes: &mut Notes) -> usize {
    let second = first + 1;
    let last = first + 3;
    let is_first_unlike = values.has_decimals(first) != values.has_decimals(second);
    let is_last_unlike = values.has_decimals(last) != values.has_decimals(second);
    let is_last_alpha = values.is_opaque_alpha(last);
    if is_last_unlike {
        return first;
    }
    if is_first_unlike || (is_pts && !is_last_alpha) {
        return second;
    }
    if is_last_alpha && !is_pts {
        return first;
    }
    let remedy = "a first line such as `x y z r g b i` changes that";
    notes.warn(format!("its colours are taken from column {} on; {remedy}", second + 1));
    second
}
