//! Tells the lines of a table that hold no point.

const COMMENT_MARKS: [&str; 3] = ["#", "%", "//"];

/// Whether a line is neither a comment nor a row of empty fields.
pub fn has_content(line: &str) -> bool {
    let is_comment = COMMENT_MARKS.iter().any(|mark| line.trim_start().starts_with(mark));
    !is_comment && !line.bytes().all(|byte| b",;|\" \t".contains(&byte))
}

/// The number on a line that holds nothing else. PTS has such a count of points before each scan, and a spreadsheet
/// pads it with empty fields.
pub fn parse_point_count(line: &str) -> Option<u64> {
    line.trim_end_matches([',', ';', '\t']).trim_matches('"').parse().ok()
}

/// Whether a line is a row, a heading or a title.
pub fn has_fields(line: &str) -> bool {
    has_content(line) && parse_point_count(line).is_none()
}
