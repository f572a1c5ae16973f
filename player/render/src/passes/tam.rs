//! Sums the swatches of one layer's tonal art map, and inks them. See `tam.wgsl`.

use impasto_formats::style::Support;
use wgpu::{RenderPipeline, TextureFormat, TextureView};

use super::canvas::{self, Fill};
use super::picture::PicturePass;
use super::strokes::StrokePass;
use super::{OVER, SUM};
use crate::gpu::{Gpu, Raster, Slot::*};
use crate::media::tams;

pub const SUMS: TextureFormat = TextureFormat::Rg16Float;
const MAX: wgpu::BlendComponent = wgpu::BlendComponent { operation: wgpu::BlendOperation::Max, ..SUM.color };
const GREATEST: wgpu::BlendState = wgpu::BlendState { color: MAX, alpha: MAX };

pub struct Tam {
    pub on: Support,
    thresholds: TextureView,
    claim: RenderPipeline,
    gather: RenderPipeline,
    resolve: RenderPipeline,
}

impl Tam {
    pub fn all(gpu: &Gpu, look: &crate::Look) -> Vec<Self> {
        let layers =
            look.style.layers.iter().enumerate().filter(|(_, layer)| layer.mark.is_tam() && layer.opacity > 0.0);
        let tam = |(number, layer): (usize, &impasto_formats::style::Layer)| {
            let constants = [("LAYER", number as f64)];
            let raster = |fragment, targets, blend| Raster {
                shader: "tam",
                fragment,
                targets,
                blend: Some(blend),
                constants: &constants,
                ..Raster::default()
            };
            Self {
                on: layer.on,
                thresholds: tams::upload(gpu, look, layer),
                claim: gpu.raster(Raster { vertex: Some("spread"), ..raster("claim", &[SUMS], GREATEST) }),
                gather: gpu.raster(Raster { vertex: Some("spread"), ..raster("gather", &[SUMS], SUM) }),
                resolve: gpu.raster(raster("resolve", &canvas::FORMATS, OVER)),
            }
        };
        layers.map(tam).collect()
    }

    pub fn fill(
        &self,
        gpu: &Gpu,
        picture: &PicturePass,
        strokes: &StrokePass,
        depths: &TextureView,
        [claims, sums]: &[TextureView; 2],
    ) -> Fill {
        let map = [Frame, Look, TilingSampler, Brushes(&self.thresholds)];
        let swatches = [Strokes(&strokes.strokes), Depths(depths)];
        let claim = gpu.drawing(&self.claim, &[&[Frame, Look][..], &swatches].concat());
        let gather = gpu.drawing(&self.gather, &[&map[..], &swatches, &[Relief(claims)]].concat());
        let resolve = [SmoothSampler, Paper, Picture(&picture.color.levels[0]), Colors(sums)];
        Fill {
            gathers: vec![(claim, vec![claims.clone()]), (gather, vec![sums.clone()])],
            resolve: gpu.drawing(&self.resolve, &[&map[..], &resolve].concat()),
        }
    }
}
