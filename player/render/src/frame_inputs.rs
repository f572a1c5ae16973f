//! All that the passes of one frame read and write. `Painter::prepare_frame` gathers it.

use wgpu::{Buffer, TextureView};

use crate::drawable_kind::DrawableKind;
use crate::gpu::{DrawableBindings, Gpu};
use crate::resources::{
    Candidates, Canvas, Casters, Edges, FilteredVideo, FlowImages, FlowSearch, GBuffer, LayerTargets, LodCut,
    Particles, ReferenceImage, ShadowMaps, SkinBuffers, SkinMotion, StrokeBuffers,
};
use crate::streaming::PageBuffers;
use crate::style::GpuStyle;

/// Something that is painted in strokes: a model with all its copies, the backdrop, or footage.
pub struct Drawable<'a> {
    pub kind: DrawableKind,
    pub style: &'a GpuStyle,
    pub gbuffer: &'a GBuffer,
    pub reference: &'a ReferenceImage,
    /// `None` if no layer uses edges.
    pub edges: Option<&'a Edges>,
    /// `None` if no layer has particles.
    pub particles: Option<&'a Particles>,
    /// What carries the particles, apart from the camera: the optical flow, a skin's motion, or a blank texture.
    pub motion_vectors: &'a TextureView,
    /// Whether this frame goes on from the previous one. If not, particles and filters start afresh.
    pub has_history: bool,
    pub anchors: Anchors<'a>,
    pub strokes: &'a StrokeBuffers,
}

impl Drawable<'_> {
    /// Bind group 1, and the style's switches.
    pub fn bindings(&self) -> &DrawableBindings {
        &self.style.bindings
    }

    pub fn edge_bands_or_blank<'a>(&'a self, gpu: &'a Gpu) -> &'a TextureView {
        self.edges.map_or(&gpu.blanks.color, |edges| &edges.bands)
    }
}

/// The fixed points that a drawable's strokes are attached to.
#[derive(Clone, Copy)]
pub enum Anchors<'a> {
    /// Each node of a model has one.
    Nodes(&'a PageBuffers, &'a Candidates),
    /// The backdrop's are placed on the CPU.
    Backdrop(&'a Buffer),
    /// Footage has only particles and lines.
    None,
}

pub struct ModelInputs<'a> {
    pub drawable: Drawable<'a>,
    pub pages: &'a PageBuffers,
    /// How many pages the frame draws, with each counted once for every copy, and how many nodes they hold.
    pub page_count: usize,
    pub node_count: usize,
    /// `None` if the model stands still.
    pub skin: Option<&'a SkinBuffers>,
    /// `None` unless particles follow the skin.
    pub skin_motion: Option<&'a SkinMotion>,
    pub cut: &'a LodCut,
    pub casters: &'a Casters,
}

pub struct FootageInputs<'a> {
    pub drawable: Drawable<'a>,
    /// The photo or the video's frame, as the caller gave it.
    pub video_frame: &'a TextureView,
    pub flow: &'a FlowImages,
    /// `None` unless the footage has changed or moved since the previous frame.
    pub flow_search: Option<&'a FlowSearch>,
    pub filtered: &'a FilteredVideo,
    /// `None` unless models stand before the footage.
    pub ground_shadow: Option<&'a TextureView>,
}

/// Drawables that are painted on one canvas, and lit together.
pub struct CanvasLayer<'a> {
    /// From back to front.
    pub drawables: Vec<&'a Drawable<'a>>,
    /// The style whose canvas, relief and gloss the layer has.
    pub style: &'a GpuStyle,
    /// The G-buffer of the layer's model, if it has one.
    pub gbuffer: Option<&'a GBuffer>,
}

pub struct FrameInputs<'a> {
    pub gpu: &'a Gpu,
    /// The size of the whole picture, in pixels.
    pub picture_size: [u32; 2],
    /// False if the frame shows the models' G-buffers in place of the painting.
    pub is_painting: bool,
    pub models: Vec<ModelInputs<'a>>,
    /// A frame has at most one of these two, which is called its background.
    pub backdrop: Option<Drawable<'a>>,
    pub footage: Option<FootageInputs<'a>>,
    pub background_style: &'a GpuStyle,
    pub shadows: &'a ShadowMaps,
    /// How many of the shadow maps, from the first, must be drawn again.
    pub stale_shadow_maps: usize,
    /// Holds the number of selected strokes of each drawable that shares a budget.
    pub selected_counts: &'a Buffer,
    pub canvas: &'a Canvas,
    /// `None` if all drawables share one canvas.
    pub layer_targets: Option<&'a LayerTargets>,
}

impl<'a> FrameInputs<'a> {
    pub fn background(&self) -> Option<&Drawable<'a>> {
        self.backdrop.as_ref().or(self.footage.as_ref().map(|footage| &footage.drawable))
    }

    /// The models that get strokes in this frame.
    pub fn painted_models(&self) -> &[ModelInputs<'a>] {
        if self.is_painting { &self.models } else { &[] }
    }

    /// All that gets strokes in this frame, from back to front.
    pub fn drawables(&self) -> Vec<&Drawable<'a>> {
        let models = self.painted_models().iter().map(|model| &model.drawable);
        self.background().into_iter().chain(models).collect()
    }

    /// The drawables that share a budget of strokes, in the order in which they spend it: the background, and then
    /// all models together.
    pub fn budget_groups(&self) -> [Vec<&Drawable<'a>>; 2] {
        let models = self.painted_models().iter().map(|model| &model.drawable);
        [self.background().into_iter().collect(), models.collect()]
    }

    /// One layer of everything, or with `layer_targets` one for each model and a last for the background.
    pub fn canvas_layers(&self) -> Vec<CanvasLayer<'_>> {
        if self.layer_targets.is_none() {
            let model = self.models.first().map(|model| &model.drawable);
            let style = model.map_or(self.background_style, |model| model.style);
            return vec![CanvasLayer { drawables: self.drawables(), style, gbuffer: model.map(|model| model.gbuffer) }];
        }
        let mut layers = Vec::new();
        for ModelInputs { drawable, .. } in &self.models {
            let drawables = if self.is_painting { vec![drawable] } else { Vec::new() };
            layers.push(CanvasLayer { drawables, style: drawable.style, gbuffer: Some(drawable.gbuffer) });
        }
        let drawables = self.background().into_iter().collect();
        layers.push(CanvasLayer { drawables, style: self.background_style, gbuffer: None });
        layers
    }
}
