//! A style: canvas, light, backdrop and layers of strokes, as TOML. `docs/styles.md` explains each key.

mod layer;
mod merge;
mod pam;
mod values;

use serde::{Deserialize, Serialize};
use toml::Table;

pub use layer::{Layer, Mark, Support};
pub use pam::{Brushwork, Part};
pub use values::Color;

/// The most layers in a style.
pub const LAYERS_MAX: usize = 8;
/// The most parts that a style paints in their own way.
pub const PARTS_MAX: usize = 7;

/// The layers that a style is given when it has a PAM, but no layer that uses one.
const PAM_LAYERS: &str = include_str!("../../styles/pam-layers.toml");

/// The built-in styles, by name. The first is the default, and fills what a style file leaves out.
pub const BUILT_IN: &[(&str, &str)] = &[("oil", include_str!("../../styles/oil.toml"))];

/// Why a style or a setting cannot be used. The caller knows the file's name, and adds it.
#[derive(Debug, thiserror::Error)]
#[error("{0}")]
pub struct StyleError(String);

/// How a model is painted. Lengths are percentages of the picture's height.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Style {
    /// Whether levels blend into one another, rather than switch.
    pub transition: bool,
    /// The most strokes in a frame.
    pub budget: f32,
    /// The cloth under the paint.
    pub canvas: Canvas,
    /// The light on the paint itself.
    pub relief: Relief,
    /// The light on the model.
    pub light: Light,
    /// The model's colours.
    pub subject: Subject,
    /// What is painted behind and under the model.
    pub backdrop: Backdrop,
    /// The brushwork of a real painting.
    pub pam: Brushwork,
    /// The parts that differ from the rest. The first that fits a place counts.
    pub parts: Vec<Part>,
    /// The strokes, first to last.
    pub layers: Vec<Layer>,
}

/// The cloth under the paint.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Canvas {
    /// How strongly it shows through thin paint.
    pub weave: f32,
    /// The distance between its threads.
    pub thread: f32,
}

/// The light on the paint itself.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Relief {
    /// How far the paint stands out.
    pub depth: f32,
    /// How wet it looks.
    pub gloss: f32,
}

/// The light on the model. It turns with the camera, so every side is lit as well as the first.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Light {
    /// Degrees to the right of the camera.
    pub azimuth: f32,
    /// Degrees above the horizon.
    pub elevation: f32,
    /// The colour of the main light.
    pub key: Color,
    /// The colour of the sky's light, and so of shadows.
    pub fill: Color,
    /// The colour of light that comes back from the ground.
    pub bounce: Color,
    /// How much of the main light a cast shadow removes.
    pub shadows: f32,
    /// How much a surface darkens where a nearer one passes in front of it.
    pub contours: f32,
    /// How much of this light a coloured scan takes, on top of its own.
    pub relight_scans: f32,
}

/// The model's colours.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Subject {
    /// The colour of a model that has none.
    pub color: Color,
    /// A factor on the strength of every colour.
    pub chroma: f32,
}

/// What is painted behind and under the model.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Backdrop {
    /// Whether a model that can stand gets a ground, with its shadow.
    pub ground: bool,
    /// How much the colours wander.
    pub mottle: f32,
    /// The colours behind a light model.
    pub deep: Palette,
    /// The colours behind a dark model.
    pub pale: Palette,
    /// The colours behind a model that floats.
    pub night: Palette,
}

/// The colours of a backdrop.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
#[non_exhaustive]
pub struct Palette {
    /// Far from the model.
    pub sky: Color,
    /// Behind its shaded side.
    pub glow: Color,
    /// Under it, in full light.
    pub ground: Color,
}

impl Default for Style {
    fn default() -> Self {
        Self::from_toml("").expect("the default style is valid")
    }
}

impl Style {
    /// Reads a style file. Keys that it leaves out keep the default style's values.
    pub fn from_toml(text: &str) -> Result<Self, StyleError> {
        let parse = |text: &str| {
            text.trim_start_matches('\u{feff}').parse::<Table>().map_err(|error| {
                let line = error
                    .span()
                    .map_or(1, |span| text.bytes().take(span.start).filter(|&byte| byte == b'\n').count() + 1);
                StyleError(format!(
                    "line {line} is not valid TOML ({}); `impasto styles oil` shows an example",
                    error.message()
                ))
            })
        };
        let mut table = parse(BUILT_IN[0].1)?;
        merge::complete_lists(&mut table)?;
        merge::overlay(&mut table, parse(text)?, "")?;
        Self::from_table(table)
    }

    /// Changes one value, given as `KEY=VALUE`, such as `light.azimuth=30` or `layers.base.width=2`.
    pub fn set(&mut self, setting: &str) -> Result<(), StyleError> {
        let mut table = Table::try_from(&*self).expect("a style is a table");
        merge::assign(&mut table, setting)?;
        *self = Self::from_table(table)?;
        Ok(())
    }

