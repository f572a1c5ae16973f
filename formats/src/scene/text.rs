//! Reads and writes a scene's TOML.

use std::collections::BTreeMap;

use serde::{Deserialize, Deserializer};
use toml::{Table, Value};

use super::{FORMAT_VERSION, INSTANCES_MAX, LAMPS_MAX, Scene, SceneError, key_of};
use crate::style::Style;
use crate::text::{line_at, typing_remedy};

fn bare(value: &Value) -> String {
    value.as_str().map_or_else(|| value.to_string(), str::to_owned)
}

pub fn options<'a, D: Deserializer<'a>>(from: D) -> Result<BTreeMap<String, String>, D::Error> {
    Ok(Table::deserialize(from)?.iter().map(|(key, value)| (key.clone(), bare(value))).collect())
}

fn flatten(path: &str, table: Table, settings: &mut Vec<String>) {
    for (key, value) in table {
        match value {
            Value::Table(inner) => flatten(&format!("{path}.{key}"), inner, settings),
            value => settings.push(format!("{path}.{key}={}", bare(&value))),
        }
    }
}

impl Scene {
    /// Whether a text is meant as a scene, and not as a style.
    pub fn is_scene(text: &str) -> bool {
        let is_key = |line: &str| {
            ["[[objects", "objects", "footage"]
                .iter()
                .any(|start| line.trim_start_matches(['\u{feff}', ' ', '\t']).starts_with(start))
        };
        text.lines().any(is_key)
    }

    /// The tables that are a style's. They are kept in `set`.
    fn tables(&mut self) -> [(&'static str, &mut Table); 3] {
        [("light", &mut self.light), ("backdrop", &mut self.backdrop), ("emphasis", &mut self.emphasis)]
    }

    /// Reads a scene file. Its files and settings are checked when it is loaded.
    pub fn from_toml(text: &str) -> Result<Self, SceneError> {
        let text = text.trim_start_matches('\u{feff}');
        if !Self::is_scene(text) && text.contains('=') && Style::from_toml(text).is_ok() {
            return Err(SceneError::is_style());
        }
        let mut scene: Self = toml::from_str(text).map_err(|error| {
            let (offset, cause) = (error.span().map_or(0, |span| span.start), error.message().trim());
            let remedy = typing_remedy(text, offset).unwrap_or("docs/scenes.md lists a scene's keys");
            let (line, remedy) =
                (line_at(text, offset), if cause.contains(';') { String::new() } else { format!("; {remedy}") });
            SceneError::invalid(format!(
                "line {line}: {}{remedy}",
                cause.replace('\n', ", ").replace("unknown field", "there is no key")
            ))
        })?;
        let mut settings = Vec::new();
        scene.tables().into_iter().for_each(|(name, table)| flatten(name, std::mem::take(table), &mut settings));
        scene.set.splice(..0, settings);
        scene.fault().map_or(Ok(scene), |fault| Err(SceneError::invalid(fault)))
    }

    fn fault(&self) -> Option<String> {
        if self.objects.is_empty() && self.footage.is_empty() {
            return Some("there is nothing to paint; add [[objects]], each with a `file`".into());
        }
        if self.lamps.len() > LAMPS_MAX {
            return Some(format!("there are {} lamps; keep at most {LAMPS_MAX}", self.lamps.len()));
        }
        if self.camera.time.is_some() {
            return Some("[camera] has no time; write a path as [[keys]]".into());
        }
        let is_late = |at: usize| self.keys[at].time <= at.checked_sub(1).and_then(|before| self.keys[before].time);
        if let Some(at) = (0..self.keys.len()).find(|&at| is_late(at)) {
            return Some(format!("key {} has no `time` after that of the one before; give it one", at + 1));
        }
        (1..).zip(&self.objects).find_map(|(number, object)| match object.instances.len() {
            _ if object.file.is_empty() => Some(format!("object {number} has no `file`; name a model")),
            count if count > INSTANCES_MAX => {
                Some(format!("object {number} has {count} instances; keep at most {INSTANCES_MAX}"))
            }
            _ => None,
        })
    }

    /// A scene file that paints as this does.
    pub fn to_toml(&self) -> String {
        let mut scene = Self { format: FORMAT_VERSION, set: Vec::new(), ..self.clone() };
        for setting in &self.set {
            let value = setting.split_once('=').map_or("", |(_, value)| value.trim());
            let place = key_of(setting).split_once('.').filter(|(_, key)| !key.contains('.'));
            match place.and_then(|(name, key)| Some((scene.tables().into_iter().find(|own| own.0 == name)?.1, key))) {
                Some((table, key)) => {
                    // A colour of digits alone would lose its zeros as a number.
                    let typed = value.parse::<Value>().ok().filter(|typed| bare(typed) == value);
                    table.insert(key.into(), typed.unwrap_or(value.into()));
                }
                None => scene.set.push(setting.clone()),
            }
        }
        let line = |line: &str| match line.split_once(" = [[") {
            Some((key @ ("comb" | "importance"), dabs)) => {
                format!("{key} = [\n  [{}],\n]\n", dabs.trim_end_matches(']').replace("], [", "],\n  ["))
            }
            _ => format!("{line}\n"),
        };
        toml::to_string(&scene).expect("a scene is a table").lines().map(line).collect()
    }
}
