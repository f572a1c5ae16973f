//! Reads a style file.

use toml::{Table, Value};

use super::key_error::{KeyError, line_of_key};
use super::schema::HasKind;
use super::type_check::check_table;
use super::{BUILT_IN, LAYERS_MAX, Layer, Mark, Paint, Style, StyleError, Support, built_in, merge};
use crate::toml_text::{BYTE_ORDER_MARK, line_of_error, remedy_for_line};

/// The layers that a style is given when it has a PAM, but no layer that uses one.
const PAM_LAYERS: &str = include_str!("../../styles/pam-layers.toml");

/// The key that names the built-in style which a file starts from.
const EXTENDS: &str = "extends";
/// An unknown key at the top of a file is taken for [`EXTENDS`] if it is at most this many edits away.
const EXTENDS_EDITS_MAX: usize = 2;

impl Default for Style {
    fn default() -> Self {
        Self::from_toml("").expect("the default style is valid")
    }
}

impl Style {
    /// Reads a style file. Keys that the file leaves out keep the values of the style that it extends.
    pub fn from_toml(text: &str) -> Result<Self, StyleError> {
        let text = text.trim_start_matches(BYTE_ORDER_MARK);
        let style = Self::from_complete_table(Value::Table(complete_table(text)?))?;
        style.check().map_err(|error| with_layer_index_of_file(error, text).in_file(text))?;
        Ok(style)
    }

    /// Deserialises a table that has every key, and makes the layers suit the style's PAM.
    pub(super) fn from_complete_table(table: Value) -> Result<Self, StyleError> {
        let on_one_line = |error: toml::de::Error| StyleError::invalid(error.to_string().trim().replace('\n', " "));
        let mut style: Self = table.try_into().map_err(on_one_line)?;

        let uses_pam = style.layers.iter().any(|layer| layer.mark == Mark::Pam);
        if !style.pam.file.is_empty() && !uses_pam {
            style.layers.retain(is_kept_over_pam);
            style.layers.splice(..0, Self::from_toml(PAM_LAYERS)?.layers);
        }
        // Layers that are switched off make room, if room is needed.
        if style.layers.len() > LAYERS_MAX {
            style.layers.retain(|layer| layer.opacity > 0.0);
        }
        Ok(style)
    }
}

/// A PAM replaces the backdrop's layers, and those that copy the model's colours. Lines and flat colours stay.
fn is_kept_over_pam(layer: &Layer) -> bool {
    layer.on != Support::Backdrop && (layer.from.is_line() || matches!(layer.color, Paint::Flat(_)))
}

/// The keys of the file `text`, laid over those of the style that it extends, or else of the default style.
fn complete_table(text: &str) -> Result<Table, StyleError> {
    let mut changes: Table = text.parse().map_err(|error| syntax_error(text, &error))?;
    let extends = changes.remove(EXTENDS);
    let base_text = match &extends {
        Some(name) => built_in(name.as_str().unwrap_or_default())
            .map_err(|error| error.on_line(line_of_key(text, &[EXTENDS.into()])))?,
        None => BUILT_IN[0].1,
    };
    check_table(&mut changes, Style::KIND.keys(), &[]).map_err(|error| suggest_extends(error).in_file(text))?;

    // The default style has every key and is its own base, which ends the recursion.
    let mut table = if base_text == text { changes.clone() } else { complete_table(base_text)? };
    merge::overlay(&mut table, changes, extends.is_some());
    Ok(table)
}

fn syntax_error(text: &str, error: &toml::de::Error) -> StyleError {
    let line = line_of_error(text, error);
    let remedy = remedy_for_line(text, line).unwrap_or("`impasto styles oil` shows an example");
    StyleError::invalid(format!("line {line} is not valid TOML ({}); {remedy}", error.message()))
}

/// `extends` is no key of the schema, so the type check cannot suggest it for a misspelling.
fn suggest_extends(error: KeyError) -> KeyError {
    match error.path.as_slice() {
        [name] if strsim::damerau_levenshtein(name, EXTENDS) <= EXTENDS_EDITS_MAX => {
            KeyError::unknown(&[], name, [EXTENDS])
        }
        _ => error,
    }
}

/// Validation names a layer by its name. Finding the layer's line takes its index among the layers that the file itself
/// lists, which is not its index in the style if layers were inherited or added.
fn with_layer_index_of_file(mut error: KeyError, text: &str) -> KeyError {
    if let [_list, layer, _key] = error.path.as_mut_slice()
        && let Some(index) = layer_index_in_file(text, layer)
    {
        *layer = index.to_string();
    }
    error
}

fn layer_index_in_file(text: &str, name: &str) -> Option<usize> {
    let table: Table = text.parse().ok()?;
    merge::index_of(table.get("layers")?.as_array()?, name)
}
