//! The smooth picture that strokes copy, and the flow that they follow, each blurred to many widths.
//! See `shade.wgsl`, `backdrop.wgsl`, `develop.wgsl`, `flow.wgsl` and `blur.wgsl`.

use wgpu::TextureView;

use super::shadow::ShadowPass;
use super::surface::SurfacePass;
use crate::gpu::{Drawing, Encoder, FOOTAGE, Gpu, HALF_FLOATS, Raster, Slot::*, target_descriptor};

/// Enough to blur over a tenth of the picture.
const MIP_LEVELS: u32 = 7;

pub fn blur_of(gpu: &Gpu, finer: &TextureView) -> Drawing {
    gpu.drawing(Raster::fill("blur", "blur"), &[SmoothSampler, Picture(finer)])
}

/// A texture whose first level is drawn, and whose others are blurred from it.
pub struct Pyramid {
    pub all: TextureView,
    pub levels: Vec<TextureView>,
    blurs: Vec<Drawing>,
}

impl Pyramid {
    pub fn new(gpu: &Gpu, label: &str, [width, height]: [u32; 2]) -> Self {
        let mip_level_count = MIP_LEVELS.min(width.min(height).ilog2() + 1);
        let mut descriptor = target_descriptor(label, [width, height, 1], HALF_FLOATS);
        (descriptor.mip_level_count, descriptor.usage) =
            (mip_level_count, descriptor.usage | wgpu::TextureUsages::COPY_SRC);
        let texture = gpu.device.create_texture(&descriptor);
        let level = |base_mip_level| {
            texture.create_view(&wgpu::TextureViewDescriptor {
                base_mip_level,
                mip_level_count: Some(1),
                ..Default::default()
            })
        };
        let levels: Vec<_> = (0..mip_level_count).map(level).collect();
        let blurs = levels.iter().map(|finer| blur_of(gpu, finer)).collect();
        Self { all: texture.create_view(&Default::default()), levels, blurs }
    }

    pub fn record_blurs(&self, encoder: &mut Encoder) {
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
    /// Footage has no guide but what its own edges suggest.
    draw_guide: Option<Drawing>,
}

impl PicturePass {
    pub fn of_subject(gpu: &Gpu, surface: &SurfacePass, shadow: &ShadowPass, size: [u32; 2]) -> Self {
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
        let in_tones = Raster { targets: &[HALF_FLOATS; 2], ..Raster::fill("shade", "shade_in_tones") };
        let draw_color = match &surface.zones {
            Some(zones) => gpu.drawing(in_tones, &[&slots[..], &[Zones(zones)]].concat()),
            None => gpu.drawing(Raster::fill("shade", "shade"), &slots),
        };
        Self::new(gpu, draw_color, Some(&surface.guide), surface.zones.is_some(), size)
    }

    pub fn of_backdrop(gpu: &Gpu, has_tones: bool, shadow: &ShadowPass, size: [u32; 2]) -> Self {
        let raster = Raster::fill("backdrop", if has_tones { "backdrop_in_tones" } else { "backdrop" });
        let raster = Raster { targets: &[HALF_FLOATS; 3][..2 + usize::from(has_tones)], ..raster };
        let draw_color = gpu.drawing(raster, &[Frame, Look, ShadowMap(&shadow.maps), DepthSampler]);
        Self::new(gpu, draw_color, None, has_tones, size)
    }

    /// `shadows` are those of a model that stands before it.
    pub fn of_footage(gpu: &Gpu, has_tones: bool, developed: &Pyramid, shadows: &TextureView, size: [u32; 2]) -> Self {
        let raster = Raster::fill("develop", if has_tones { "grade_in_tones" } else { "grade" });
        let raster = Raster { targets: &[HALF_FLOATS; 2][..1 + usize::from(has_tones)], constants: FOOTAGE, ..raster };
        let slots = [Frame, Look, SmoothSampler, Picture(&developed.all), Relief(shadows)];
        let pass = Self::new(gpu, gpu.drawing(raster, &slots), Some(&gpu.blank), has_tones, size);
        let slots = [Frame, SmoothSampler, Picture(&pass.color.all), Edges(&pass.flow[0].all)];
        Self { draw_guide: Some(gpu.drawing(Raster::fill("drawing", "guide"), &slots)), ..pass }
    }

    fn new(gpu: &Gpu, draw_color: Drawing, guide: Option<&TextureView>, has_tones: bool, size: [u32; 2]) -> Self {
        let draws_guide = guide.is_none();
        let guide = guide.cloned().unwrap_or_else(|| gpu.target("guide", size, HALF_FLOATS));
        let (color, flow) = (Pyramid::new(gpu, "picture", size), Raster::fill("flow", "flow"));
        let slots = [Frame, SmoothSampler, Picture(&color.all), Guide(&guide)];
        Self {
            flow: ["edges", "guide"].map(|label| Pyramid::new(gpu, label, size.map(|side| side.div_ceil(2)))),
            draw_flow: gpu.drawing(Raster { targets: &[HALF_FLOATS; 2], ..flow }, &slots),
            tones: has_tones.then(|| gpu.target("tones", size, HALF_FLOATS)),
            draw_guide: None,
            color,
            guide,
            draw_color,
            draws_guide,
        }
    }

    pub fn record(&self, encoder: &mut Encoder) {
        let targets = [Some(&self.color.levels[0]), self.draws_guide.then_some(&self.guide), self.tones.as_ref()];
        self.draw_color.fill(encoder, "picture", &targets.into_iter().flatten().collect::<Vec<_>>());
        self.color.record_blurs(encoder);
        self.draw_flow.fill(encoder, "flow", &self.flow.each_ref().map(|pyramid| &pyramid.levels[0]));
        self.flow[0].record_blurs(encoder);
        self.draw_guide.iter().for_each(|guide| guide.fill(encoder, "flow", &[&self.flow[1].levels[0]]));
        self.flow[1].record_blurs(encoder);
    }
}
