//! One drawable's look, as its passes need it.

use impasto_formats::asset::Manifest;
use impasto_formats::style::{Layer, Mark, Source, Support};
use impasto_shaders::constants::{FROM_SEEDS, ON_SUBJECT};
use wgpu::TextureView;

use super::layers::{edge_layers, has_swatches};
use super::textures::{StyleTextures, Tam, upload_importance_map};
use super::{switches, uniform};
use crate::drawable_kind::DrawableKind;
use crate::gpu::{DrawableBindings, Gpu, STROKES_MAX, data};
use crate::look::Look;
use crate::media::pam_maps;

/// The least capacity of a drawable's stroke buffers. Any usual budget fits, and so changes with no new buffers.
const STROKE_CAPACITY_MIN: usize = 1 << 17;
/// However fine the `brush`, a layer's spacing is at least this, in percent of the picture's height.
const SPACING_MIN: f32 = 0.1;

/// A layer that follows the borders of regions.
pub struct BorderLayer {
    pub layer: u32,
    /// Its channel of the edge textures.
    pub channel: u32,
}

/// What a restyle must leave as it is for particles to carry on. All else in a style may change under them.
#[derive(PartialEq)]
pub struct StyleShape {
    switches: Vec<(&'static str, bool)>,
    layers: Vec<(Support, Source, Mark)>,
    has_abstraction: bool,
    /// New files or marks give new brushes, so this stands for all of the look's textures.
    brushes: TextureView,
    importance_map: TextureView,
}

pub struct GpuStyle {
    /// The caller's look, with its `brush` applied to its layers.
    pub look: Look,
    /// What `bindings.style` holds.
    pub uniform: data::Style,
    pub textures: StyleTextures,
    pub bindings: DrawableBindings,
}

/// The same look with a `brush` of 1, and with its layers scaled to make up for that.
fn with_brush_applied(look: &Look) -> Look {
    let mut scaled = look.clone();
    let brush = std::mem::replace(&mut scaled.style.brush, 1.0);
    scaled.style.pam.scale *= brush;
    for layer in &mut scaled.style.layers {
        if layer.from.is_line() {
            layer.width *= brush;
            continue;
        }
        layer.spacing = (layer.spacing * brush).max(SPACING_MIN);
        layer.vary_place *= brush;
        if layer.mark.is_tam() {
            layer.scale *= brush;
        }
    }
    scaled
}

/// The textures of any of `others` that has the right ones for `look`, or else new ones.
fn share_or_upload(gpu: &Gpu, look: &Look, others: &[&GpuStyle]) -> StyleTextures {
    match others.iter().find(|other| StyleTextures::are_same_for(look, &other.look)) {
        Some(other) => other.textures.clone(),
        None => StyleTextures::new(gpu, look),
    }
}

fn importance_map(gpu: &Gpu, look: &Look) -> TextureView {
    match look.image(&look.style.subject.importance) {
        Some(image) => upload_importance_map(gpu, image),
        None => gpu.blanks.color.clone(),
    }
}

impl GpuStyle {
    /// Resolves a checked `look` for the model of `manifest`.
    pub fn new(gpu: &Gpu, manifest: &Manifest, look: &Look, others: &[&Self]) -> Self {
        let look = with_brush_applied(look);
        let mut bindings = DrawableBindings::new(&gpu.device, &gpu.blanks);
        bindings.importance_map = importance_map(gpu, &look);
        let uniform = data::Style { pam_params: pam_maps::params(&look, manifest.has_color), ..Default::default() };
        let mut style = Self { textures: share_or_upload(gpu, &look, others), look, uniform, bindings };
        style.resolve(gpu, manifest);
        style
    }

