//! Lists a style's keys with their values, so that a panel can show a control for each.

use toml::Value;

use super::schema::{HasKind, Key, Kind, Words};
use super::{Color, Style, merge};

/// One key of a style, with its value and all that a control for it needs.
#[derive(Clone, Debug)]
pub struct Knob {
    /// The path of the table that holds the key, such as `light` or `layers.base`. It is empty at the top of the style.
    pub table: String,
    /// The key's name within that table.
    pub name: &'static str,
    /// What the key does, for a tooltip.
    pub meaning: &'static str,
    /// The least and the greatest value of a number, or of each end of a span.
    pub range: (f32, f32),
    /// The key's value.
    pub setting: Setting,
}

/// The value of a [`Knob`].
#[derive(Clone, Debug, PartialEq)]
pub enum Setting {
    /// On or off.
    Switch(bool),
    /// A number in the knob's range.
    Number(f32),
    /// Two numbers in the knob's range.
    Span([f32; 2]),
    /// A name, or a file.
    Text(String),
    /// A colour.
    Color(Color),
    /// The chosen word or colour, the words on offer with their meanings, and whether a colour is allowed too.
    Word(String, Words, bool),
}

impl Knob {
    /// The whole key, as [`Style::set`] takes it.
    pub fn key(&self) -> String {
        join_path(&self.table, self.name)
    }

    /// The value, as [`Style::set`] takes it.
    pub fn text(&self) -> String {
        match &self.setting {
            Setting::Switch(is_on) => is_on.to_string(),
            Setting::Number(number) => number.to_string(),
            Setting::Span([low, high]) => format!("[{low}, {high}]"),
            Setting::Color(color) => (*color).into(),
            Setting::Text(text) | Setting::Word(text, ..) => text.clone(),
        }
    }
}

impl Style {
    /// Every key, in the order of `docs/style-keys.md`.
    #[doc(hidden)]
    pub fn knobs(&self) -> Vec<Knob> {
        let mut knobs = Vec::new();
        collect_knobs(Self::KIND.keys(), &self.to_value(), "", &mut knobs);
        knobs
    }
}

fn join_path(table_path: &str, name: &str) -> String {
    if table_path.is_empty() { name.into() } else { format!("{table_path}.{name}") }
}

/// Adds a knob for each value within `table`, at any depth.
fn collect_knobs(keys: &'static [Key], table: &Value, table_path: &str, knobs: &mut Vec<Knob>) {
    let number = |value: &Value| value.as_float().unwrap_or_default() as f32;
    for key in keys {
        let value = &table[key.name];
        let text = value.as_str().unwrap_or_default();
        let setting = match key.kind {
            Kind::Table(keys) => {
                collect_knobs(keys, value, &join_path(table_path, key.name), knobs);
                continue;
            }
            Kind::List(keys) => {
                let list_path = join_path(table_path, key.name);
                let items: &[Value] = value.as_array().map_or(&[], Vec::as_slice);
                for (index, item) in items.iter().enumerate() {
                    collect_knobs(keys, item, &join_path(&list_path, &name_or_index(items, index)), knobs);
                }
                continue;
            }
            Kind::Switch => Setting::Switch(value.as_bool() == Some(true)),
            Kind::Number => Setting::Number(number(value)),
            Kind::Span => Setting::Span([number(&value[0]), number(&value[1])]),
            Kind::Text => Setting::Text(text.into()),
            Kind::Color => Setting::Color(text.parse().unwrap_or(Color([0; 3]))),
            Kind::Word(words) => Setting::Word(text.into(), words, false),
            Kind::WordOrColor(words) => Setting::Word(text.into(), words, true),
        };
        let meaning = key.meaning.trim();
        knobs.push(Knob { table: table_path.into(), name: key.name, meaning, range: key.range, setting });
    }
}

/// The name of the item at `index`, if a setting with that name would reach the item. Otherwise, the index.
fn name_or_index(items: &[Value], index: usize) -> String {
    let name = merge::name_of(&items[index]);
    let is_first_with_name = merge::index_of(items, name) == Some(index);
    if !name.is_empty() && !name.contains('=') && is_first_with_name { name.into() } else { index.to_string() }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_knobs_of_one_style_turn_another_into_it() {
        let file = "extends = 'oil'\nlight.key = '#123456'\n[[layers]]\nname = 'form'\ntone = [0.1, 0.7]";
        let wanted = Style::from_toml(file).unwrap();
        let settings: Vec<_> = wanted.knobs().iter().map(|knob| format!("{}={}", knob.key(), knob.text())).collect();
        let mut style = Style::default();
        assert_ne!(style, wanted);
        style.set(settings.iter().map(String::as_str)).unwrap();
        assert_eq!(style, wanted);
    }
}
