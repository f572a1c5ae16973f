//! A frame, from the choice of pages to the lit canvas.

use impasto_formats::asset::{Asset, AssetError, Manifest, PAGE_NODES_MAX};
use impasto_formats::style::{Mark, Style, Support};

use crate::backdrop::{self, ANCHORS_MAX};
use crate::gpu::{Drawing, Gpu, Slot};
use crate::gpu_data;
use crate::media::maps::Maps;
use crate::media::paper;
use crate::passes::canvas::{CanvasPass, Coat, Fill, Kit};
use crate::passes::cut::CutPass;
use crate::passes::edges::{EdgePass, EdgePipelines};
use crate::passes::picture::PicturePass;
use crate::passes::shadow::ShadowPass;
use crate::passes::strokes::{Ground, StrokePass};
use crate::passes::surface::SurfacePass;
use crate::passes::swatches::Easel;
use crate::passes::tam::{self, Tam};
use crate::passes::{PamPipelines, Pipelines};
use crate::pool::Pool;
use crate::readback::read_buffer;
use crate::scene::{self, GUARD_BAND, Lens};
use crate::zones::Zones;
use crate::{Background, Look, Shot, StyleMismatch, View, regions, uniforms};

/// Rows of the surface buffers within the picture. The strokes depend on these buffers alone, so a
/// picture is the same painting at every size.
const SURFACE_ROWS: f64 = 720.0;
/// The backdrop is smooth, and needs fewer.
const BACKDROP_ROWS: f64 = 200.0;

/// Paints one asset in one style.
pub struct Painter {
    gpu: Gpu,
    pipelines: Pipelines,
    kit: Kit,
    pam: Option<(PamPipelines, Maps)>,
    tams: Vec<Tam>,
    edges: Option<EdgePipelines>,
    uniforms: gpu_data::Look,
    pool: Pool,
    cut: CutPass,
    shadow: ShadowPass,
    anchors: wgpu::Buffer,
    sized: Option<SizedPasses>,
    style: Style,
    linear_output: bool,
    is_backdrop_crowded: bool,
    clearance: f64,
}

/// The passes that depend on the picture's size. The pairs are the backdrop, then the model.
struct SizedPasses {
    size: [u32; 2],
    surface: SurfacePass,
    edges: Option<EdgePass>,
    pictures: [PicturePass; 2],
    strokes: [StrokePass; 2],
    coats: [Coat; 2],
    canvas: CanvasPass,
    inspect: Drawing,
}

/// What the last frame drew.
#[derive(Clone, Debug, Default)]
#[non_exhaustive]
pub struct Stats {
    /// The strokes of each layer of the style.
    pub strokes_by_layer: Vec<u32>,
    /// Whether the style asked for more strokes than its budget, so that they were made fewer and broader.
    pub is_crowded: bool,
}

impl Painter {
    /// Prepares to paint `asset` into textures of `format`.
    pub fn new(
        device: &wgpu::Device,
        queue: &wgpu::Queue,
        format: wgpu::TextureFormat,
        mut asset: Asset,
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
        let (zones, has_color) = (Zones::new(&mut asset, style)?, asset.manifest().has_color);
        let mut gpu = Gpu::new(device, queue, &uniforms::features(asset.manifest(), style));
        gpu.paper = paper::upload(&gpu);
        if style.subject.abstraction > 0.0 || style.layers.iter().any(|layer| layer.uses_regions()) {
            gpu.regions = regions::upload(&gpu, &asset.regions()?, has_color);
        }
        if let Some(map) = look.image(&style.subject.importance) {
            gpu.importance = map.importance(&gpu);
        }
        let pipelines = Pipelines::new(&gpu, format);
        let pool = Pool::new(&gpu, asset, zones);
        let pam = (!pams.is_empty()).then(|| (PamPipelines::new(&gpu), Maps::new(&gpu, style, pams, has_color)));
        let uniforms = uniforms::resolve(&pool.manifest, style, pam.as_ref().map_or(&[], |(_, maps)| &maps.hands));
        queue.write_buffer(&gpu.look, 0, bytemuck::bytes_of(&uniforms));
        Ok(Self {
            pam,
            uniforms,
            tams: Tam::all(&gpu, look),
            edges: EdgePipelines::new(&gpu, style),
            kit: Kit::new(&gpu, look),
            cut: CutPass::new(&gpu, &pipelines, &pool),
            shadow: ShadowPass::new(&gpu, &pipelines, &pool),
            anchors: gpu.storage::<gpu_data::Anchor>("anchors", ANCHORS_MAX),
            sized: None,
            is_backdrop_crowded: false,
            clearance: f64::INFINITY,
            linear_output: format.is_srgb(),
            gpu,
            pipelines,
            pool,
            style: style.clone(),
        })
    }

