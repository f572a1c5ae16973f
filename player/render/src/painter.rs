//! A frame, from the choice of pages to the lit canvas.

use impasto_formats::asset::{AssetError, Manifest};
use impasto_formats::style::Mark;

use crate::backdrop::{self, ANCHORS_MAX};
use crate::coats::backdrop::BackdropCoat;
use crate::coats::footage::FootageCoat;
use crate::coats::subject::{Subject, SubjectCoat, has_particles};
use crate::coats::{Easel, Paint};
use crate::footage::Footage;
use crate::gpu::{Drawing, Gpu};
use crate::history::History;
use crate::media::paper;
use crate::passes::canvas::{CanvasPass, Kit};
use crate::pool::Selection;
use crate::readback::{Flow, read_buffer, read_flow};
use crate::scene::{self, Lens};
use crate::zones::Zones;
use crate::{Background, Image, Look, Model, Shot, StyleMismatch, View, gpu_data, regions, uniforms};

/// Paints a model, footage, or the one before the other, in one style.
pub struct Painter {
    gpu: Gpu,
    kit: Kit,
    uniforms: gpu_data::Look,
    format: wgpu::TextureFormat,
    manifest: Manifest,
    subject: Option<Subject>,
    footage: Option<Footage>,
    sized: Option<SizedPasses>,
    history: History,
    is_backdrop_crowded: bool,
    clearance: f64,
}

/// The passes that depend on the picture's size. Each coat is made when a frame first needs it.
struct SizedPasses {
    size: [u32; 2],
    canvas: CanvasPass,
    backdrop: Option<BackdropCoat>,
    footage: Option<FootageCoat>,
    subject: Option<SubjectCoat>,
    inspection: Option<Drawing>,
    /// Those of the coats that the last frame painted.
    tallies: Vec<wgpu::Buffer>,
}

/// What the last frame drew.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Stats {
    /// The strokes of each layer of the style.
    pub strokes_by_layer: Vec<u32>,
    /// Whether the style asked for more strokes than its budget, so that they were made fewer and broader.
    pub is_crowded: bool,
    /// Whether it followed a cut in the footage, so that its strokes started afresh.
    pub is_cut: bool,
}

impl Painter {
    /// Prepares to paint a model, or an asset that stands still, into textures of `format`.
    pub fn new(
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        format: wgpu::TextureFormat,
        model: impl Into<Model>,
        look: &Look,
    ) -> Result<Self, StyleMismatch> {
        let (mut model, style) = (model.into(), &look.style);
        let mut painter = Self::staged(device, queue, format, model.manifest.clone(), look)?;
        let zones = Zones::new(&mut model.asset, style)?;
        if style.subject.abstraction > 0.0 || style.layers.iter().any(|layer| layer.uses_regions()) {
            painter.gpu.regions = regions::upload(&painter.gpu, &model.asset.regions()?, model.manifest.has_color);
        }
        Ok(Self { subject: Some(Subject::new(&painter.gpu, model, zones)), ..painter })
    }

    /// Prepares to paint a photo or a video with no model, from its `first` frame on.
    pub fn of_footage(
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        format: wgpu::TextureFormat,
        first: &Image,
        look: &Look,
    ) -> Result<Self, StyleMismatch> {
        if let Some(part) = look.style.parts.first() {
            return Err(StyleMismatch::NoPart { name: part.name.clone(), choices: "footage has none".into() });
        }
        let manifest = Manifest { has_color: true, spacing: 0.25, ..Manifest::default() };
        let mut painter = Self::staged(device, queue, format, manifest, look)?;
        painter.show(first);
        Ok(painter)
    }

