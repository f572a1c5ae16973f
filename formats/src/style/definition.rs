//! A whole style, and what can be asked of one.

use toml::Value;

use super::schema::keys;
use super::{Backdrop, Brushwork, Canvas, Emphasis, Layer, Light, Motion, Part, Relief, Subject, Wash};

/// The most layers in a style.
pub const LAYERS_MAX: usize = 8;
/// The most layers in a style that use edges.
pub const EDGE_LAYERS_MAX: usize = 4;
/// The most parts that a style paints in their own way.
pub const PARTS_MAX: usize = 7;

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

impl Style {
    /// The files of the style's PAMs, each once: `pam.file` first, then those of the parts. The painter takes a look's
    /// PAMs in this order.
    pub fn pam_files(&self) -> Vec<&str> {
        let of_parts = self.parts.iter().map(|part| &part.pam);
        distinct_files(std::iter::once(&self.pam.file).chain(of_parts))
    }

    /// The files of the style's brushes, tonal art maps and importance map, each once. The painter takes a look's
    /// images in this order.
    pub fn image_files(&self) -> Vec<&str> {
        let of_layers = self.layers.iter().filter(|layer| layer.mark.needs_image()).map(|layer| &layer.image);
        distinct_files(of_layers.chain([&self.subject.importance]))
    }

    /// Every name of a file that the style holds.
    pub fn files_mut(&mut self) -> impl Iterator<Item = &mut String> {
        let of_parts = self.parts.iter_mut().map(|part| &mut part.pam);
        let of_layers = self.layers.iter_mut().map(|layer| &mut layer.image);
        let of_style = [&mut self.pam.file, &mut self.subject.importance];
        of_parts.chain(of_layers).chain(of_style).filter(|file| !file.is_empty())
    }

    /// Whether the painting changes with time alone, as it does when a PAM's strokes flow or twinkle.
    pub fn is_animated(&self) -> bool {
        let is_pam_animated = self.pam.flow != 0.0 || self.pam.twinkle != 0.0;
        let is_part_animated = self.parts.iter().any(|part| part.flow != 0.0 || part.twinkle != 0.0);
        !self.pam.file.is_empty() && (is_pam_animated || is_part_animated)
    }

    /// The style as a TOML table that has every key.
    pub(super) fn to_value(&self) -> Value {
        Value::try_from(self).expect("a style is a table")
    }
}

/// Leaves out empty names and repeats, and keeps the order.
fn distinct_files<'a>(files: impl Iterator<Item = &'a String>) -> Vec<&'a str> {
    let mut distinct = Vec::new();
    for file in files.map(String::as_str) {
        if !file.is_empty() && !distinct.contains(&file) {
            distinct.push(file);
        }
    }
    distinct
}
