//! What a painter holds, and how a caller changes that between frames.

use impasto_formats::scene::{INSTANCES_MAX, LAMPS_MAX, Lamp};

use crate::error::{MODELS_MAX, StyleMismatch};
use crate::gpu::{Cached, Gpu, data};
use crate::image::Image;
use crate::look::Look;
use crate::media::paper;
use crate::model::Model;
use crate::placement::Placement;
use crate::resources::{Canvas, LayerTargets, ShadowMaps};
use crate::stage::Stage;
use crate::state::{BackgroundState, ModelState};
use crate::streaming::Touches;
use crate::style::GpuStyle;

/// Names a model to the painter that it was added to. Another painter may panic on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct ModelId(pub(super) usize);

/// The pages of detail in a frame.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Pages {
    /// How many pages the frame drew.
    pub drawn: usize,
    /// How many more it is known to need.
    pub missing: usize,
}

/// Paints models, each in a look of its own, before a backdrop or footage. The models hide and shade each other, and
/// share the backdrop's light and budget of strokes.
#[doc(alias = "Renderer")]
pub struct Painter {
    pub(crate) gpu: Gpu,
    pub(super) format: wgpu::TextureFormat,
    pub(super) background: BackgroundState,
    pub(crate) models: Vec<ModelState>,
    pub(super) lamps: Vec<Lamp>,
    /// The stage that the caller asked for.
    given_stage: Option<Stage>,
    /// The stage that frames are painted on. If it is `None`, the next frame settles it.
    pub(super) settled_stage: Option<Stage>,
    /// The key is the side of the maps.
    pub(super) shadows: Cached<u32, ShadowMaps>,
    /// The keys are the size of a tile, and for the layers also their number.
    pub(super) canvas: Cached<[u32; 2], Canvas>,
    pub(super) layer_targets: Cached<Option<([u32; 2], u32)>, Option<LayerTargets>>,
    pub(super) selected_counts: wgpu::Buffer,
    pub(super) pick: wgpu::Buffer,
    /// The size of the latest picture, if there was one.
    pub(super) picture_size: Option<[u32; 2]>,
    /// Whether the latest frame showed the painting, and so had strokes.
    pub(super) has_strokes: bool,
}

impl Painter {
    /// Prepares to paint into textures of `format`, with a backdrop in `look` and no models.
    ///
    /// A floating-point format gets linear light, and any other sRGB.
    pub fn new(
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        format: wgpu::TextureFormat,
        look: &Look,
    ) -> Result<Self, StyleMismatch> {
        let is_software = device.adapter_info().device_type == wgpu::DeviceType::Cpu;
        Self::on(Gpu::new(device, queue, is_software), format, look)
    }

    pub(crate) fn on(mut gpu: Gpu, format: wgpu::TextureFormat, look: &Look) -> Result<Self, StyleMismatch> {
        look.check()?;
        gpu.bindings.paper = paper::upload(&gpu);
        Ok(Self {
            format,
            background: BackgroundState::new(&gpu, look),
            models: Vec::new(),
            lamps: Vec::new(),
            given_stage: None,
            settled_stage: None,
            shadows: Cached::default(),
            canvas: Cached::default(),
            layer_targets: Cached::default(),
            selected_counts: gpu.storage::<u32>("selected_counts", MODELS_MAX),
            pick: gpu.storage::<data::Pick>("pick", 1),
            picture_size: None,
            has_strokes: false,
            gpu,
        })
    }

    /// Adds one copy of a model, or of an asset that stands still, where it was baked.
    ///
    /// Each model takes its own passes over the picture, whereas more copies of one take little but their strokes.
    pub fn add(&mut self, model: impl Into<Model>, look: &Look) -> Result<ModelId, StyleMismatch> {
        if self.models.len() == MODELS_MAX {
            return Err(StyleMismatch::TooMany);
        }
        let styles: Vec<_> = self.styles().collect();
        let state = ModelState::new(&self.gpu, model.into(), look, &styles)?;
        self.models.push(state);
        self.settled_stage = None;
        Ok(ModelId(self.models.len() - 1))
    }

