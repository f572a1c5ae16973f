//! Writes a scene file.

use toml::{Table, Value};

use super::limits::FORMAT_VERSION;
use super::settings::value_text;
use super::{Scene, key_of};

impl Scene {
    /// A scene file that paints as this scene does.
    pub fn to_toml(&self) -> String {
        let mut scene = self.clone();
        scene.format = FORMAT_VERSION;
        scene.set.clear();
        for setting in &self.set {
            match scene.style_table_for(key_of(setting)) {
                Some((table, name)) => {
                    table.insert(name.into(), typed_value_of(setting));
                }
                None => scene.set.push(setting.clone()),
            }
        }
        let text = toml::to_string(&scene).expect("a scene is a table");
        text.lines().map(|line| wrap_brush_edits(line) + "\n").collect()
    }

    /// For a key such as `light.azimuth`, which lies directly in one of the scene's style tables: that table, and the
    /// key's name within it.
    fn style_table_for<'key>(&mut self, key: &'key str) -> Option<(&mut Table, &'key str)> {
        let (table_name, name) = key.split_once('.')?;
        if name.contains('.') {
            return None;
        }
        let (_, table) = self.style_tables_mut().into_iter().find(|(candidate, _)| *candidate == table_name)?;
        Some((table, name))
    }
}

/// A setting's value as a number, a boolean or an array, if it would read back as the same text. Otherwise it stays
/// text: a colour of digits alone, for one, would lose its leading zeros as a number.
fn typed_value_of(setting: &str) -> Value {
    let text = setting.split_once('=').map_or("", |(_, value)| value.trim());
    match text.parse::<Value>() {
        Ok(typed) if value_text(&typed) == text => typed,
        _ => text.into(),
    }
}

/// Gives each edit of a `comb` or an `importance` a line of its own. Any other line is returned as it is.
fn wrap_brush_edits(line: &str) -> String {
    match line.split_once(" = [[") {
        Some((key @ ("comb" | "importance"), edits)) => {
            let rows = edits.trim_end_matches(']').replace("], [", "],\n  [");
            format!("{key} = [\n  [{rows}],\n]")
        }
        _ => line.into(),
    }
}
