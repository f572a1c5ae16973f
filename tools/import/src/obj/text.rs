//! The statements of an OBJ or MTL file: lines, which a backslash continues.

use std::path::Path;

use crate::text::Lines;
use crate::{Problem, limits};

/// Moves to the next statement, and returns whether there is one.
pub fn advance(lines: &mut Lines) -> Result<bool, Problem> {
    let exists = lines.advance()?;
    while lines.text.ends_with('\\') && !lines.text.starts_with('#') {
        lines.text.pop();
        lines.text.push(' ');
        lines.append()?;
        limits::LINE_BYTES.check(lines.text.len())?;
    }
    Ok(exists)
}

/// Calls `visit` with each statement's keyword and the rest of it. Its complaint gains the line.
pub fn for_each_statement(path: &Path, mut visit: impl FnMut(&str, &str) -> Result<(), String>) -> Result<(), Problem> {
    let mut lines = Lines::open(path)?;
    while advance(&mut lines)? {
        let (keyword, rest) = lines.parts();
        visit(keyword, rest).map_err(|cause| lines.complain(cause))?;
    }
    Ok(())
}
