//! The statements of an OBJ or MTL file. Each is a line, which a backslash continues.

use std::path::Path;

use crate::error::Problem;
use crate::limits;
use crate::text::Lines;

/// Moves to the next statement, and returns whether there is one.
pub fn next_statement(lines: &mut Lines) -> Result<bool, Problem> {
    let exists = lines.advance()?;
    while lines.text.ends_with('\\') && !lines.text.starts_with('#') {
        lines.text.pop();
        lines.text.push(' ');
        lines.append_next()?;
        limits::LINE_BYTES.check(lines.text.len())?;
    }
    Ok(exists)
}

/// Calls `visit` with each statement's keyword and the rest of the statement. An error that it returns is given the
/// statement's line number.
pub fn for_each_statement(path: &Path, mut visit: impl FnMut(&str, &str) -> Result<(), String>) -> Result<(), Problem> {
    let mut lines = Lines::open(path)?;
    while next_statement(&mut lines)? {
        let (keyword, rest) = lines.keyword_and_rest();
        visit(keyword, rest).map_err(|cause| lines.malformed(cause))?;
    }
    Ok(())
}
