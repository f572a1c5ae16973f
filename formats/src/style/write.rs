//! Writes a style as a file that holds only what differs from a built-in one.

use toml::{Table, Value};

use super::{BUILT_IN, Style, merge};

/// Every number was an `f32`, and has as few digits as that needs.
fn shortened(value: &Value) -> Value {
    match value {
        Value::Float(number) => Value::Float((*number as f32).to_string().parse().unwrap_or(*number)),
        Value::Array(ends) => Value::Array(ends.iter().map(shortened).collect()),
        other => other.clone(),
    }
}

/// If it `extends`, the items of each list are those of `base`, in order.
fn changes(own: &Value, base: &Value, extends: bool) -> Table {
    let change = |(key, own): (&String, &Value)| {
        let changed = match own {
            _ if *own == base[key] => return None,
            Value::Table(_) => changes(own, &base[key], extends).into(),
            Value::Array(items) if key == "layers" || key == "parts" => {
                let item = |(at, item): (usize, &Value)| {
                    let inherited = base[key].get(at).filter(|_| extends);
                    let mut changed = changes(item, inherited.unwrap_or(&merge::blank(key)), extends);
                    let is_needed = inherited.is_none() || !changed.is_empty();
                    changed.insert("name".into(), item["name"].clone());
                    is_needed.then_some(Value::Table(changed))
                };
                Value::Array(items.iter().enumerate().filter_map(item).collect())
            }
            _ => shortened(own),
        };
        Some((key.clone(), changed))
    };
    own.as_table().into_iter().flatten().filter_map(change).collect()
}

impl Style {
    /// A style file that reads as this. It extends the nearest built-in style, if one has its layers.
    pub fn to_toml(&self) -> String {
        let own = self.to_value();
        let names = |style: &Self| style.layers.iter().map(|layer| layer.name.clone()).collect::<Vec<_>>();
        let extending = BUILT_IN.iter().filter_map(|(name, text)| {
            let base = Self::from_toml(text).ok().filter(|base| names(self).starts_with(&names(base)))?;
            let text = format!("extends = \"{name}\"\n{}", changes(&own, &base.to_value(), true));
            (Self::from_toml(&text).ok()? == *self).then_some(text)
        });
        extending
            .min_by_key(String::len)
            .unwrap_or_else(|| changes(&own, &Self::default().to_value(), false).to_string())
    }
}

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
