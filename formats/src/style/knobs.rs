//! A style's keys with their values, for a panel to show.

use toml::Value;

use super::keys::{Key, Keyed, Kind, Words};
use super::{Color, Style, merge};

/// One key of a style.
#[derive(Clone, Debug)]
pub struct Knob {
    /// What leads to it, such as `light` or `layers.base`. It is empty at the top.
    pub table: String,
    /// Its own name.
    pub name: &'static str,
    /// What it does.
    pub meaning: &'static str,
    /// The least and the most of a number.
    pub range: (f32, f32),
    /// Its value.
    pub setting: Setting,
}

/// The value of a key.
#[derive(Clone, Debug, PartialEq)]
#[allow(missing_docs)]
pub enum Setting {
    Switch(bool),
    Number(f32),
    Span([f32; 2]),
    Text(String),
    Color(Color),
    /// The word or the colour, the words with their meanings, and whether a colour is allowed.
    Word(String, Words, bool),
}

impl Knob {
    /// Its key, as [`Style::set`] takes it.
    pub fn key(&self) -> String {
        if self.table.is_empty() { self.name.into() } else { format!("{}.{}", self.table, self.name) }
    }

    /// Its value, in the same way.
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

fn gather(keys: &'static [Key], values: &Value, table: &str, knobs: &mut Vec<Knob>) {
    let number = |value: &Value| value.as_float().unwrap_or_default() as f32;
    for key in keys {
        let (value, path) = (&values[key.name], format!("{table}.{}", key.name).trim_start_matches('.').to_owned());
        let text = value.as_str().unwrap_or_default().to_owned();
        let setting = match key.kind {
            Kind::Table(keys) => {
                gather(keys, value, &path, knobs);
                continue;
            }
            Kind::List(keys) => {
                let items = value.as_array().map_or(&[][..], Vec::as_slice);
                for (at, item) in items.iter().enumerate() {
                    let name = merge::name_of(item);
                    let is_first = items.iter().position(|own| merge::name_of(own).eq_ignore_ascii_case(name));
                    let is_usable = !name.is_empty() && !name.contains('=') && is_first == Some(at);
                    let name = if is_usable { name.to_owned() } else { at.to_string() };
                    gather(keys, item, &format!("{path}.{name}"), knobs);
                }
                continue;
            }
            Kind::Switch => Setting::Switch(value.as_bool() == Some(true)),
            Kind::Number => Setting::Number(number(value)),
            Kind::Span => Setting::Span([0, 1].map(|end| number(&value[end]))),
            Kind::Text => Setting::Text(text),
            Kind::Color => Setting::Color(text.parse().unwrap_or(Color([0; 3]))),
            Kind::Word(words) => Setting::Word(text, words, false),
            Kind::WordOrColor(words) => Setting::Word(text, words, true),
        };
        let (name, meaning) = (key.name, key.meaning.trim());
        knobs.push(Knob { table: table.into(), name, meaning, range: key.range, setting });
    }
}

impl Style {
    /// Every key, in the order of the reference.
    #[doc(hidden)]
    pub fn knobs(&self) -> Vec<Knob> {
        let mut knobs = Vec::new();
        gather(Self::KIND.keys(), &self.to_value(), "", &mut knobs);
        knobs
    }
}

#[test]
fn the_knobs_of_one_style_turn_another_into_it() {
    let wanted =
        Style::from_toml("extends = 'oil'\nlight.key = '#123456'\n[[layers]]\nname = 'form'\ntone = [0.1, 0.7]");
    let (wanted, mut style) = (wanted.unwrap(), Style::default());
    let settings: Vec<_> = wanted.knobs().iter().map(|knob| format!("{}={}", knob.key(), knob.text())).collect();
    assert_ne!(style, wanted);
    style.set(settings.iter().map(String::as_str)).unwrap();
    assert_eq!(style, wanted);
}
