//! Checks that `docs/style-keys.md` says what the schema does. Run this test with `IMPASTO_UPDATE=1` to write the page.

use serde::Serialize;
use toml::Value;

use super::schema::{HasKind, Key, Kind};
use super::{Layer, Part, Style};

const INTRODUCTION: &str = "# Style keys

[Styles](styles.md) says how to use these, and in what units. Defaults are those of `oil`, or of a new layer or part.
This page is made from the code, by `IMPASTO_UPDATE=1 ./dev test reference`.
";

fn format_default(value: &Value) -> String {
    match value {
        Value::Float(number) => (*number as f32).to_string(),
        Value::Array(ends) => format!("[{}]", ends.iter().map(format_default).collect::<Vec<_>>().join(", ")),
        Value::Boolean(is_on) => is_on.to_string(),
        Value::String(text) if text.is_empty() => String::new(),
        other => format!("`{other}`"),
    }
}

/// Adds a row for each of `keys`, and for each key and word within them. `prefix` is the path of their table.
fn push_rows(page: &mut String, keys: &[Key], defaults: &Value, prefix: &str) {
    for key in keys {
        let (low, high) = key.range;
        let name = format!("{prefix}{}", key.name);
        let meaning = key.meaning.trim();
        let default = &defaults[key.name];
        let values = match key.kind {
            Kind::Table(keys) => {
                *page += &format!("| `{name}` | | | {meaning} |\n");
                push_rows(page, keys, default, &format!("{name}."));
                continue;
            }
            // Layers and parts have sections of their own.
            Kind::List(_) => continue,
            Kind::Switch => "true, false".into(),
            Kind::Number => format!("{low} to {high}"),
            Kind::Span => format!("two of {low} to {high}"),
            Kind::Text => "text".into(),
            Kind::Color => "colour".into(),
            Kind::Word(_) => "a word below".into(),
            Kind::WordOrColor(_) => "a word below, or a colour".into(),
        };
        *page += &format!("| `{name}` | {} | {values} | {meaning} |\n", format_default(default));
        if let Kind::Word(words) | Kind::WordOrColor(words) = key.kind {
            for (word, meaning) in words {
                *page += &format!("| | | `\"{word}\"` | {} |\n", meaning.trim());
            }
        }
    }
}

fn push_section<T: HasKind + Default + Serialize>(page: &mut String, title: &str) {
    *page += &format!("\n## {title}\n\n| Key | Default | Values | Meaning |\n|---|---|---|---|\n");
    let defaults = Value::try_from(T::default()).unwrap();
    push_rows(page, T::KIND.keys(), &defaults, "");
}

#[test]
fn the_reference_is_what_the_code_says() {
    let mut page = INTRODUCTION.to_owned();
    push_section::<Style>(&mut page, "The whole picture");
    push_section::<Layer>(&mut page, "Each of `[[layers]]`");
    push_section::<Part>(&mut page, "Each of `[[parts]]`");

    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/style-keys.md");
    if std::env::var_os("IMPASTO_UPDATE").is_some() {
        std::fs::write(path, &page).unwrap();
    }
    let stored = std::fs::read_to_string(path).unwrap().replace('\r', "");
    assert!(stored == page, "run with IMPASTO_UPDATE=1");
}
