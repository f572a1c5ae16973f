//! Brings footage into Oklab, steadies it along its flow, and flattens it for an abstract style. See `develop.wgsl`.

use impasto_formats::style::Style;
use wgpu::TextureView;

use super::picture::Pyramid;
use crate::gpu::{Drawing, Encoder, FOOTAGE, Gpu, HALF_FLOATS, Raster, Slot::*};

const FLATTEN_ROUNDS: usize = 4;

pub struct DevelopPass {
    pub developed: Pyramid,
    /// This frame before it is flattened, then the last one.
    steadied: [TextureView; 2],
    develop: Drawing,
    /// Each with its target. The last is the pyramid.
    rounds: Vec<(Drawing, TextureView)>,
    /// Whether anything reads the pyramid's coarse levels.
    is_lifted: bool,
}

impl DevelopPass {
    pub fn new(gpu: &Gpu, style: &Style, source: &TextureView, motion: &TextureView, size: [u32; 2]) -> Self {
        let developed = Pyramid::new(gpu, "developed", size);
        let is_abstract = style.subject.abstraction > 0.0;
        let own = if is_abstract { gpu.copyable_target("steadied", size) } else { developed.levels[0].clone() };
        let steadied = [own, gpu.copyable_target("last frame", size)];
        let mut rounds: Vec<(Drawing, TextureView)> = Vec::new();
        if is_abstract {
            let spare = gpu.target("flattened", size, HALF_FLOATS);
            for round in 0..FLATTEN_ROUNDS {
                let raster = Raster { constants: &[("ROUND", round as f64)], ..Raster::fill("develop", "flatten") };
                let colors = rounds.last().map_or(&steadied[0], |(_, target)| target);
                let drawing = gpu.drawing(raster, &[Frame, Look, SmoothSampler, Importance, Colors(colors)]);
                rounds.push((drawing, [&spare, &developed.levels[0]][round % 2].clone()));
            }
        }
        let slots = [Frame, Look, SmoothSampler, Source(source), Motion(motion), Previous(&steadied[1])];
        Self {
            develop: gpu.drawing(Raster { constants: FOOTAGE, ..Raster::fill("develop", "develop") }, &slots),
            is_lifted: style.subject.lift > 0.0,
            developed,
            steadied,
            rounds,
        }
    }

    pub fn record(&self, encoder: &mut Encoder, follows_another: bool) {
        let [own, last] = self.steadied.each_ref().map(TextureView::texture);
        if follows_another {
            encoder.copy_texture_to_texture(own.as_image_copy(), last.as_image_copy(), last.size());
        }
        self.develop.fill(encoder, "develop", &[&self.steadied[0]]);
        self.rounds.iter().for_each(|(round, target)| round.fill(encoder, "develop", &[target]));
        if self.is_lifted {
            self.developed.record_blurs(encoder);
        }
    }
}
