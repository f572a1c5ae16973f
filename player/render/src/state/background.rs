//! What lies behind all models: a painted backdrop, or footage. Its look also gives the light and the budget.

use impasto_formats::asset::Manifest;
use impasto_formats::style::Layer;
use wgpu::{Buffer, TextureView};

use super::backdrop_anchors::{self, ANCHORS_MAX};
use super::drawable::{DrawableLayout, DrawableState};
use super::footage::Footage;
use super::history::Pose;
use super::setup::FrameSetup;
use crate::drawable_kind::DrawableKind;
use crate::frame_inputs::{Anchors, Drawable, FootageInputs};
use crate::gpu::textures::HALF_FLOATS;
use crate::gpu::{Cached, Gpu, data};
use crate::image::Image;
use crate::look::Look;
use crate::resources::sizes::{BACKDROP_ROWS, MODEL_ROWS, with_guard_band, without_guard_band};
use crate::resources::{FilteredVideo, FlowImages, FlowSearch, ParticleLayout, StrokeBuffers};
use crate::shot::{Background, View};
use crate::style::GpuStyle;

/// The backdrop gets at most a third of the budget, and footage behind models at most half.
const BACKDROP_BUDGET_DIVISOR: u32 = 3;
const FOOTAGE_BUDGET_DIVISOR: u32 = 2;
/// The most texels in the optical flow, which is about 270 rows of a wide picture.
const FLOW_TEXELS_MAX: f64 = 130_000.0;
/// Footage with fewer rows gets broader strokes, up to twice. Strokes of a few pixels would read as blur, not paint.
const FULL_DETAIL_ROWS: f64 = 540.0;
const BROADENING_MAX: f64 = 2.0;

/// What a frame has behind its models.
#[derive(Clone, Copy, PartialEq)]
enum Shown {
    Nothing,
    Backdrop,
    Footage,
}

/// The background's part in a frame.
pub struct BackgroundInputs<'a> {
    pub style: &'a GpuStyle,
    pub backdrop: Option<Drawable<'a>>,
    pub footage: Option<FootageInputs<'a>>,
}

pub struct BackgroundState {
    pub style: GpuStyle,
    /// The manifest of the model whose colours the backdrop suits.
    suited: Manifest,
    /// What the latest frame showed.
    shown: Shown,
    drawable: DrawableState,
    anchors: Vec<data::BackdropAnchor>,
    anchor_buffer: Option<Buffer>,
    footage: Option<Footage>,
    has_footage_moved: bool,
    /// The keys of these are their sizes, and for `filtered` also whether the style has abstraction.
    flow: Cached<[u32; 2], FlowImages>,
    flow_search: Cached<[u32; 2], FlowSearch>,
    filtered: Cached<([u32; 2], bool), FilteredVideo>,
    ground_shadow: Cached<Option<[u32; 2]>, Option<TextureView>>,
}

impl BackgroundState {
    pub fn new(gpu: &Gpu, look: &Look) -> Self {
        // Until a model is added, the backdrop suits an empty one.
        let suited = Manifest { has_color: true, spacing: 0.25, ..Manifest::default() };
        Self {
            style: GpuStyle::new(gpu, &suited, look, &[]),
            suited,
            shown: Shown::Nothing,
            drawable: DrawableState::default(),
            anchors: Vec::new(),
            anchor_buffer: None,
            footage: None,
            has_footage_moved: false,
            flow: Cached::default(),
            flow_search: Cached::default(),
            filtered: Cached::default(),
            ground_shadow: Cached::default(),
        }
    }

    pub fn restyle(&mut self, gpu: &Gpu, look: &Look) {
        self.style.update(gpu, &self.suited, look, &[]);
    }

    /// Chooses the backdrop's colours to suit the model of `manifest`.
    pub fn suit(&mut self, gpu: &Gpu, manifest: Manifest) {
        self.suited = manifest;
        self.restyle(gpu, &self.style.look.clone());
    }

    pub fn show(&mut self, gpu: &Gpu, image: &Image) {
        self.footage = Some(Footage::upload(gpu, image, self.footage.take()));
    }

