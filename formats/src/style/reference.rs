//! Holds `docs/style-keys.md` to the keys. To write it afresh, run this test with `IMPASTO_UPDATE=1`.

use toml::Value;

use super::keys::{Key, Keyed, Kind};
use super::{Layer, Part, Style};

const HEAD: &str = "# Style keys

[Styles](styles.md) says how to use these, and in what units. Defaults are those of `oil`, or of a new layer or part.
This page is made from the code, by `IMPASTO_UPDATE=1 ./dev test reference`.
";

fn shown(value: &Value) -> String {
    match value {
        Value::Float(number) => (*number as f32).to_string(),
        Value::Array(ends) => format!("[{}]", ends.iter().map(shown).collect::<Vec<_>>().join(", ")),
        Value::Boolean(is_on) => is_on.to_string(),
        other => format!("`{other}`").replace("`\"\"`", ""),
    }
}

fn rows(keys: &[Key], defaults: &Value, prefix: &str) -> String {
    let row = |key: &Key| {
        let ((low, high), name, meaning) = (key.range, format!("{prefix}{}", key.name), key.meaning.trim());
        let values = match key.kind {
            Kind::Table(keys) => {
                return format!(
                    "| `{name}` | | | {meaning} |\n{}",
                    rows(keys, &defaults[key.name], &format!("{name}."))
                );
            }
            Kind::List(_) => return String::new(),
            Kind::Switch => "true, false".into(),
            Kind::Number => format!("{low} to {high}"),
            Kind::Span => format!("two of {low} to {high}"),
            Kind::Text => "text".into(),
            Kind::Color => "colour".into(),
            Kind::Word(_) => "a word below".into(),
            Kind::WordOrColor(_) => "a word below, or a colour".into(),
        };
        let words = if let Kind::Word(words) | Kind::WordOrColor(words) = key.kind { words } else { &[] };
        let words: String =
            words.iter().map(|(word, meaning)| format!("| | | `\"{word}\"` | {} |\n", meaning.trim())).collect();
        format!("| `{name}` | {} | {values} | {meaning} |\n{words}", shown(&defaults[key.name]))
    };
    keys.iter().map(row).collect()
}

#[test]
fn the_reference_is_what_the_code_says() {
    let section = |title: &str, kind: Kind, defaults: Result<Value, toml::ser::Error>| {
        format!(
            "\n## {title}\n\n| Key | Default | Values | Meaning |\n|---|---|---|---|\n{}",
            rows(kind.keys(), &defaults.unwrap(), "")
        )
    };
    let page = [
        HEAD.to_owned(),
        section("The whole picture", Style::KIND, Value::try_from(Style::default())),
        section("Each of `[[layers]]`", Layer::KIND, Value::try_from(Layer::default())),
        section("Each of `[[parts]]`", Part::KIND, Value::try_from(Part::default())),
    ]
    .concat();
    let path = concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/style-keys.md");
    if std::env::var_os("IMPASTO_UPDATE").is_some() {
        std::fs::write(path, &page).unwrap();
    }
    assert!(std::fs::read_to_string(path).unwrap().replace('\r', "") == page, "run with IMPASTO_UPDATE=1");
}
