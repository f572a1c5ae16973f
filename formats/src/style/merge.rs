//! Lays a user's keys over a complete style.

use toml::{Table, Value};

use super::check::{self, Fault};
use super::keys::{Key, Kind};
use super::{Layer, Part};

pub fn name_of(item: &Value) -> &str {
    item.get("name").and_then(Value::as_str).unwrap_or_default()
}

/// A new item for the list of this name, with every key at its default.
pub fn blank(list: &str) -> Value {
    if list == "parts" { Value::try_from(Part::default()) } else { Value::try_from(Layer::default()) }
        .expect("items are tables")
}

/// `changes` have been checked. Tables merge key by key. A list replaces the one before it, unless it
/// `extends` that: then an item changes the one of its name, or else comes last.
pub fn overlay(base: &mut Table, changes: Table, extends: bool) {
    for (key, change) in changes {
        match (base.get_mut(&key), change) {
            (Some(Value::Table(base)), Value::Table(changes)) => overlay(base, changes, extends),
            (Some(Value::Array(items)), Value::Array(changes)) if key == "layers" || key == "parts" => {
                items.retain(|_| extends);
                let inherited = items.len();
                for change in changes {
                    let is_same = |item: &Value| {
                        !name_of(item).is_empty() && name_of(item).eq_ignore_ascii_case(name_of(&change))
                    };
                    let at = items[..inherited].iter().position(is_same).unwrap_or(items.len());
                    items.extend((at == items.len()).then(|| blank(&key)));
                    if let (Value::Table(item), Value::Table(change)) = (&mut items[at], change) {
                        item.extend(change);
                    }
                }
            }
            (_, change) => _ = base.insert(key, change),
        }
    }
}

/// A part is added if it is new. A layer goes by its name or its number.
fn item_named<'a>(items: &'a mut Vec<Value>, list: &str, name: &str) -> Result<&'a mut Value, Fault> {
    let at = match items.iter().position(|item| name_of(item).eq_ignore_ascii_case(name)) {
        Some(at) => at,
        None if list == "parts" => {
            items.push(blank(list));
            let last = items.len() - 1;
            items[last]["name"] = name.into();
            last
        }
        None => {
            let number = name.parse().ok().filter(|&number| number < items.len());
            number.ok_or_else(|| Fault::unknown(&[list.to_owned()], name, items.iter().map(name_of)))?
        }
    };
    Ok(&mut items[at])
}

/// Text needs no quotes, and a span no brackets.
fn parsed(text: &str, kind: Kind) -> Value {
    let number = |text: &str| text.trim().parse().map_or_else(|_| text.into(), Value::Float);
    match kind {
        Kind::Number => number(text),
        Kind::Span => Value::Array(text.trim_matches(['[', ']']).split(',').map(number).collect()),
        Kind::Switch => text.parse().map_or_else(|_| text.into(), Value::Boolean),
        _ => text.trim_matches('"').into(),
    }
}

/// Sets the value at `steps`, which lead from a complete `table` with these `keys`.
pub fn assign(
    table: &mut Value,
    keys: &'static [Key],
    steps: &[&str],
    text: &str,
    path: &[String],
) -> Result<(), Fault> {
    let key = check::key_named(keys, steps[0], path)?;
    let (slot, mut path) = (&mut table[key.name], [path, &[key.name.to_owned()]].concat());
    let fault = |message| Err(Fault { path: Vec::new(), message });
    match (key.kind, &steps[1..], slot) {
        (Kind::Table(keys), steps @ [_, ..], slot) => assign(slot, keys, steps, text, &path),
        // Names come from the user's model, and often hold dots.
        (Kind::List(keys), [name @ .., last], Value::Array(items)) if !name.is_empty() => {
            path.push(name.join("."));
            assign(item_named(items, key.name, &name.join("."))?, keys, &[last], text, &path)
        }
        (Kind::List(_), ..) => fault(format!("it needs a name and a key; write {}.NAME.KEY=VALUE", key.name)),
        (kind, [], slot) => {
            *slot = parsed(text, kind);
            check::value(slot, key, &path)
        }
        (_, rest, _) => fault(format!("`{}` has no keys; leave out `.{}`", path.join("."), rest.join("."))),
    }
}
