//! What every drawable keeps between frames: a model, the backdrop and footage alike.

use impasto_formats::style::Style;
use wgpu::TextureView;

use super::history::{History, Pose};
use crate::drawable_kind::DrawableKind;
use crate::frame_inputs::{Anchors, Drawable};
use crate::gpu::{Cached, Gpu, data};
use crate::resources::{Edges, GBuffer, ParticleLayout, Particles, ReferenceImage, StrokeBuffers};
use crate::style::{GpuStyle, StyleShape};

/// What decides the buffers and the textures of a drawable, beside its style.
#[derive(Clone, Copy, PartialEq)]
pub struct DrawableLayout {
    pub kind: DrawableKind,
    pub picture_size: [u32; 2],
    /// The size of the reference image and the G-buffer.
    pub reference_size: [u32; 2],
    /// The size of the footage itself, if that is what the drawable is.
    pub footage_size: Option<[u32; 2]>,
    pub particles: Option<ParticleLayout>,
    pub stroke_capacity: usize,
}

#[derive(PartialEq)]
struct ImageKey {
    kind: DrawableKind,
    size: [u32; 2],
    has_pam: bool,
}

#[derive(PartialEq)]
struct EdgesKey {
    size: [u32; 2],
    signature_count: u32,
}

#[derive(PartialEq)]
struct StrokesKey {
    capacity: usize,
    layer_count: usize,
    has_swatches: bool,
}

#[derive(Default)]
pub struct DrawableState {
    history: History,
    /// Particles start afresh whenever the layout or the shape of the style changes.
    history_key: Option<(DrawableLayout, StyleShape)>,
    images: Cached<ImageKey, (GBuffer, ReferenceImage)>,
    edges: Cached<Option<EdgesKey>, Option<Edges>>,
    particles: Cached<Option<ParticleLayout>, Option<Particles>>,
    strokes: Cached<StrokesKey, StrokeBuffers>,
}

impl DrawableState {
    /// Relates this frame to the previous one, and tells the GPU the result, which it also returns.
    pub fn advance_history(
        &mut self,
        gpu: &Gpu,
        style: &GpuStyle,
        layout: &DrawableLayout,
        pose: Pose,
        has_new_footage: bool,
    ) -> data::History {
        let key = Some((*layout, style.shape()));
        if self.history_key != key {
            self.history_key = key;
            self.history.forget();
        }
        let uniform = self.history.advance(&style.look.style, pose, has_new_footage);
        style.bindings.history.write(&gpu.queue, &uniform);
        uniform
    }

    /// Drops the temporal history, as a drawable must when it is left out of a frame.
    pub fn forget_history(&mut self) {
        self.history.forget();
    }

    /// How many frames the latest one has followed since the last fresh start.
    pub fn generation(&self) -> u32 {
        self.history.generation()
    }

    pub fn have_particles_settled(&self, style: &Style) -> bool {
        self.history.has_settled(style)
    }

    /// The strokes of the latest frame.
    pub fn strokes(&self) -> Option<&StrokeBuffers> {
        self.strokes.get()
    }

    #[cfg(test)]
    pub fn gbuffer(&self) -> Option<&GBuffer> {
        self.images.get().map(|(gbuffer, _)| gbuffer)
    }

    /// Makes whatever is missing or out of date, and lends all of it to a frame.
    pub fn prepare<'a>(
        &'a mut self,
        gpu: &Gpu,
        style: &'a GpuStyle,
        layout: &DrawableLayout,
        anchors: Anchors<'a>,
        motion_vectors: &'a TextureView,
    ) -> Drawable<'a> {
        let kind = layout.kind;
        let size = layout.reference_size;
        let has_history = self.generation() > 0;

        let key = ImageKey { kind, size, has_pam: style.has_pam_on(kind) };
        let (gbuffer, reference) = self.images.get_or_create(gpu, key, |key| {
            let gbuffer = match kind {
                DrawableKind::Model => GBuffer::new(gpu, size, key.has_pam),
                DrawableKind::Backdrop => GBuffer::directions_only(gpu, size),
                DrawableKind::Footage => GBuffer::blank(gpu),
            };
            (gbuffer, ReferenceImage::new(gpu, size, key.has_pam))
        });

        let has_edges = kind != DrawableKind::Backdrop && style.uses_edges();
        let last_border = style.border_layers().last().filter(|_| kind == DrawableKind::Model);
        let signature_count = last_border.map_or(0, |border| border.channel + 1);
        let key = has_edges.then_some(EdgesKey { size, signature_count });
        let edges = self.edges.get_or_create_if(gpu, key, |_| Edges::new(gpu, size, signature_count));

        let particles = self.particles.get_or_create_if(gpu, layout.particles, |layout| Particles::new(gpu, layout));

        let layer_count = style.layers().len();
        let key = StrokesKey { capacity: layout.stroke_capacity, layer_count, has_swatches: style.has_swatches() };
        let strokes = self
            .strokes
            .get_or_create(gpu, key, |key| StrokeBuffers::new(gpu, key.capacity, layer_count, key.has_swatches));

        Drawable { kind, style, gbuffer, reference, edges, particles, motion_vectors, has_history, anchors, strokes }
    }
}
