//! Writes a style as a file that holds only what differs from a built-in style.

use toml::{Table, Value};

use super::{BUILT_IN, Style, merge};

impl Style {
    /// A style file that reads back as this style. If any built-in styles have this style's first layers, the file
    /// extends the one that makes it shortest.
    pub fn to_toml(&self) -> String {
        let extending = BUILT_IN.iter().filter_map(|(name, text)| self.to_toml_extending(name, text));
        match extending.min_by_key(String::len) {
            Some(shortest) => shortest,
            None => diff_table(&self.to_value(), &Self::default().to_value(), false).to_string(),
        }
    }

    /// Returns `None` if no file that extends that built-in style can give this one.
    fn to_toml_extending(&self, base_name: &str, base_text: &str) -> Option<String> {
        let base = Self::from_toml(base_text).ok()?;
        if !self.layer_names().starts_with(&base.layer_names()) {
            return None;
        }
        let changes = diff_table(&self.to_value(), &base.to_value(), true);
        let text = format!("extends = \"{base_name}\"\n{changes}");
        // Layers are matched by name on reading, which goes wrong if two share a name.
        let read_back = Self::from_toml(&text).ok()?;
        (read_back == *self).then_some(text)
    }

    fn layer_names(&self) -> Vec<&str> {
        self.layers.iter().map(|layer| layer.name.as_str()).collect()
    }
}

/// The changes that [`merge::overlay`] needs to turn `base` into `table`. With `extends_lists`, each list of `table`
/// must start with the items of that list in `base`.
fn diff_table(table: &Value, base: &Value, extends_lists: bool) -> Table {
    let mut changes = Table::new();
    for (key, value) in table.as_table().into_iter().flatten() {
        let base_value = &base[key];
        if value == base_value {
            continue;
        }
        let change = match value {
            Value::Table(_) => Value::Table(diff_table(value, base_value, extends_lists)),
            Value::Array(items) if merge::is_list(key) => {
                let inherited = base_value.as_array().filter(|_| extends_lists);
                Value::Array(diff_list(key, items, inherited.map_or(&[], Vec::as_slice)))
            }
            _ => with_f32_digits(value),
        };
        changes.insert(key.clone(), change);
    }
    changes
}

/// One table for each item that is new or differs from the `inherited` item at its index.
fn diff_list(list: &str, items: &[Value], inherited: &[Value]) -> Vec<Value> {
    let default_item = merge::default_item(list);
    let mut changed_items = Vec::new();
    for (index, item) in items.iter().enumerate() {
        let inherited_item = inherited.get(index);
        let mut changes = diff_table(item, inherited_item.unwrap_or(&default_item), false);
        if inherited_item.is_none() || !changes.is_empty() {
            changes.insert("name".into(), item["name"].clone());
            changed_items.push(Value::Table(changes));
        }
    }
    changed_items
}

/// TOML's numbers are `f64`, in which the `f32` 0.1 prints as 0.10000000149. This keeps only the digits that an `f32`
/// needs.
fn with_f32_digits(value: &Value) -> Value {
    match value {
        Value::Float(number) => {
            let digits = (*number as f32).to_string();
            Value::Float(digits.parse().unwrap_or(*number))
        }
        Value::Array(ends) => Value::Array(ends.iter().map(with_f32_digits).collect()),
        other => other.clone(),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_written_style_reads_back_the_same() {
        for (name, text) in BUILT_IN {
            let mut style = Style::from_toml(text).unwrap();
            assert_eq!(style.to_toml().trim(), format!("extends = \"{name}\""));
            for setting in ["layers.0.width=0.42", "layers.0.name=", "pam.file=a \"b.pam", "parts.a.b.flow=2"] {
                style.set([setting]).unwrap();
                assert_eq!(Style::from_toml(&style.to_toml()).unwrap(), style, "{name} {setting}");
            }
        }
    }
}
