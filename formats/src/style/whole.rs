//! A whole style, and how it is read and changed.

use toml::{Table, Value};

use super::check::{self, Fault};
use super::keys::{Keyed, keys};
use super::{
    BUILT_IN, Backdrop, Brushwork, Canvas, EDGE_LAYERS_MAX, Emphasis, LAYERS_MAX, Layer, Light, Mark, Motion,
    PARTS_MAX, Paint, Part, Relief, StyleError, Subject, Support, Wash, built_in, merge,
};
use crate::text::{line_at, typing_remedy};

/// The layers that a style is given when it has a PAM, but no layer that uses one.
const PAM_LAYERS: &str = include_str!("../../styles/pam-layers.toml");

keys! {
    /// How a model is painted. Lengths are percentages of the picture's height.
    Style {
        /// A factor on the size of all strokes, and so on their spacing.
        brush: f32 = 0.25 to 4,
        /// Blends levels of detail. When off, each level has strokes of its own, and they switch at once.
        transition: bool,
        /// Carries strokes from frame to frame. When off, each frame is painted with new ones.
        coherence: bool,
        /// The most strokes in a frame. One that would have more gets fewer and broader ones. The backdrop has at
        /// most a third.
        budget: f32 = 1000 to 500000,
        /// The cloth or paper under the paint.
        canvas: Canvas,
        /// The light on the paint itself.
        relief: Relief,
        /// The light on the model. A dark model's colours are lifted, by up to 5 times.
        light: Light,
        /// The model's colours.
        subject: Subject,
        /// The first coat, under all layers: the lit model and its backdrop, with no strokes.
        wash: Wash,
        /// What is painted behind and under the model.
        backdrop: Backdrop,
        /// How gradually [particles](video.md) change. They are the strokes of a video, and of a layer from the screen.
        motion: Motion,
        /// Where the eye is drawn. Elsewhere, layers with a `detail` or a `gradient` see less of either.
        emphasis: Emphasis,
        /// The [brushwork](brushwork.md) of a real painting. It takes the place of the wash.
        pam: Brushwork,
        /// The parts that differ from the rest. The first that fits a place counts.
        parts: Vec<Part>,
        /// The strokes, first to last.
        layers: Vec<Layer>,
    }
}

impl Default for Style {
    fn default() -> Self {
        Self::from_toml("").expect("the default style is valid")
    }
}

fn located(fault: &Fault, text: &str) -> StyleError {
    StyleError::invalid(fault.message.clone()).on_line(fault.line_in(text))
}

/// A file's keys over those of the style that it extends.
fn complete(text: &str) -> Result<Table, StyleError> {
    let mut own = text.parse::<Table>().map_err(|error| {
        let offset = error.span().map_or(0, |span| span.start);
        let remedy = typing_remedy(text, offset).unwrap_or("`impasto styles oil` shows an example");
        StyleError::invalid(format!("line {} is not valid TOML ({}); {remedy}", line_at(text, offset), error.message()))
    })?;
    let extends = own.remove("extends");
    let base = extends.as_ref().map_or(Ok(BUILT_IN[0].1), |name| built_in(name.as_str().unwrap_or_default()));
    let base = base
        .map_err(|error| error.on_line(Fault { path: vec!["extends".into()], message: String::new() }.line_in(text)))?;
    check::table(&mut own, Style::KIND.keys(), &[]).map_err(|mut fault| {
        if matches!(&fault.path[..], [name] if strsim::damerau_levenshtein(name, "extends") < 3) {
            fault = Fault::unknown(&[], &fault.path[0], ["extends"]);
        }
        located(&fault, text)
    })?;
    let mut table = if base == text { own.clone() } else { complete(base)? };
    merge::overlay(&mut table, own, extends.is_some());
    Ok(table)
}

/// The place of the layer of this name among those that `text` itself lists.
fn number_in(text: &str, layer: &str) -> Option<String> {
    let layers = text.parse::<Table>().ok()?.remove("layers")?;
    Some(layers.as_array()?.iter().position(|own| merge::name_of(own).eq_ignore_ascii_case(layer))?.to_string())
}

impl Style {
    /// Reads a style file. Keys that it leaves out keep the values of the style that it extends.
    pub fn from_toml(text: &str) -> Result<Self, StyleError> {
        let text = text.trim_start_matches('\u{feff}');
        let style = Self::from_value(Value::Table(complete(text)?))?.settled()?;
        style.check().map_err(|mut fault| {
            // A layer's number in the style is not that in the file, if layers were inherited or added.
            if let [_, layer, _] = &mut fault.path[..] {
                *layer = number_in(text, layer).unwrap_or(layer.clone());
            }
            located(&fault, text)
        })?;
        Ok(style)
    }

