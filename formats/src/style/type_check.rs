//! Checks that a user's TOML has only known keys, each with a value of the right kind and in range.
//!
//! Serde would refuse most of the same mistakes, but with no remedy, and it knows no ranges.

use toml::{Table, Value};

use super::key_error::{KeyError, child_path, find_key};
use super::schema::{Key, Kind, Words};
use super::{Color, spelling};

/// Checks each entry of the `table` at `path` by [`check_value`].
pub fn check_table(table: &mut Table, keys: &'static [Key], path: &[String]) -> Result<(), KeyError> {
    for (name, value) in table {
        let key = find_key(keys, name, path)?;
        check_value(value, key, &child_path(path, name))?;
    }
    Ok(())
}

/// Checks the `value` of the `key` at `path`, and turns a switch's `"on"` or `"off"` into a boolean.
pub fn check_value(value: &mut Value, key: &Key, path: &[String]) -> Result<(), KeyError> {
    match (key.kind, &mut *value) {
        (Kind::Table(keys), Value::Table(table)) => check_table(table, keys, path),
        (Kind::List(keys), Value::Array(items)) if items.iter().all(Value::is_table) => {
            for (index, item) in items.iter_mut().filter_map(Value::as_table_mut).enumerate() {
                check_table(item, keys, &child_path(path, &index.to_string()))?;
            }
            Ok(())
        }
        (Kind::Switch, Value::String(word)) if word == "on" || word == "off" => {
            *value = Value::Boolean(word == "on");
            Ok(())
        }
        (_, leaf) if is_valid_leaf(leaf, key) => Ok(()),
        (_, wrong) => {
            let shown = if wrong.is_table() { "a table".into() } else { wrong.to_string() };
            let message = format!("`{}` cannot be {shown}; {}", path.join("."), remedy(wrong, key));
            Err(KeyError { path: path.to_vec(), message })
        }
    }
}

fn is_valid_leaf(value: &Value, key: &Key) -> bool {
    let is_color = |text: &str| text.parse::<Color>().is_ok();
    let is_among = |text: &str, words: Words| words.iter().any(|(word, _)| *word == text);
    match (key.kind, value) {
        (Kind::Switch, Value::Boolean(_)) | (Kind::Text, Value::String(_)) => true,
        (Kind::Number, number) => is_number_in_range(number, key),
        (Kind::Span, Value::Array(ends)) => ends.len() == 2 && ends.iter().all(|end| is_number_in_range(end, key)),
        (Kind::Color, Value::String(text)) => is_color(text),
        (Kind::Word(words), Value::String(text)) => is_among(text, words),
        (Kind::WordOrColor(words), Value::String(text)) => is_color(text) || is_among(text, words),
        _ => false,
    }
}

fn is_number_in_range(value: &Value, key: &Key) -> bool {
    let number = match *value {
        Value::Float(number) => number,
        Value::Integer(number) => number as f64,
        _ => return false,
    };
    let (low, high) = key.range;
    (low..=high).contains(&(number as f32))
}

/// What to write in place of a `wrong` value.
fn remedy(wrong: &Value, key: &Key) -> String {
    let (low, high) = key.range;
    let given = wrong.as_str().unwrap_or_default();
    let nearest = |words: Words| spelling::nearest(given, words.iter().map(|(word, _)| *word));
    match key.kind {
        Kind::Switch => "make it true or false".into(),
        Kind::Number => format!("make it a number from {low} to {high}"),
        Kind::Span => format!("make it two numbers from {low} to {high}, such as [{low}, {high}]"),
        Kind::Text => "put it in quotes".into(),
        Kind::Color => "write a colour as \"#rrggbb\"".into(),
        Kind::Word(words) => format!("did you mean \"{}\"?", nearest(words)),
        Kind::WordOrColor(words) => format!("did you mean \"{}\", or a colour as \"#rrggbb\"?", nearest(words)),
        Kind::Table(keys) => format!("it is a table of keys, such as `{}.{}`", key.name, keys[0].name),
        Kind::List(_) => format!("start each one with [[{}]]", key.name),
    }
}
