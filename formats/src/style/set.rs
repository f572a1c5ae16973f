//! Changes a style by settings, which are texts of the form `KEY=VALUE`.

use toml::Value;

use super::key_error::{KeyError, child_path, find_key};
use super::schema::{HasKind, Key, Kind};
use super::type_check::check_value;
use super::{Style, StyleError, merge};

impl Style {
    /// Changes values, each given as `KEY=VALUE`, such as `light.azimuth=30` or `layers.base.width=2`. After an error,
    /// the style is as it was.
    pub fn set<'a>(&mut self, settings: impl IntoIterator<Item = &'a str>) -> Result<(), StyleError> {
        let mut style = self.clone();
        for setting in settings {
            style = style.with_setting(setting)?;
        }
        // Only the result need be valid: a layer's `mark` and its `image`, for one, take a setting each.
        style.validate()?;
        *self = style;
        Ok(())
    }

    fn with_setting(&self, setting: &str) -> Result<Self, StyleError> {
        let error = |message: &str| StyleError::invalid(format!("{setting}: {message}"));
        let (key, value_text) = setting.split_once('=').ok_or_else(|| error("it has no value; write KEY=VALUE"))?;
        let steps: Vec<&str> = key.trim().split('.').collect();
        let mut table = self.to_value();
        assign(&mut table, Self::KIND.keys(), &[], &steps, value_text.trim()).map_err(|cause| error(&cause.message))?;
        Self::from_complete_table(table)
    }
}

/// Sets the value that `steps` lead to from `table`. The table is at `table_path`, and has a value for each of `keys`.
fn assign(
    table: &mut Value,
    keys: &'static [Key],
    table_path: &[String],
    steps: &[&str],
    value_text: &str,
) -> Result<(), KeyError> {
    let key = find_key(keys, steps[0], table_path)?;
    let path = child_path(table_path, key.name);
    let further_steps = &steps[1..];
    match (key.kind, further_steps, &mut table[key.name]) {
        (Kind::Table(keys), [_, ..], inner) => assign(inner, keys, &path, further_steps, value_text),
        (Kind::List(keys), [name_steps @ .., item_key], Value::Array(items)) if !name_steps.is_empty() => {
            // A part's name comes from the user's model, and often holds dots.
            let name = name_steps.join(".");
            let item = find_or_add_item(items, key.name, &name)?;
            assign(item, keys, &child_path(&path, &name), &[item_key], value_text)
        }
        (Kind::List(_), ..) => {
            let message = format!("it needs a name and a key; write {}.NAME.KEY=VALUE", key.name);
            Err(KeyError { path, message })
        }
        (kind, [], value) => {
            *value = parse_value(value_text, kind);
            check_value(value, key, &path)
        }
        _ => {
            let message = format!("`{}` has no keys; leave out `.{}`", path.join("."), further_steps.join("."));
            Err(KeyError { path, message })
        }
    }
}

/// Finds a layer by its name or its index, or a part by its name. Naming a part that is not there adds it.
fn find_or_add_item<'a>(items: &'a mut Vec<Value>, list: &str, name: &str) -> Result<&'a mut Value, KeyError> {
    if let Some(index) = merge::index_of(items, name) {
        return Ok(&mut items[index]);
    }
    if list == "parts" {
        let mut part = merge::default_item(list);
        part["name"] = name.into();
        return Ok(items.push_mut(part));
    }
    match name.parse::<usize>() {
        Ok(index) if index < items.len() => Ok(&mut items[index]),
        _ => Err(KeyError::unknown(&[list.to_owned()], name, items.iter().map(merge::name_of))),
    }
}

/// Unlike TOML, a setting needs no quotes around text, and no brackets around a span. What does not parse as its `kind`
/// stays text, so that the type check can quote it.
fn parse_value(text: &str, kind: Kind) -> Value {
    match kind {
        Kind::Number => parse_number(text),
        Kind::Span => Value::Array(text.trim_matches(['[', ']']).split(',').map(parse_number).collect()),
        Kind::Switch => text.parse().map_or_else(|_| text.into(), Value::Boolean),
        _ => text.trim_matches('"').into(),
    }
}

fn parse_number(text: &str) -> Value {
    text.trim().parse().map_or_else(|_| text.into(), Value::Float)
}
