//! The smooth picture that strokes copy, and the flow that they follow, each blurred to many widths.
//! See `shade.wgsl`, `backdrop.wgsl`, `flow.wgsl` and `blur.wgsl`.

use wgpu::TextureView;

use super::shadow::ShadowPass;
use super::surface::SurfacePass;
use super::{PamPipelines, Pipelines};
use crate::gpu::{Drawing, Gpu, HALF_FLOATS, Slot::*, target_descriptor};

/// Enough to blur over a tenth of the picture.
const MIP_LEVELS: u32 = 7;

/// A texture whose first level is drawn, and whose others are blurred from it.
pub struct Pyramid {
    pub all: TextureView,
    pub levels: Vec<TextureView>,
    blurs: Vec<Drawing>,
}

impl Pyramid {
    fn new(gpu: &Gpu, pipelines: &Pipelines, label: &str, [width, height]: [u32; 2]) -> Self {
        let mip_level_count = MIP_LEVELS.min(width.min(height).ilog2() + 1);
        let texture = gpu.device.create_texture(&wgpu::TextureDescriptor {
            mip_level_count,
            ..target_descriptor(label, [width, height, 1], HALF_FLOATS)
        });
        let level = |base_mip_level| {
            texture.create_view(&wgpu::TextureViewDescriptor {
                base_mip_level,
                mip_level_count: Some(1),
                ..Default::default()
            })
        };
        let levels: Vec<_> = (0..mip_level_count).map(level).collect();
        let blurs = levels.iter().map(|finer| gpu.drawing(&pipelines.blur, &[SmoothSampler, Picture(finer)])).collect();
        Self { all: texture.create_view(&Default::default()), levels, blurs }
    }

    fn record_blurs(&self, encoder: &mut wgpu::CommandEncoder) {
        for (blur, coarser) in self.blurs.iter().zip(&self.levels[1..]) {
            blur.fill(encoder, "blur", &[coarser]);
        }
    }
}

pub struct PicturePass {
    pub color: Pyramid,
    /// The edges of the picture, then its guide.
    pub flow: [Pyramid; 2],
    pub guide: TextureView,
    /// The tone of each place, if the picture is to be painted with a painterly art map.
    pub tones: Option<TextureView>,
    draw_color: Drawing,
    /// The backdrop draws its guide with its colour. The model's comes from the surface.
    draws_guide: bool,
    draw_flow: Drawing,
}

impl PicturePass {
    pub fn of_subject(
        gpu: &Gpu,
        pipelines: &Pipelines,
        pam: Option<&PamPipelines>,
        surface: &SurfacePass,
        shadow: &ShadowPass,
        size: [u32; 2],
    ) -> Self {
        let slots = [
            Frame,
            Look,
            ShadowMap(&shadow.maps),
            DepthSampler,
            Colors(&surface.colors),
            Relief(&surface.normals),
            Depths(&surface.depths),
            Guide(&surface.guide),
        ];
        let draw_color = match pam.zip(surface.zones.as_ref()) {
            Some((pam, zones)) => gpu.drawing(&pam.shade, &[&slots[..], &[Zones(zones)]].concat()),
            None => gpu.drawing(&pipelines.shade, &slots),
        };
        Self::new(gpu, pipelines, draw_color, Some(&surface.guide), pam.is_some(), size)
    }

    pub fn of_backdrop(
        gpu: &Gpu,
        pipelines: &Pipelines,
        pam: Option<&PamPipelines>,
        shadow: &ShadowPass,
        size: [u32; 2],
    ) -> Self {
        let pipeline = pam.map_or(&pipelines.backdrop, |pam| &pam.backdrop);
        let draw_color = gpu.drawing(pipeline, &[Frame, Look, ShadowMap(&shadow.maps), DepthSampler]);
        Self::new(gpu, pipelines, draw_color, None, pam.is_some(), size)
    }

    fn new(
        gpu: &Gpu,
        pipelines: &Pipelines,
        draw_color: Drawing,
        guide: Option<&TextureView>,
        has_tones: bool,
        size: [u32; 2],
    ) -> Self {
        let draws_guide = guide.is_none();
        let guide = guide.cloned().unwrap_or_else(|| gpu.target("guide", size, HALF_FLOATS));
        let color = Pyramid::new(gpu, pipelines, "picture", size);
        Self {
            flow: ["edges", "guide"]
                .map(|label| Pyramid::new(gpu, pipelines, label, size.map(|side| side.div_ceil(2)))),
            draw_flow: gpu.drawing(&pipelines.flow, &[Frame, SmoothSampler, Picture(&color.all), Guide(&guide)]),
            tones: has_tones.then(|| gpu.target("tones", size, HALF_FLOATS)),
            color,
            guide,
            draw_color,
            draws_guide,
        }
    }

    pub fn record(&self, encoder: &mut wgpu::CommandEncoder) {
        let targets = [Some(&self.color.levels[0]), self.draws_guide.then_some(&self.guide), self.tones.as_ref()];
        self.draw_color.fill(encoder, "picture", &targets.into_iter().flatten().collect::<Vec<_>>());
        self.color.record_blurs(encoder);
        self.draw_flow.fill(encoder, "flow", &self.flow.each_ref().map(|pyramid| &pyramid.levels[0]));
        self.flow.iter().for_each(|pyramid| pyramid.record_blurs(encoder));
    }
}