    /// The strokes of the latest frame, if it had a background.
    pub fn strokes(&self) -> Option<&StrokeBuffers> {
        self.drawable.strokes().filter(|_| self.shown != Shown::Nothing)
    }

    /// The optical flow that led to the latest frame, if that showed footage.
    pub fn flow(&self) -> Option<&FlowImages> {
        self.flow.get().filter(|_| self.shown == Shown::Footage)
    }

    /// How many frames the latest frame has followed since the last fresh start.
    pub fn generation(&self) -> u32 {
        self.drawable.generation()
    }

    /// Whether the backdrop had more anchors than its buffer holds.
    pub fn is_crowded(&self) -> bool {
        self.anchors.len() == ANCHORS_MAX
    }

    /// Whether the same shot would be painted the same again.
    pub fn has_settled(&self) -> bool {
        self.shown != Shown::Footage || self.drawable.have_particles_settled(&self.style.look.style)
    }

    /// Decides what the frame shows, and writes the background's uniforms. Footage tints `lighting`. Returns where
    /// the footage lies, or zeros if the frame has none.
    pub fn begin_frame(&mut self, gpu: &Gpu, frame: FrameSetup, lighting: &mut data::Lighting) -> data::Footage {
        let wants_background = frame.shot.background == Background::Painted && frame.shot.view == View::Painting;
        self.shown = match self.footage {
            Some(_) if wants_background || !frame.has_models => Shown::Footage,
            None if wants_background => Shown::Backdrop,
            _ => Shown::Nothing,
        };

        let mut placement = data::Footage::default();
        let mut has_new_footage = false;
        if let Some(footage) = self.footage.as_mut().filter(|_| self.shown == Shown::Footage) {
            let emphasis = if frame.has_models { self.style.look.style.emphasis.background } else { 1.0 };
            placement = footage.uniform(&frame.shot.camera, !frame.has_models, frame.picture_size, emphasis);
            lighting.footage_tint = footage.tint;
            has_new_footage = std::mem::take(&mut footage.is_new);
        }
        // The background has the whole stage in place of a model.
        let stage = data::Model {
            centre: (frame.stage.centre - frame.frustum.eye).cast().into(),
            radius: frame.stage.radius as f32,
            ..Default::default()
        };
        self.style.bindings.is_footage = self.shown == Shown::Footage;
        self.style.bindings.model.write(&gpu.queue, &stage);
        self.style.bindings.footage.write(&gpu.queue, &placement);

        self.anchors.clear();
        if self.shown == Shown::Backdrop {
            self.anchors = backdrop_anchors::place(frame.frustum, &stage, lighting, &self.style.uniform);
        }
        if let Some(layout) = self.layout(gpu, frame) {
            let pose = Pose { shot: *frame.shot, view_from_model: frame.frustum.view_matrix(), footage: placement };
            let history = self.drawable.advance_history(gpu, &self.style, &layout, pose, has_new_footage);
            self.has_footage_moved = history.has_footage_moved != 0;
        } else {
            self.drawable.forget_history();
        }
        placement
    }

