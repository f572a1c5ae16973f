//! Settings: changes to a style, each a text of the form `KEY=VALUE`.

use toml::Value;

/// The key of a `KEY=VALUE`.
pub fn key_of(setting: &str) -> &str {
    setting.split_once('=').map_or(setting, |(key, _)| key).trim()
}

/// Whether a setting names a layer or a part, which another look may lack, or sets the PAM, which replaces layers.
#[doc(alias = "is_look_specific")]
pub fn is_of_layers(setting: &str) -> bool {
    let key = key_of(setting);
    ["layers.", "parts.", "pam.file"].iter().any(|prefix| key.starts_with(prefix))
}

/// Sets `key` to `value` in a list of settings. If the list has that key, its last setting of the key is replaced.
pub fn assign(settings: &mut Vec<String>, key: &str, value: &str) {
    let setting = format!("{key}={value}");
    match settings.iter_mut().rfind(|existing| key_of(existing) == key) {
        Some(existing) => *existing = setting,
        None => settings.push(setting),
    }
}

/// A TOML value as the right side of a setting, where text has no quotes.
pub(super) fn value_text(value: &Value) -> String {
    match value {
        Value::String(text) => text.clone(),
        other => other.to_string(),
    }
}