    /// Changes values, each given as `KEY=VALUE`, such as `light.azimuth=30` or `layers.base.width=2`.
    pub fn set<'a>(&mut self, settings: impl IntoIterator<Item = &'a str>) -> Result<(), StyleError> {
        let mut style = self.clone();
        for setting in settings {
            let blamed = |message: &str| StyleError::invalid(format!("{setting}: {message}"));
            let (key, text) = setting.split_once('=').ok_or_else(|| blamed("it has no value; write KEY=VALUE"))?;
            let (mut table, steps) = (style.to_value(), key.trim().split('.'));
            merge::assign(&mut table, Self::KIND.keys(), &steps.collect::<Vec<_>>(), text.trim(), &[])
                .map_err(|fault| blamed(&fault.message))?;
            style = Self::from_value(table)?.settled()?;
        }
        style.validate().map(|()| *self = style)
    }

    /// Checks that its layers and parts are not too many, and that each layer's keys agree.
    pub fn validate(&self) -> Result<(), StyleError> {
        self.check().map_err(|fault| StyleError::invalid(fault.message))
    }

    /// The files of its PAMs, each once, with the style's own first. The painter wants them in this order.
    pub fn pam_files(&self) -> Vec<&str> {
        distinct([&self.pam.file].into_iter().chain(self.parts.iter().map(|part| &part.pam)))
    }

    /// The same for its brushes, tonal art maps and importance map.
    pub fn image_files(&self) -> Vec<&str> {
        let marks = self.layers.iter().filter(|layer| layer.mark.needs_image()).map(|layer| &layer.image);
        distinct(marks.chain([&self.subject.importance]))
    }

    /// Every name of a file that it holds.
    pub fn files_mut(&mut self) -> impl Iterator<Item = &mut String> {
        let lists =
            self.parts.iter_mut().map(|part| &mut part.pam).chain(self.layers.iter_mut().map(|layer| &mut layer.image));
        lists.chain([&mut self.pam.file, &mut self.subject.importance]).filter(|file| !file.is_empty())
    }

    /// Whether the painting changes with time alone.
    pub fn is_animated(&self) -> bool {
        let motions =
            self.parts.iter().map(|part| [part.flow, part.twinkle]).chain([[self.pam.flow, self.pam.twinkle]]);
        !self.pam.file.is_empty() && motions.flatten().any(|motion| motion != 0.0)
    }

    pub(super) fn to_value(&self) -> Value {
        Value::try_from(self).expect("a style is a table")
    }

    fn from_value(table: Value) -> Result<Self, StyleError> {
        table
            .try_into()
            .map_err(|error: toml::de::Error| StyleError::invalid(error.to_string().trim().replace('\n', " ")))
    }

    fn check(&self) -> Result<(), Fault> {
        let with_edges = self.layers.iter().filter(|layer| layer.uses_edges()).count();
        for (list, what, len, most) in [
            (
                "layers",
                if self.pam.file.is_empty() { "layers" } else { "layers with those of the PAM" },
                self.layers.len(),
                LAYERS_MAX,
            ),
            ("layers", "layers that use edges", with_edges, EDGE_LAYERS_MAX),
            ("parts", "parts", self.parts.len(), PARTS_MAX),
        ] {
            if len > most {
                return Err(Fault {
                    path: vec![list.into()],
                    message: format!("there are {len} {what}; keep at most {most}"),
                });
            }
        }
        let conflict = self.layers.iter().enumerate().find_map(|(number, layer)| Some((number, layer.conflict()?)));
        conflict.map_or(Ok(()), |(number, (key, reason))| {
            let name = Some(self.layers[number].name.clone()).filter(|name| !name.is_empty());
            let path = vec!["layers".into(), name.unwrap_or(number.to_string()), key.into()];
            Err(Fault { message: format!("`{}` {reason}", path.join(".")), path })
        })
    }

    /// A PAM takes the place of the backdrop's layers, and of those that copy the model's colours. Layers that
    /// are off make room, if it is needed.
    fn settled(mut self) -> Result<Self, StyleError> {
        if !self.pam.file.is_empty() && self.layers.iter().all(|layer| layer.mark != Mark::Pam) {
            let stays = |layer: &Layer| layer.from.is_line() || matches!(layer.color, Paint::Flat(_));
            self.layers.retain(|layer| layer.on != Support::Backdrop && stays(layer));
            self.layers.splice(..0, Self::from_toml(PAM_LAYERS)?.layers);
        }
        if self.layers.len() > LAYERS_MAX {
            self.layers.retain(|layer| layer.opacity > 0.0);
        }
        Ok(self)
    }
}

fn distinct<'a>(files: impl Iterator<Item = &'a String>) -> Vec<&'a str> {
    let mut found = Vec::new();
    for file in files {
        found.extend(Some(file.as_str()).filter(|file| !file.is_empty() && !found.contains(file)));
    }
    found
}
