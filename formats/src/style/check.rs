//! Checks a user's values against the keys, and says what is wrong and where.

use toml::de::{DeTable, DeValue};
use toml::{Table, Value};

use super::keys::{Key, Keyed, Kind};
use super::{Color, Layer};
use crate::text::line_at;

/// A mistake, at the keys and list numbers that lead to it.
pub struct Fault {
    pub path: Vec<String>,
    pub message: String,
}

pub fn nearest<'a>(given: &str, valid: impl IntoIterator<Item = &'a str>) -> &'a str {
    let given = given.to_lowercase();
    let gap = |name: &&str| (!(name.starts_with(&given) && given.len() > 2), strsim::damerau_levenshtein(name, &given));
    valid.into_iter().min_by_key(gap).unwrap_or_default()
}

/// Whether one could be a slip for the other.
pub fn is_close(given: &str, valid: &str) -> bool {
    valid.starts_with(given) || 2 * strsim::damerau_levenshtein(valid, &given.to_lowercase()) <= given.len()
}

impl Fault {
    pub fn unknown<'a>(path: &[String], name: &str, valid: impl IntoIterator<Item = &'a str>) -> Self {
        let (prefix, valid): (String, Vec<&str>) =
            (path.iter().map(|step| format!("{step}.")).collect(), valid.into_iter().collect());
        let likely = nearest(name, valid.iter().copied());
        let remedy = match name {
            "extends" => "put it on the file's first line".into(),
            "size" | "stroke" | "strokes" if path.is_empty() => "`brush` is the size of all strokes".into(),
            _ if is_close(name, likely) => format!("did you mean `{prefix}{likely}`?"),
            _ if Layer::KIND.keys().iter().any(|key| key.name == name) => "it belongs under [[layers]]".into(),
            _ if valid.is_empty() => "the style has none".into(),
            _ if valid.len() <= 12 => format!("choose from {}", valid.join(", ")),
            _ => format!("the nearest is `{prefix}{likely}`"),
        };
        let message = format!("there is no key `{prefix}{name}`; {remedy}");
        Self { path: [path, &[name.to_owned()]].concat(), message }
    }

    /// The line of `text` that it is on, or that of the nearest table around it.
    pub fn line_in(&self, text: &str) -> Option<usize> {
        let (root, mut start) = (DeValue::Table(DeTable::parse(text).ok()?.into_inner()), None);
        let mut value = &root;
        for step in &self.path {
            let inner = match value {
                DeValue::Table(table) => {
                    table.iter().find(|(key, _)| key.get_ref() == step).map(|(key, inner)| (key.span(), inner))
                }
                DeValue::Array(items) => {
                    step.parse().ok().and_then(|at: usize| items.get(at)).map(|item| (item.span(), item))
                }
                _ => None,
            };
            let Some((span, inner)) = inner else { break };
            (start, value) = (Some(span.start), inner.get_ref());
        }
        start.map(|start| line_at(text, start))
    }
}

pub fn key_named(keys: &'static [Key], name: &str, path: &[String]) -> Result<&'static Key, Fault> {
    keys.iter().find(|key| key.name == name).ok_or_else(|| Fault::unknown(path, name, keys.iter().map(|key| key.name)))
}

pub fn table(table: &mut Table, keys: &'static [Key], path: &[String]) -> Result<(), Fault> {
    table.iter_mut().try_for_each(|(name, own)| {
        value(own, key_named(keys, name, path)?, &[path, std::slice::from_ref(name)].concat())
    })
}

/// Also turns `on` and `off` into booleans.
pub fn value(value: &mut Value, key: &Key, path: &[String]) -> Result<(), Fault> {
    let (low, high) = key.range;
    let is_number = |value: &Value| {
        let number = value.as_float().or(value.as_integer().map(|whole| whole as f64));
        number.is_some_and(|number| (low..=high).contains(&(number as f32)))
    };
    let is_color = |text: &str| text.parse::<Color>().is_ok();
    match (key.kind, &mut *value) {
        (Kind::Table(keys), Value::Table(inner)) => return table(inner, keys, path),
        (Kind::List(keys), Value::Array(items)) if items.iter().all(Value::is_table) => {
            let mut items = items.iter_mut().filter_map(Value::as_table_mut).enumerate();
            return items.try_for_each(|(number, item)| table(item, keys, &[path, &[number.to_string()]].concat()));
        }
        (Kind::Switch, Value::String(word)) if word == "on" || word == "off" => *value = Value::Boolean(word == "on"),
        (Kind::Switch, Value::Boolean(_)) | (Kind::Text, Value::String(_)) => {}
        (Kind::Number, number) if is_number(number) => {}
        (Kind::Span, Value::Array(ends)) if ends.len() == 2 && ends.iter().all(is_number) => {}
        (Kind::Color | Kind::WordOrColor(_), Value::String(text)) if is_color(text) => {}
        (Kind::Word(words) | Kind::WordOrColor(words), Value::String(text))
            if words.iter().any(|(word, _)| word == text) => {}
        (kind, value) => {
            let likely = |words: &[(&str, &str)]| {
                nearest(value.as_str().unwrap_or_default(), words.iter().map(|(word, _)| *word)).to_owned()
            };
            let remedy = match kind {
                Kind::Switch => "make it true or false".into(),
                Kind::Number => format!("make it a number from {low} to {high}"),
                Kind::Span => format!("make it two numbers from {low} to {high}, such as [{low}, {high}]"),
                Kind::Text => "put it in quotes".into(),
                Kind::Color => "write a colour as \"#rrggbb\"".into(),
                Kind::Word(words) => format!("did you mean \"{}\"?", likely(words)),
                Kind::WordOrColor(words) => format!("did you mean \"{}\", or a colour as \"#rrggbb\"?", likely(words)),
                Kind::Table(keys) => format!("it is a table of keys, such as `{}.{}`", key.name, keys[0].name),
                Kind::List(_) => format!("start each one with [[{}]]", key.name),
            };
            let shown = if value.is_table() { "a table".into() } else { value.to_string() };
            return Err(Fault {
                path: path.to_vec(),
                message: format!("`{}` cannot be {shown}; {remedy}", path.join(".")),
            });
        }
    }
    Ok(())
}