    /// The head of the asset.
    pub fn manifest(&self) -> &Manifest {
        &self.pool.manifest
    }

    /// How many bytes of the asset have been read.
    pub fn bytes_read(&self) -> u64 {
        self.pool.bytes_read()
    }

    /// About how far the camera was from the nearest surface in the last frame, to set a speed of flight.
    pub fn clearance(&self) -> f64 {
        self.clearance
    }

    /// Submits the frame of `shot` into `target`. Pages load on another thread.
    ///
    /// Returns whether the frame is final. It is not while pages are still to arrive or to fade, or if
    /// strokes flow.
    pub fn paint(&mut self, shot: &Shot, target: &wgpu::Texture) -> Result<bool, AssetError> {
        let size = [target.width(), target.height()];
        let lens = Lens::new(shot, size);
        let selection = self.pool.select(&self.gpu, &lens, scene::finest_cut(&self.uniforms), shot.elapsed)?;
        self.clearance = selection.clearance;
        let pages = selection.pages.len();

        let has_backdrop = shot.background == Background::Painted;
        let mut frame = scene::frame(self.manifest(), &self.style, shot, &lens, size);
        let anchors = if has_backdrop { backdrop::anchors(&lens, &frame, &self.uniforms) } else { Vec::new() };
        self.is_backdrop_crowded = anchors.len() == ANCHORS_MAX;
        (frame.backdrop_anchors, frame.linear_output) = (anchors.len() as u32, self.linear_output.into());
        self.gpu.queue.write_buffer(&self.gpu.frame, 0, bytemuck::bytes_of(&frame));
        self.gpu.queue.write_buffer(&self.anchors, 0, bytemuck::cast_slice(&anchors));

        let passes = self.sized.take().filter(|passes| passes.size == size).unwrap_or_else(|| self.passes_for(size));
        let output = target.create_view(&Default::default());
        let mut encoder = self.gpu.device.create_command_encoder(&Default::default());
        // The backdrop may have a third of the budget, and the model all that the backdrop leaves.
        passes.strokes[0].prepare(&self.gpu, self.style.budget as u32 / 3, anchors.len(), 1);
        passes.strokes[1].prepare(&self.gpu, self.style.budget as u32, PAGE_NODES_MAX, pages);
        self.cut.record(&mut encoder, pages);
        let spheres = selection.pages.iter().map(|page| page.count as usize).sum();
        passes.surface.record(&mut encoder, spheres);
        if shot.view == View::Painting {
            self.shadow.record(&mut encoder, &selection, frame.light);
            if has_backdrop {
                passes.pictures[0].record(&mut encoder);
                passes.strokes[0].record(&mut encoder);
                passes.strokes[1].count_in(&mut encoder, &passes.strokes[0]);
            }
            passes.edges.iter().for_each(|edges| edges.record(&mut encoder, &passes.surface, spheres));
            passes.pictures[1].record(&mut encoder);
            passes.strokes[1].record(&mut encoder);
            passes.canvas.record(&mut encoder, &passes.coats[usize::from(!has_backdrop)..], &output);
        } else {
            passes.inspect.fill(&mut encoder, "inspect", &[&output]);
        }
        self.gpu.queue.submit([encoder.finish()]);
        self.sized = Some(passes);
        Ok(!selection.is_changing && !self.style.is_animated())
    }