    /// The files of its PAMs, each once, with the style's own first. The painter wants them in this order.
    pub fn pam_files(&self) -> Vec<&str> {
        let mut files = Vec::new();
        for file in [&self.pam.file].into_iter().chain(self.parts.iter().map(|part| &part.pam)) {
            files.extend(Some(file.as_str()).filter(|file| !file.is_empty() && !files.contains(file)));
        }
        files
    }

    /// Whether the painting changes with time alone.
    pub fn is_animated(&self) -> bool {
        let motions =
            self.parts.iter().map(|part| [part.flow, part.twinkle]).chain([[self.pam.flow, self.pam.twinkle]]);
        !self.pam.file.is_empty() && motions.flatten().any(|motion| motion != 0.0)
    }

    fn from_table(mut table: Table) -> Result<Self, StyleError> {
        values::check_ranges(&table, "")?;
        let style: Self = table
            .clone()
            .try_into()
            .map_err(|error: toml::de::Error| StyleError(error.to_string().trim().replace('\n', " ")))?;
        for (list, len, most) in [("layers", style.layers.len(), LAYERS_MAX), ("parts", style.parts.len(), PARTS_MAX)] {
            if len > most {
                return Err(StyleError(format!("there are {len} {list}; keep at most {most}")));
            }
        }
        if !style.pam.file.is_empty() && style.layers.iter().all(|layer| layer.mark != Mark::Pam) {
            merge::overlay(&mut table, PAM_LAYERS.parse().expect("the PAM layers are valid"), "")?;
            return Self::from_table(table);
        }
        Ok(style)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn set(setting: &str) -> Result<Style, String> {
        let mut style = Style::default();
        style.set(setting).map(|()| style).map_err(|error| error.to_string())
    }

    #[test]
    fn settings_reach_tables_and_layers() {
        assert!(!set("transition=off").unwrap().transition);
        assert_eq!(set("light.azimuth = 30").unwrap().light.azimuth, 30.0);
        assert_eq!(set("subject.color=#f80").unwrap().subject.color, Color([255, 136, 0]));
        assert_eq!(set("layers.base.width=.5").unwrap().layers[2].width, 0.5);
        assert_eq!(set("layers.0.width=2").unwrap().layers[0].width, 2.0);
    }

    #[test]
    fn mistakes_name_the_key_and_the_way_out() {
        for (setting, expected) in [
            ("light.azimut=3", "did you mean `light.azimuth`"),
            ("layers.bass.width=1", "did you mean `layers.base`"),
            ("layers.base.spacing=0", "from 0.1 to 25"),
            ("relief.depth=nan", "`relief.depth`"),
            ("relief.depth=deep", "a number"),
            ("light.key=ochre", "#rrggbb"),
            ("transition", "KEY=VALUE"),
        ] {
            assert!(set(setting).unwrap_err().contains(expected), "{:?}", set(setting));
        }
    }

    #[test]
    fn a_file_keeps_the_defaults_that_it_leaves_out_and_replaces_the_layers() {
        let style = Style::from_toml("\u{feff}[light]\r\nazimuth = 10\r\n[[layers]]\r\nspacing = 2").unwrap();
        assert_eq!(style.light, Light { azimuth: 10.0, ..Style::default().light });
        assert_eq!(style.layers, [Layer { spacing: 2.0, ..Layer::default() }]);
        assert!(Style::from_toml("\n\n[light").unwrap_err().to_string().contains("line 3"));
        assert!(Style::from_toml("[[layers]]\nspaceing = 2").unwrap_err().to_string().contains("spacing"));
    }

    #[test]
    fn a_pam_brings_its_layers_and_parts_are_made_by_naming_them() {
        let mut style = set("pam.file=night.pam").unwrap();
        assert!(style.layers.iter().all(|layer| layer.mark == Mark::Pam) && !style.is_animated());
        for setting in ["parts.Cube.001.pam=wheat.pam", "parts.#ff0000.pam=night.pam", "parts.Cube.001.flow=-2"] {
            style.set(setting).unwrap();
        }
        assert_eq!((style.parts.len(), style.parts[0].name.as_str(), style.parts[0].flow), (2, "Cube.001", -2.0));
        assert!(style.pam_files() == ["night.pam", "wheat.pam"] && style.is_animated());
        assert!(set("parts.sky.flo=1").unwrap_err().contains("`parts.sky.flow`"));
    }

    #[test]
    fn the_reference_lists_every_key() {
        fn keys(table: &Table) -> Vec<&str> {
            let nested = |value| toml::Value::as_table(value).or_else(|| value.as_array()?[0].as_table());
            table.iter().flat_map(|(key, value)| nested(value).map_or(vec![key.as_str()], keys)).collect()
        }
        let reference = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../docs/styles.md")).unwrap();
        for key in keys(&Table::try_from(set("parts.sky.flow=1").unwrap()).unwrap()) {
            assert!(reference.contains(&format!("{key}`")), "docs/styles.md lacks {key}");
        }
    }
}
