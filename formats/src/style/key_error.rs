//! A mistake at one key of a style, and the line of a file that holds that key.

use toml::de::{DeTable, DeValue};

use super::schema::{HasKind, Key};
use super::{Layer, StyleError, spelling};
use crate::toml_text::line_at;

/// A message lists the valid names only if there are at most this many.
const LISTED_NAMES_MAX: usize = 12;

pub struct KeyError {
    /// The names and list indices that lead from the top of the style to the key.
    pub path: Vec<String>,
    pub message: String,
}

impl KeyError {
    /// The table at `table_path` has no key called `name`. It has the keys in `valid_names`.
    pub fn unknown<'a>(table_path: &[String], name: &str, valid_names: impl IntoIterator<Item = &'a str>) -> Self {
        let prefix: String = table_path.iter().map(|step| format!("{step}.")).collect();
        let valid_names: Vec<&str> = valid_names.into_iter().collect();
        let nearest = spelling::nearest(name, valid_names.iter().copied());
        let remedy = if name == "extends" {
            "put it on the file's first line".into()
        } else if table_path.is_empty() && matches!(name, "size" | "stroke" | "strokes") {
            "`brush` is the size of all strokes".into()
        } else if spelling::is_close(name, nearest) {
            format!("did you mean `{prefix}{nearest}`?")
        } else if Layer::KIND.keys().iter().any(|key| key.name == name) {
            "it belongs under [[layers]]".into()
        } else if valid_names.is_empty() {
            "the style has none".into()
        } else if valid_names.len() <= LISTED_NAMES_MAX {
            format!("choose from {}", valid_names.join(", "))
        } else {
            format!("the nearest is `{prefix}{nearest}`")
        };
        Self { path: child_path(table_path, name), message: format!("there is no key `{prefix}{name}`; {remedy}") }
    }

    /// The error for a caller, which starts with the key's line in the style file `text`.
    pub fn in_file(self, text: &str) -> StyleError {
        StyleError::invalid(self.message).on_line(line_of_key(text, &self.path))
    }
}

pub fn child_path(path: &[String], step: &str) -> Vec<String> {
    let mut child = path.to_vec();
    child.push(step.to_owned());
    child
}

/// Finds the key called `name` among the `keys` of the table at `table_path`.
pub fn find_key(keys: &'static [Key], name: &str, table_path: &[String]) -> Result<&'static Key, KeyError> {
    let found = keys.iter().find(|key| key.name == name);
    found.ok_or_else(|| KeyError::unknown(table_path, name, keys.iter().map(|key| key.name)))
}

/// The line of `text` that sets the key at `path`. If no line does, the line of the innermost table around that key.
pub fn line_of_key(text: &str, path: &[String]) -> Option<usize> {
    let root = DeValue::Table(DeTable::parse(text).ok()?.into_inner());
    let mut value = &root;
    let mut line = None;
    for step in path {
        let Some((offset, child)) = find_child(value, step) else { break };
        line = Some(line_at(text, offset));
        value = child;
    }
    line
}

/// The entry of a table or the item of a list that `step` names, with the offset in the text at which it starts.
fn find_child<'a, 'text>(value: &'a DeValue<'text>, step: &str) -> Option<(usize, &'a DeValue<'text>)> {
    match value {
        DeValue::Table(table) => {
            let (key, child) = table.iter().find(|(key, _)| key.get_ref() == step)?;
            Some((key.span().start, child.get_ref()))
        }
        DeValue::Array(items) => {
            let index: usize = step.parse().ok()?;
            let item = items.get(index)?;
            Some((item.span().start, item.get_ref()))
        }
        _ => None,
    }
}
