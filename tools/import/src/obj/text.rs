//! The lines of an OBJ or MTL file, however they were saved.

use std::path::Path;

use crate::{Problem, without_bom};

/// Decodes UTF-8, or UTF-16 with a byte-order mark, or else Latin-1.
fn decode(bytes: &[u8]) -> String {
    let utf16 = |body: &[u8], unit: fn([u8; 2]) -> u16| {
        String::from_utf16_lossy(&body.as_chunks().0.iter().map(|&pair| unit(pair)).collect::<Vec<_>>())
    };
    let text = match without_bom(bytes) {
        [0xFF, 0xFE, body @ ..] => utf16(body, u16::from_le_bytes),
        [0xFE, 0xFF, body @ ..] => utf16(body, u16::from_be_bytes),
        body => str::from_utf8(body).map_or_else(|_| body.iter().map(|&byte| char::from(byte)).collect(), String::from),
    };
    if text.contains('\n') { text } else { text.replace('\r', "\n") }
}

/// Calls `visit` with each statement's keyword and the rest of it. Its complaint gains the line.
pub fn for_each_statement(path: &Path, mut visit: impl FnMut(&str, &str) -> Result<(), String>) -> Result<(), Problem> {
    let text = decode(&std::fs::read(path)?);
    let mut lines = text.lines().map(str::trim).enumerate();
    while let Some((index, line)) = lines.next() {
        let mut statement = std::borrow::Cow::from(line);
        while let Some(head) = statement.strip_suffix('\\').filter(|_| !line.starts_with('#')) {
            let len = head.len();
            statement.to_mut().truncate(len);
            statement.to_mut().extend([" ", lines.next().map_or("", |(_, line)| line)]);
        }
        let (keyword, rest) = statement.split_once(char::is_whitespace).unwrap_or((&statement, ""));
        visit(keyword, rest.trim()).map_err(|cause| Problem::malformed(format!("on line {}, {cause}", index + 1)))?;
    }
    Ok(())
}

/// The words of a statement, up to a comment.
pub fn words(rest: &str) -> impl Iterator<Item = &str> {
    rest.split_ascii_whitespace().take_while(|word| !word.starts_with('#'))
}

pub fn numbers(rest: &str) -> Result<Vec<f64>, String> {
    // Old Windows programs print what is not a number as -1.#IND or 1.#QNAN.
    let number =
        |word: &str| word.parse().or_else(|_| if word.contains(".#") { Ok(f64::NAN) } else { Err(unexpected(word)) });
    words(rest).map(number).collect()
}

pub fn unexpected(word: &str) -> String {
    format!("`{}` stands where a number should", word.chars().take(24).collect::<String>().escape_debug())
}