    /// Says where each copy of a model is, for up to 400 copies. With none, the model is hidden.
    ///
    /// A placement that is not finite is dropped. A copy keeps its strokes while it keeps its index in the list.
    #[doc(alias = "set_instances")]
    pub fn place(&mut self, ModelId(index): ModelId, copies: &[Placement]) {
        let copies: Vec<_> = copies.iter().filter_map(Placement::resolved).take(INSTANCES_MAX).collect();
        if copies != self.models[index].copies {
            self.models[index].place(copies);
            self.invalidate_shadows();
        }
    }

    /// Changes a model's look, or leaves it if that fails. New numbers and colours cost next to nothing, while a new
    /// kind of layer may compile shaders, and a new file is uploaded.
    pub fn restyle(&mut self, ModelId(index): ModelId, look: &Look) -> Result<(), StyleMismatch> {
        self.models[index].restyle(&self.gpu, look, &self.background.style)
    }

    /// Changes the look of the backdrop or the footage, and with it the light's direction and the budget.
    pub fn restyle_backdrop(&mut self, look: &Look) -> Result<(), StyleMismatch> {
        look.check()?;
        self.background.restyle(&self.gpu, look);
        Ok(())
    }

    /// Replaces what has been combed and painted on a model. Only the pages that this changes are read again.
    #[doc(alias = "set_surface_edits")]
    pub fn retouch(&mut self, ModelId(index): ModelId, touches: &Touches) {
        self.models[index].retouch(touches);
    }

    /// Replaces the lamps. Only the first four are used.
    pub fn set_lamps(&mut self, lamps: &[Lamp]) {
        self.lamps = lamps.iter().take(LAMPS_MAX).cloned().collect();
    }

    /// Says where the ground and the shadows are. Until then, they fit the models as the first frame finds them.
    pub fn set_stage(&mut self, stage: Stage) {
        self.settled_stage.take_if(|settled| *settled != stage);
        self.given_stage = Some(stage);
    }

    /// The stage that the next frame will have.
    pub fn stage(&self) -> Stage {
        if let Some(stage) = self.settled_stage.as_ref().or(self.given_stage.as_ref()) {
            return stage.clone();
        }
        let mut copies = Vec::new();
        for state in &self.models {
            copies.extend(state.copies.iter().map(|&copy| (state.model.manifest(), copy)));
        }
        Stage::around_resolved(&copies)
    }

    /// Gives the painter a photo, or a video's next frame. Behind models, it takes the place of the painted backdrop.
    #[doc(alias = "set_footage")]
    pub fn show(&mut self, frame: &Image) {
        self.background.show(&self.gpu, frame);
    }

    /// How many bytes of the models' assets have been read.
    pub fn bytes_read(&self) -> u64 {
        Model::bytes_read(self.models.iter().map(|state| &state.model))
    }

    /// How far the models' assets had loaded in the last frame.
    pub fn pages(&self) -> Pages {
        Pages {
            drawn: self.models.iter().map(|state| state.drawn.pages.len()).sum(),
            missing: self.models.iter().map(|state| state.drawn.missing).sum(),
        }
    }

    /// About how far the camera was from the nearest surface in the last frame, to set a speed of flight.
    pub fn clearance(&self) -> f64 {
        let drawn = self.models.iter().map(|state| &state.drawn).filter(|drawn| !drawn.pages.is_empty());
        drawn.map(|drawn| drawn.clearance).fold(f64::INFINITY, f64::min)
    }

    /// Whether a frame changes with a shot's time alone.
    pub fn is_animated(&self) -> bool {
        let has_animated_style = self.styles().any(|style| style.look.style.is_animated());
        has_animated_style || self.models.iter().any(|state| state.model.animation.is_some())
    }

    /// The style of each model, and then the background's.
    pub(super) fn styles(&self) -> impl Iterator<Item = &GpuStyle> {
        self.models.iter().map(|state| &state.style).chain([&self.background.style])
    }

    pub(super) fn invalidate_shadows(&mut self) {
        if let Some(shadows) = self.shadows.get_mut() {
            shadows.invalidate();
        }
    }
}