    fn staged(
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        format: wgpu::TextureFormat,
        manifest: Manifest,
        look: &Look,
    ) -> Result<Self, StyleMismatch> {
        let Look { style, pams, images } = look;
        if style.pam.file.is_empty()
            && (!style.parts.is_empty() || style.layers.iter().any(|layer| layer.mark == Mark::Pam))
        {
            return Err(StyleMismatch::NoPam);
        }
        if (pams.len(), images.len()) != (style.pam_files().len(), style.image_files().len()) {
            return Err(StyleMismatch::Unloaded);
        }
        let mut gpu = Gpu::new(device, queue, &uniforms::features(&manifest, style));
        gpu.paper = paper::upload(&gpu);
        if let Some(map) = look.image(&style.subject.importance) {
            gpu.importance = map.importance(&gpu);
        }
        let kit = Kit::new(&gpu, look, manifest.has_color);
        let uniforms = uniforms::resolve(&manifest, style, kit.maps.as_ref().map_or(&[], |maps| &maps.hands));
        queue.write_buffer(&gpu.look, 0, bytemuck::bytes_of(&uniforms));
        Ok(Self {
            gpu,
            kit,
            uniforms,
            format,
            manifest,
            subject: None,
            footage: None,
            sized: None,
            history: History::default(),
            is_backdrop_crowded: false,
            clearance: f64::INFINITY,
        })
    }

    /// Gives it a photo, or a video's next frame. Behind a model, that takes the place of the painted backdrop.
    pub fn show(&mut self, frame: &Image) {
        let (footage, follows) = Footage::upload(&self.gpu, frame, self.footage.take());
        self.footage = Some(footage);
        self.sized.take_if(|_| !follows);
    }

    /// The head of the asset. With no model, it is one of nothing.
    pub fn manifest(&self) -> &Manifest {
        &self.manifest
    }

    /// How many bytes of the asset have been read.
    pub fn bytes_read(&self) -> u64 {
        self.subject.as_ref().map_or(0, |subject| subject.pool.bytes_read())
    }

    /// About how far the camera was from the nearest surface in the last frame, to set a speed of flight.
    pub fn clearance(&self) -> f64 {
        self.clearance
    }

    /// Submits the frame of `shot` into `target`. Pages load on another thread.
    ///
    /// Returns whether the frame is final. It is not while pages are still to arrive or to fade, if the model or
    /// its strokes move, or until particles have settled.
    pub fn paint(&mut self, shot: &Shot, target: &wgpu::Texture) -> Result<bool, AssetError> {
        let (size, gpu, style) = ([target.width(), target.height()], &self.gpu, &self.kit.style);
        let (mut lens, finest) = (Lens::new(shot, size), scene::finest_cut(&self.uniforms));
        let selected = self.subject.as_mut().map(|subject| subject.select(gpu, style, shot, &mut lens, finest));
        let selection = selected.transpose()?.unwrap_or_default();
        self.clearance = selection.clearance;
        let mut passes = self.sized.take().filter(|passes| passes.size == size).unwrap_or_else(|| {
            self.history.forget();
            let canvas = CanvasPass::new(gpu, &self.kit, size, self.format);
            SizedPasses {
                size,
                canvas,
                backdrop: None,
                footage: None,
                subject: None,
                inspection: None,
                tallies: Vec::new(),
            }
        });
        let mut encoder = gpu.device.create_command_encoder(&Default::default());
        self.record(&mut encoder, &mut passes, shot, (&lens, &selection), &target.create_view(&Default::default()));
        self.gpu.queue.submit([encoder.finish()]);
        self.sized = Some(passes);

        let style = &self.kit.style;
        let has_particles = self.footage.is_some() || style.layers.iter().any(has_particles);
        let is_moving = style.is_animated() || self.subject.as_ref().is_some_and(Subject::is_animated);
        Ok(!selection.is_changing && !is_moving && (!has_particles || self.history.has_settled(style)))
    }