    /// Takes another checked look, or another model, and makes again only what differs.
    pub fn update(&mut self, gpu: &Gpu, manifest: &Manifest, look: &Look, others: &[&Self]) {
        let look = with_brush_applied(look);
        let has_same_files = look.shares_files_with(&self.look);
        let new = &look.style;
        let old = &self.look.style;
        if !StyleTextures::are_same_for(&look, &self.look) {
            self.textures = share_or_upload(gpu, &look, others);
        }
        if !has_same_files || new.subject.importance != old.subject.importance {
            self.bindings.importance_map = importance_map(gpu, &look);
        }
        let had_color = self.uniform.has_color != 0;
        if !has_same_files || new.pam != old.pam || new.parts != old.parts || manifest.has_color != had_color {
            self.uniform.pam_params = pam_maps::params(&look, manifest.has_color);
        }
        self.look = look;
        self.resolve(gpu, manifest);
    }

    fn resolve(&mut self, gpu: &Gpu, manifest: &Manifest) {
        self.uniform = uniform::resolve(manifest, &self.look.style, self.uniform.pam_params);
        self.bindings.style.write(&gpu.queue, &self.uniform);
        self.bindings.style_switches = switches::resolve(manifest, &self.look.style);
    }

    pub fn shape(&self) -> StyleShape {
        StyleShape {
            switches: self.bindings.style_switches.clone(),
            layers: self.layers().iter().map(|layer| (layer.on, layer.from, layer.mark)).collect(),
            has_abstraction: self.look.style.subject.abstraction > 0.0,
            brushes: self.textures.brushes.clone(),
            importance_map: self.bindings.importance_map.clone(),
        }
    }

    pub fn layers(&self) -> &[Layer] {
        &self.look.style.layers
    }

    fn layers_on(&self, kind: DrawableKind) -> impl Iterator<Item = &Layer> {
        self.layers().iter().filter(move |layer| kind.takes_layers_on(layer.on))
    }

    pub fn has_pam_on(&self, kind: DrawableKind) -> bool {
        self.layers_on(kind).any(|layer| layer.mark == Mark::Pam)
    }

    /// Whether any layer needs the pass `draw_strokes`.
    pub fn has_drawn_marks_on(&self, kind: DrawableKind) -> bool {
        !self.layers_on(kind).all(has_swatches)
    }

    pub fn tams_on(&self, kind: DrawableKind) -> impl Iterator<Item = &Tam> {
        self.textures.tams.iter().filter(move |tam| kind.takes_layers_on(tam.on))
    }

    pub fn has_swatches(&self) -> bool {
        self.layers().iter().any(has_swatches)
    }

    pub fn uses_edges(&self) -> bool {
        edge_layers(&self.look.style).next().is_some()
    }

    pub fn border_layers(&self) -> impl Iterator<Item = BorderLayer> {
        let borders = (0..).zip(edge_layers(&self.look.style));
        let borders = borders.filter(|&(_, index)| self.layers()[index].from == Source::Borders);
        borders.map(|(channel, index)| BorderLayer { layer: index as u32, channel })
    }

    /// The most strokes in a frame.
    pub fn budget(&self) -> u32 {
        self.look.style.budget as u32
    }

    /// How many strokes the buffers of a model or of footage hold.
    pub fn stroke_capacity(&self) -> usize {
        (self.budget() as usize).next_power_of_two().clamp(STROKE_CAPACITY_MIN, STROKES_MAX)
    }

    /// The finest spacing at which any layer takes strokes from a model's nodes, in picture heights.
    pub fn finest_stroke_spacing(&self) -> f64 {
        // Without transitions, a spacing is rounded to the nearest level's.
        let rounding = if self.look.style.transition { 1.0 } else { std::f64::consts::FRAC_1_SQRT_2 };
        let layers = &self.uniform.layers[..self.layers().len()];
        let seeded = layers.iter().filter(|layer| layer.support == ON_SUBJECT && layer.source == FROM_SEEDS);
        seeded.map(|layer| f64::from(layer.spacing) * rounding).fold(f64::INFINITY, f64::min)
    }
}
