//! A look on the GPU, for one model or for the backdrop.

use impasto_formats::asset::Manifest;
use impasto_formats::style::{Layer, Mark, Source, Style, Support};
use wgpu::TextureView;

use crate::gpu::Gpu;
use crate::gpu_data::{self, HANDS, Hand};
use crate::media::{brushes, maps};
use crate::passes::strokes;
use crate::passes::tam::Tam;
use crate::{Look, StyleMismatch, uniforms};

/// The textures that strokes are drawn with.
#[derive(Clone)]
pub struct Kit {
    pub maps: Option<TextureView>,
    pub tams: Vec<Tam>,
    pub brushes: TextureView,
}

pub struct Palette {
    pub gpu: Gpu,
    pub look: Look,
    pub kit: Kit,
    pub uniforms: gpu_data::Look,
    hands: [Hand; HANDS],
}

/// Footage takes the layers of a model as well as its own.
pub fn is_in_coat(layer: Support, coat: Support) -> bool {
    layer == coat || (layer, coat) == (Support::Subject, Support::Footage)
}

/// The same look, with its `brush` worked into its layers.
fn with_brush(look: &Look) -> Look {
    const SPACING_MIN: f32 = 0.1;
    let mut sized = look.clone();
    let brush = std::mem::replace(&mut sized.style.brush, 1.0);
    sized.style.pam.scale *= brush;
    for layer in &mut sized.style.layers {
        if layer.from.is_line() {
            layer.width *= brush;
            continue;
        }
        (layer.spacing, layer.vary_place) = ((layer.spacing * brush).max(SPACING_MIN), layer.vary_place * brush);
        layer.scale *= if layer.mark.is_tam() { brush } else { 1.0 };
    }
    sized
}

fn have_one_kit(a: &Look, b: &Look) -> bool {
    let marks = |look: &Look| {
        let mark = |own: &Layer| {
            (own.mark, own.image.clone(), own.mark.is_tam().then_some((own.on, own.fixed, own.opacity > 0.0)))
        };
        look.style.layers.iter().map(mark).collect::<Vec<_>>()
    };
    a.has_files_of(b) && a.style.pam.boost == b.style.pam.boost && marks(a) == marks(b)
}

/// All of a style that passes are built from. Any other key is only a uniform.
fn build_of(manifest: &Manifest, style: &Style, has_footage: bool) -> impl PartialEq + use<> {
    let layer = |own: &Layer| {
        let grid = (own.spacing, own.probability, own.opacity > 0.0, own.trail > 0.0);
        (
            own.on,
            own.from,
            own.uses_edges(),
            own.uses_regions(),
            (has_footage || own.from == Source::Screen).then_some(grid),
        )
    };
    let whole = (style.subject.abstraction > 0.0, style.subject.importance.clone(), strokes::room_for(style));
    (uniforms::features(manifest, style), whole, style.layers.iter().map(layer).collect::<Vec<_>>())
}

impl Palette {
    pub fn check(Look { style, pams, images }: &Look) -> Result<(), StyleMismatch> {
        if style.pam.file.is_empty()
            && (!style.parts.is_empty() || style.layers.iter().any(|own| own.mark == Mark::Pam))
        {
            return Err(StyleMismatch::NoPam);
        }
        if (pams.len(), images.len()) != (style.pam_files().len(), style.image_files().len()) {
            return Err(StyleMismatch::Unloaded);
        }
        Ok(style.validate()?)
    }

    /// `look` has been checked. It takes the kit of any of `others` that has the right one.
    pub fn new(base: &Gpu, manifest: &Manifest, look: &Look, others: &[&Self]) -> Self {
        let look = &with_brush(look);
        let mut gpu = base.with_features(&uniforms::features(manifest, &look.style));
        if let Some(map) = look.image(&look.style.subject.importance) {
            gpu.importance = map.importance(&gpu);
        }
        let kit = others.iter().find(|other| have_one_kit(look, &other.look)).map_or_else(
            || Kit { maps: maps::upload(&gpu, look), tams: Tam::all(&gpu, look), brushes: brushes::upload(&gpu, look) },
            |other| other.kit.clone(),
        );
        let hands = maps::hands(look, manifest.has_color);
        let mut palette = Self { gpu, look: look.clone(), kit, uniforms: Default::default(), hands };
        palette.resolve(manifest);
        palette
    }

    /// Takes a `look` that differs in its uniforms alone, and returns whether it did.
    pub fn adjust(&mut self, manifest: &Manifest, look: &Look, has_footage: bool) -> bool {
        let look = &with_brush(look);
        let build = |look: &Look| build_of(manifest, &look.style, has_footage);
        if !have_one_kit(look, &self.look) || build(look) != build(&self.look) {
            return false;
        }
        if (&look.style.pam, &look.style.parts) != (&self.look.style.pam, &self.look.style.parts) {
            self.hands = maps::hands(look, manifest.has_color);
        }
        self.look = look.clone();
        self.resolve(manifest);
        true
    }

    fn resolve(&mut self, manifest: &Manifest) {
        self.uniforms = uniforms::resolve(manifest, &self.look.style, &self.hands);
        self.gpu.queue.write_buffer(&self.gpu.look, 0, bytemuck::bytes_of(&self.uniforms));
    }

    /// Whether a coat `on` that is painted with a painterly art map.
    pub fn has_swatches(&self, on: Support) -> bool {
        self.look.style.layers.iter().any(|layer| is_in_coat(layer.on, on) && layer.mark == Mark::Pam)
    }
}