    fn record(
        &mut self,
        encoder: &mut wgpu::CommandEncoder,
        passes: &mut SizedPasses,
        shot: &Shot,
        (lens, selection): (&Lens, &Selection),
        output: &wgpu::TextureView,
    ) {
        let (gpu, kit, style) = (&self.gpu, &self.kit, &self.kit.style);
        let easel = Easel { gpu, kit, canvas: &passes.canvas, size: passes.size };
        let (has_model, is_set) = (self.subject.is_some(), shot.background == Background::Painted);
        let is_painted = shot.view == View::Painting || !has_model;
        let mut footage = self.footage.as_mut().filter(|_| is_painted && (is_set || !has_model));
        let has_backdrop = is_painted && is_set && footage.is_none();
        // A coat that misses a frame has lost the thread.
        if passes.footage.is_some() != footage.is_some() || !is_painted {
            passes.footage = None;
            self.history.forget();
        }

        let mut frame = scene::frame(&self.manifest, style, shot, lens, passes.size);
        let anchors = if has_backdrop { backdrop::anchors(lens, &frame, &self.uniforms) } else { Vec::new() };
        self.is_backdrop_crowded = anchors.len() == ANCHORS_MAX;
        (frame.backdrop_anchors, frame.linear_output) = (anchors.len() as u32, self.format.is_srgb().into());
        if let Some(footage) = &footage {
            [frame.footage_scale, frame.footage_offset] = footage.placing(&shot.camera, !has_model, passes.size);
            (frame.ambience, frame.footage_emphasis) =
                (footage.ambience, if has_model { style.emphasis.background } else { 1.0 });
        }
        let is_new = footage.as_mut().is_some_and(|footage| std::mem::take(&mut footage.is_new));
        self.history.link(&mut frame, style, shot, lens, is_new);
        gpu.queue.write_buffer(&gpu.frame, 0, bytemuck::bytes_of(&frame));

        passes.tallies.clear();
        if let Some(subject) = &mut self.subject {
            let coat = passes.subject.get_or_insert_with(|| SubjectCoat::new(easel, subject));
            coat.record_surface(encoder, subject, selection);
            if !is_painted {
                let inspection = passes.inspection.get_or_insert_with(|| coat.inspection(gpu, self.format));
                return inspection.fill(encoder, "inspect", &[output]);
            }
            subject.shadow.record(encoder, selection, frame.light);
        }
        let (budget, shadow) = (style.budget as u32, self.subject.as_ref().map(|subject| &subject.shadow));
        let behind: Option<&Paint> = if let Some(footage) = footage {
            let coat = passes.footage.get_or_insert_with(|| FootageCoat::new(easel, footage, shadow));
            coat.record(gpu, encoder, &frame, if has_model { budget / 2 } else { budget });
            Some(&coat.paint)
        } else if let Some(shadow) = shadow.filter(|_| has_backdrop) {
            let coat = passes.backdrop.get_or_insert_with(|| BackdropCoat::new(easel, shadow));
            coat.record(gpu, encoder, &anchors, budget / 3);
            Some(&coat.paint)
        } else {
            None
        };
        passes.subject.iter().for_each(|coat| coat.record_strokes(gpu, encoder, selection, budget, behind));
        let paints = behind.into_iter().chain(passes.subject.as_ref().map(|coat| &coat.paint));
        passes.tallies.extend(paints.clone().map(|paint| paint.strokes.tally.clone()));
        passes.canvas.record(encoder, &paints.map(|paint| &paint.coat).collect::<Vec<_>>(), output);
    }

    /// Waits for the last frame, and counts its strokes. Returns `None` if the GPU was lost.
    pub fn stats(&self) -> Option<Stats> {
        let (Gpu { device, queue, .. }, strokes_by_layer) = (&self.gpu, vec![0; self.kit.style.layers.len()]);
        device.poll(wgpu::PollType::wait_indefinitely()).ok()?;
        let mut stats = Stats { strokes_by_layer, is_crowded: self.is_backdrop_crowded, ..Stats::default() };
        for tally in self.sized.iter().flat_map(|passes| &passes.tallies) {
            let tally: gpu_data::Tally = read_buffer(device, queue, tally)?[0];
            stats.strokes_by_layer.iter_mut().zip(tally.by_layer).for_each(|(sum, count)| *sum += count);
            stats.is_crowded |= tally.widening > 1.0;
        }
        if let Some(tracking) = self.footage_coat().and_then(|coat| coat.flow.tracking()) {
            let tracking: gpu_data::Tracking = read_buffer(device, queue, tracking)?[0];
            stats.is_cut = tracking.cut == self.history.generation();
        }
        Some(stats)
    }

    /// Waits for the last frame, and gives the optical flow that led to it. It is here to be measured.
    #[doc(hidden)]
    pub fn flow(&self) -> Option<Flow> {
        read_flow(&self.gpu.device, &self.gpu.queue, self.footage_coat()?.motion.texture())
    }

    fn footage_coat(&self) -> Option<&FootageCoat> {
        self.sized.as_ref()?.footage.as_ref()
    }
}