    /// Waits for the last frame, and counts its strokes. Returns `None` if the GPU was lost.
    pub fn stats(&self) -> Option<Stats> {
        let mut stats =
            Stats { strokes_by_layer: vec![0; self.style.layers.len()], is_crowded: self.is_backdrop_crowded };
        for strokes in self.sized.iter().flat_map(|passes| &passes.strokes) {
            let tally: gpu_data::Tally = read_buffer(&self.gpu.device, &self.gpu.queue, &strokes.tally)?[0];
            stats.strokes_by_layer.iter_mut().zip(tally.by_layer).for_each(|(sum, count)| *sum += count);
            stats.is_crowded |= tally.widening > 1.0;
        }
        Some(stats)
    }

    fn passes_for(&self, size: [u32; 2]) -> SizedPasses {
        let (gpu, pipelines) = (&self.gpu, &self.pipelines);
        let side_max = f64::from(gpu.device.limits().max_texture_dimension_2d);
        let with_guard = |rows: f64| {
            size.map(|side| {
                ((f64::from(side) / f64::from(size[1]) + 2.0 * GUARD_BAND) * rows).min(side_max).round() as u32
            })
        };
        let easel = self.pam.as_ref().map(|(pipelines, maps)| Easel::new(gpu, pipelines, &maps.texture, size));
        let supports = [Support::Backdrop, Support::Subject];
        let has = |is: fn(Mark) -> bool| {
            supports.map(|on| self.style.layers.iter().any(|layer| layer.on == on && is(layer.mark)))
        };
        let kits = has(|mark| mark != Mark::Pam && !mark.is_tam()).map(|has| has.then_some(&self.kit));
        let pams = has(|mark| mark == Mark::Pam).map(|has| Some(easel.as_ref().filter(|_| has)?.pipelines));
        let surface = SurfacePass::new(gpu, pipelines, pams[1], &self.cut, with_guard(SURFACE_ROWS));
        // Flat light gives the backdrop sharp edges.
        let backdrop_rows = BACKDROP_ROWS * if self.style.light.flatness > 0.0 { 2.0 } else { 1.0 };
        let pictures = [
            PicturePass::of_backdrop(gpu, pipelines, pams[0], &self.shadow, with_guard(backdrop_rows)),
            PicturePass::of_subject(gpu, pipelines, pams[1], &surface, &self.shadow, with_guard(SURFACE_ROWS)),
        ];
        let edges = self
            .edges
            .as_ref()
            .map(|own| EdgePass::new(gpu, pipelines, own, &self.cut, &surface, with_guard(SURFACE_ROWS)));
        let lines = edges.as_ref().zip(self.edges.as_ref()).map(|(pass, own)| (&pass.bands, &own.trace));
        let grounds =
            [(0, Ground::Backdrop { anchors: &self.anchors }), (1, Ground::Subject { pool: &self.pool, edges: lines })];
        let strokes = grounds
            .map(|(coat, ground)| StrokePass::new(gpu, pipelines, &pictures[coat], &surface, &self.shadow, ground));
        let tam_size = if self.tams.is_empty() { [1; 2] } else { size };
        let tam_sums = ["claims", "threshold sums"].map(|label| gpu.target(label, tam_size, tam::SUMS));
        let coat = |coat: usize| {
            let (picture, strokes) = (&pictures[coat], &strokes[coat]);
            let first = easel.as_ref().and_then(|easel| easel.fill(gpu, picture, strokes));
            let first = first.unwrap_or_else(|| Fill::wash(gpu, &pipelines.washes[coat], picture));
            let tams = self.tams.iter().filter(|tam| tam.on == supports[coat]);
            let fills =
                [first].into_iter().chain(tams.map(|tam| tam.fill(gpu, picture, strokes, &surface.depths, &tam_sums)));
            Coat::new(gpu, pipelines, kits[coat], fills.collect(), picture, strokes)
        };
        let shown = [
            Slot::Frame,
            Slot::SmoothSampler,
            Slot::Colors(&surface.colors),
            Slot::Relief(&surface.normals),
            Slot::Guide(&surface.guide),
        ];
        SizedPasses {
            size,
            edges,
            coats: [0, 1].map(coat),
            canvas: CanvasPass::new(gpu, pipelines, &self.kit, size),
            inspect: gpu.drawing(&pipelines.inspect, &shown),
            surface,
            pictures,
            strokes,
        }
    }
}