    /// Makes whatever is missing or out of date, and lends all of it to a frame.
    pub fn prepare<'a>(&'a mut self, gpu: &'a Gpu, frame: FrameSetup) -> BackgroundInputs<'a> {
        let layout = self.layout(gpu, frame);
        let style = &self.style;
        let mut inputs = BackgroundInputs { style, backdrop: None, footage: None };
        let Some(layout) = layout else { return inputs };

        let Some(footage) = &self.footage else {
            let create_buffer = || gpu.storage::<data::BackdropAnchor>("anchors", ANCHORS_MAX);
            let buffer = self.anchor_buffer.get_or_insert_with(create_buffer);
            gpu.write(buffer, &self.anchors);
            let backdrop = self.drawable.prepare(gpu, style, &layout, Anchors::Backdrop(buffer), &gpu.blanks.color);
            backdrop.strokes.reset(gpu, style.budget() / BACKDROP_BUDGET_DIVISOR, self.anchors.len(), 1);
            inputs.backdrop = Some(backdrop);
            return inputs;
        };

        let flow_size = flow_size(gpu, frame.picture_size, footage);
        let flow = &*self.flow.get_or_create(gpu, flow_size, |&size| FlowImages::new(gpu, size));
        let mut flow_search = None;
        if self.has_footage_moved {
            flow_search = Some(&*self.flow_search.get_or_create(gpu, flow_size, |_| FlowSearch::new(gpu, flow)));
        }

        let key = (layout.reference_size, style.look.style.subject.abstraction > 0.0);
        let filtered = self
            .filtered
            .get_or_create(gpu, key, |&(size, has_abstraction)| FilteredVideo::new(gpu, size, has_abstraction));

        let key = frame.has_models.then(|| with_guard_band(gpu, frame.picture_size, BACKDROP_ROWS));
        let ground_shadow =
            self.ground_shadow.get_or_create_if(gpu, key, |&size| gpu.target("ground_shadow", size, HALF_FLOATS));

        let drawable = self.drawable.prepare(gpu, style, &layout, Anchors::None, &flow.motion_vectors);
        let budget = if frame.has_models { style.budget() / FOOTAGE_BUDGET_DIVISOR } else { style.budget() };
        drawable.strokes.reset(gpu, budget, 0, 0);
        let video_frame = &footage.texture;
        inputs.footage = Some(FootageInputs { drawable, video_frame, flow, flow_search, filtered, ground_shadow });
        inputs
    }

    /// `None` if the frame has no background.
    fn layout(&self, gpu: &Gpu, frame: FrameSetup) -> Option<DrawableLayout> {
        match self.shown {
            Shown::Nothing => None,
            Shown::Backdrop => Some(backdrop_layout(gpu, &self.style, frame.picture_size)),
            Shown::Footage => Some(footage_layout(gpu, &self.style, frame.picture_size, self.footage.as_ref()?)),
        }
    }
}

fn backdrop_layout(gpu: &Gpu, style: &GpuStyle, picture_size: [u32; 2]) -> DrawableLayout {
    // Flat light gives the backdrop sharp edges, which need more rows.
    let rows = if style.look.style.light.flatness > 0.0 { 2.0 * BACKDROP_ROWS } else { BACKDROP_ROWS };
    DrawableLayout {
        kind: DrawableKind::Backdrop,
        picture_size,
        reference_size: with_guard_band(gpu, picture_size, rows),
        footage_size: None,
        particles: None,
        stroke_capacity: style.stroke_capacity() / BACKDROP_BUDGET_DIVISOR as usize,
    }
}

fn footage_layout(gpu: &Gpu, style: &GpuStyle, picture_size: [u32; 2], footage: &Footage) -> DrawableLayout {
    let footage_rows = f64::from(footage.size()[1]);
    // Small footage has no more to show in a large reference image.
    let rows = (2.0 * footage_rows).clamp(MODEL_ROWS / 2.0, MODEL_ROWS);
    let broadening = (FULL_DETAIL_ROWS / footage_rows).sqrt().clamp(1.0, BROADENING_MAX) as f32;
    let spacing_factor = |layer: &Layer| {
        (DrawableKind::Footage.takes_layers_on(layer.on) && !layer.from.is_line()).then_some(broadening)
    };
    DrawableLayout {
        kind: DrawableKind::Footage,
        picture_size,
        reference_size: with_guard_band(gpu, picture_size, rows),
        footage_size: Some(footage.size()),
        particles: ParticleLayout::new(style.layers(), picture_size, spacing_factor),
        stroke_capacity: style.stroke_capacity(),
    }
}

fn flow_size(gpu: &Gpu, picture_size: [u32; 2], footage: &Footage) -> [u32; 2] {
    let [width, height] = picture_size.map(f64::from);
    let rows = (FLOW_TEXELS_MAX * height / width).sqrt().min(footage.size()[1].into());
    without_guard_band(gpu, picture_size, rows)
}
