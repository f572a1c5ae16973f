//! Lays a user's keys over a complete style, whose own keys say which names and types are valid.

use toml::{Table, Value};

use super::{Layer, Part, StyleError};

fn unknown<'a>(prefix: &str, key: &str, valid: impl Iterator<Item = &'a str>) -> StyleError {
    let nearest = valid.min_by_key(|name| strsim::damerau_levenshtein(name, key)).unwrap_or_default();
    StyleError(format!("there is no key `{prefix}{key}`; did you mean `{prefix}{nearest}`?"))
}

fn entry<'a>(table: &'a mut Table, key: &str, prefix: &str) -> Result<&'a mut Value, StyleError> {
    let error = unknown(prefix, key, table.keys().map(String::as_str));
    table.get_mut(key).ok_or(error)
}

/// Tables merge key by key. A list of layers or parts replaces the one before it.
pub fn overlay(base: &mut Table, changes: Table, prefix: &str) -> Result<(), StyleError> {
    for (key, value) in changes {
        replace(entry(base, &key, prefix)?, value, &format!("{prefix}{key}"))?;
    }
    complete_lists(base)
}

fn replace(slot: &mut Value, value: Value, key: &str) -> Result<(), StyleError> {
    *slot = match (&mut *slot, value) {
        (Value::Table(base), Value::Table(changes)) => return overlay(base, changes, &format!("{key}.")),
        (Value::Boolean(_), Value::String(word)) if word == "on" || word == "off" => Value::Boolean(word == "on"),
        (Value::Integer(_) | Value::Float(_), number @ (Value::Integer(_) | Value::Float(_))) => number,
        (slot, value) if slot.same_type(&value) => value,
        (slot, value) => {
            let wanted = match slot {
                Value::Boolean(_) => "on or off",
                Value::String(_) => "text in quotes",
                Value::Table(_) => "a table of keys",
                Value::Array(_) => "a list of tables, each under its name in [[double brackets]]",
                _ => "a number",
            };
            return Err(StyleError(format!("`{key}` cannot be {value}; make it {wanted}")));
        }
    };
    Ok(())
}

/// Gives each layer and part the keys that it leaves out.
pub fn complete_lists(style: &mut Table) -> Result<(), StyleError> {
    for (list, blank) in [("layers", Value::try_from(Layer::default())), ("parts", Value::try_from(Part::default()))] {
        let blank = blank.expect("layers and parts are tables");
        for (index, item) in style.get_mut(list).and_then(Value::as_array_mut).into_iter().flatten().enumerate() {
            let given = std::mem::replace(item, blank.clone());
            replace(item, given, &format!("{list}.{index}"))?;
        }
    }
    Ok(())
}

/// The part of this name, which is added if it is new.
fn part_named<'a>(parts: &'a mut Vec<Value>, name: &str) -> &'a mut Value {
    let index = parts.iter().position(|part| part["name"].as_str() == Some(name)).unwrap_or(parts.len());
    if index == parts.len() {
        parts.push(Value::try_from(Part { name: name.into(), ..Part::default() }).expect("a part is a table"));
    }
    &mut parts[index]
}

fn layer_named<'a>(layers: &'a mut [Value], step: &str) -> Result<&'a mut Value, StyleError> {
    let names = || layers.iter().map(|layer| layer["name"].as_str().unwrap_or_default());
    let index = names().position(|name| name == step).or(step.parse().ok().filter(|&index| index < layers.len()));
    Ok(&mut layers[index.ok_or_else(|| unknown("layers.", step, names()))?])
}

/// Applies `KEY=VALUE`. A layer goes by its name or its number, and text needs no quotes.
pub fn assign(style: &mut Table, setting: &str) -> Result<(), StyleError> {
    let (key, text) = setting.split_once('=').ok_or_else(|| StyleError("it has no value; write KEY=VALUE".into()))?;
    let (key, text) = (key.trim(), text.trim());
    // The names of parts come from the user's model, and often hold dots.
    let mut steps = match key.strip_prefix("parts.").and_then(|rest| rest.rsplit_once('.')) {
        Some((name, last)) => vec!["parts", name, last].into_iter(),
        None => key.split('.').collect::<Vec<_>>().into_iter(),
    };
    let first = steps.next().unwrap_or_default();
    let (mut slot, mut prefix) = (entry(style, first, "")?, format!("{first}."));
    for step in steps {
        slot = match slot {
            Value::Table(table) => entry(table, step, &prefix)?,
            Value::Array(items) => match first {
                "parts" => part_named(items, step),
                _ => layer_named(items, step)?,
            },
            _ => return Err(StyleError(format!("there is no key `{key}`; leave out `.{step}`"))),
        };
        prefix += &format!("{step}.");
    }
    let value = match slot {
        Value::String(_) => Value::String(text.trim_matches('"').into()),
        _ => text.parse().map(Value::Float).or_else(|_| text.parse()).unwrap_or_else(|_| Value::String(text.into())),
    };
    replace(slot, value, key)?;
    complete_lists(style)
}
