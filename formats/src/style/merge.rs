//! Lays the keys of a user's file over a complete style, both as TOML.

use toml::{Table, Value};

use super::{Layer, Part};

/// Whether the array at `key` is a list of named tables. Any other array is a span.
pub fn is_list(key: &str) -> bool {
    key == "layers" || key == "parts"
}

/// The name of a layer or a part, which is empty if it has none.
pub fn name_of(item: &Value) -> &str {
    item.get("name").and_then(Value::as_str).unwrap_or_default()
}

/// The index of the first layer or part that is called `name`, in any case.
pub fn index_of(items: &[Value], name: &str) -> Option<usize> {
    items.iter().position(|item| name_of(item).eq_ignore_ascii_case(name))
}

/// A new item for the list called `list`, with every key at its default.
pub fn default_item(list: &str) -> Value {
    let item = if list == "parts" { Value::try_from(Part::default()) } else { Value::try_from(Layer::default()) };
    item.expect("items are tables")
}

/// Applies `changes`, which must have passed the type check.
///
/// Tables merge key by key. A list replaces the list in `base`, unless `extends_lists` is set.
pub fn overlay(base: &mut Table, changes: Table, extends_lists: bool) {
    for (key, change) in changes {
        match (base.get_mut(&key), change) {
            (Some(Value::Table(table)), Value::Table(changes)) => overlay(table, changes, extends_lists),
            (Some(Value::Array(items)), Value::Array(changes)) if is_list(&key) => {
                if !extends_lists {
                    items.clear();
                }
                extend_list(items, changes, &key);
            }
            (_, change) => {
                base.insert(key, change);
            }
        }
    }
}

/// Each of `changes` alters the inherited item that has its name. If there is none, it becomes a new item at the end.
fn extend_list(items: &mut Vec<Value>, changes: Vec<Value>, list: &str) {
    let inherited_count = items.len();
    for change in changes {
        let name = name_of(&change);
        let inherited = if name.is_empty() { None } else { index_of(&items[..inherited_count], name) };
        let index = inherited.unwrap_or(items.len());
        if inherited.is_none() {
            items.push(default_item(list));
        }
        if let (Value::Table(item), Value::Table(change)) = (&mut items[index], change) {
            item.extend(change);
        }
    }
}
