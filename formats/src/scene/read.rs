//! Reads a scene file.

use toml::{Table, Value};

use super::settings::value_text;
use super::{INSTANCES_MAX, LAMPS_MAX, Scene, SceneError};
use crate::style::Style;
use crate::toml_text::{BYTE_ORDER_MARK, line_of_error, remedy_for_line};

/// Every scene has a line that starts with one of these, and no style has.
const SCENE_LINE_STARTS: [&str; 3] = ["[[objects", "objects", "footage"];

impl Scene {
    /// Whether a text is meant as a scene, and not as a style. The text need not be valid TOML.
    pub fn is_scene(text: &str) -> bool {
        text.lines().any(|line| {
            let line = line.trim_start_matches([BYTE_ORDER_MARK, ' ', '\t']);
            SCENE_LINE_STARTS.iter().any(|start| line.starts_with(start))
        })
    }

    /// Reads a scene file. The files that it names and its settings are not checked until the scene is loaded.
    pub fn from_toml(text: &str) -> Result<Self, SceneError> {
        let text = text.trim_start_matches(BYTE_ORDER_MARK);
        // A text with no key at all is a valid style too, but is better reported as an empty scene.
        if !Self::is_scene(text) && text.contains('=') && Style::from_toml(text).is_ok() {
            return Err(SceneError::style_in_place_of_scene());
        }
        let mut scene: Self = toml::from_str(text).map_err(|error| parse_error(text, &error))?;
        scene.move_style_tables_to_settings();
        scene.check().map_err(SceneError::invalid)?;
        Ok(scene)
    }

    /// The tables come first, so that what the file lists under `set` overrules them.
    fn move_style_tables_to_settings(&mut self) {
        let mut settings = Vec::new();
        for (name, table) in self.style_tables_mut() {
            push_settings(name, std::mem::take(table), &mut settings);
        }
        self.set.splice(..0, settings);
    }

    /// Checks what no single value can show. The error is a whole message.
    fn check(&self) -> Result<(), String> {
        if self.objects.is_empty() && self.footage.is_empty() {
            return Err("there is nothing to paint; add [[objects]], each with a `file`".into());
        }
        if self.lamps.len() > LAMPS_MAX {
            return Err(format!("there are {} lamps; keep at most {LAMPS_MAX}", self.lamps.len()));
        }
        if self.camera.time.is_some() {
            return Err("[camera] has no time; write a path as [[keys]]".into());
        }
        let mut previous_time = f64::NEG_INFINITY;
        for (number, keyframe) in (1..).zip(&self.keys) {
            match keyframe.time {
                Some(time) if time > previous_time => previous_time = time,
                _ => return Err(format!("key {number} has no `time` after that of the one before; give it one")),
            }
        }
        for (number, object) in (1..).zip(&self.objects) {
            if object.file.is_empty() {
                return Err(format!("object {number} has no `file`; name a model"));
            }
            let count = object.instances.len();
            if count > INSTANCES_MAX {
                return Err(format!("object {number} has {count} instances; keep at most {INSTANCES_MAX}"));
            }
        }
        Ok(())
    }
}

fn parse_error(text: &str, error: &toml::de::Error) -> SceneError {
    let line = line_of_error(text, error);
    let cause = error.message().trim().replace('\n', ", ").replace("unknown field", "there is no key");
    // The messages of `deserialize` already end in a remedy, after a semicolon.
    if cause.contains(';') {
        return SceneError::invalid(format!("line {line}: {cause}"));
    }
    let remedy = remedy_for_line(text, line).unwrap_or("docs/scenes.md lists a scene's keys");
    SceneError::invalid(format!("line {line}: {cause}; {remedy}"))
}

/// Adds a setting for each value within the `table` at `path`, at any depth.
fn push_settings(path: &str, table: Table, settings: &mut Vec<String>) {
    for (key, value) in table {
        match value {
            Value::Table(inner) => push_settings(&format!("{path}.{key}"), inner, settings),
            value => settings.push(format!("{path}.{key}={}", value_text(&value))),
        }
    }
}
