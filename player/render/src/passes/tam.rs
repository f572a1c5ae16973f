//! Sums the swatches of one layer's tonal art map, and inks them. See `tam.wgsl`.

use impasto_formats::style::Support;
use wgpu::{TextureFormat, TextureView};

use super::canvas::{Fill, onto_canvas};
use super::picture::PicturePass;
use super::strokes::StrokePass;
use crate::gpu::{Gpu, Raster, SUM, Slot::*};
use crate::media::tams;

pub const SUMS: TextureFormat = TextureFormat::Rg16Float;
const MAX: wgpu::BlendComponent = wgpu::BlendComponent { operation: wgpu::BlendOperation::Max, ..SUM.color };
const GREATEST: wgpu::BlendState = wgpu::BlendState { color: MAX, alpha: MAX };

#[derive(Clone)]
pub struct Tam {
    pub on: Support,
    thresholds: TextureView,
    layer: usize,
}

impl Tam {
    pub fn all(gpu: &Gpu, look: &crate::Look) -> Vec<Self> {
        let layers =
            look.style.layers.iter().enumerate().filter(|(_, layer)| layer.mark.is_tam() && layer.opacity > 0.0);
        layers.map(|(layer, own)| Self { on: own.on, thresholds: tams::upload(gpu, look, own), layer }).collect()
    }

    pub fn fill(
        &self,
        gpu: &Gpu,
        picture: &PicturePass,
        strokes: &StrokePass,
        depths: &TextureView,
        [claims, sums]: &[TextureView; 2],
    ) -> Fill {
        let constants = &[("LAYER", self.layer as f64)];
        let summing = |fragment, blend| Raster {
            vertex: Some("spread"),
            targets: &[SUMS],
            blend: Some(blend),
            constants,
            ..Raster::fill("tam", fragment)
        };
        let map = [Frame, Look, TilingSampler, Brushes(&self.thresholds)];
        let swatches = [Strokes(&strokes.strokes), Depths(depths)];
        let claim = gpu.drawing(summing("claim", GREATEST), &[&[Frame, Look][..], &swatches].concat());
        let gather = gpu.drawing(summing("gather", SUM), &[&map[..], &swatches, &[Relief(claims)]].concat());
        let resolve = [SmoothSampler, Paper, Picture(&picture.color.levels[0]), Colors(sums)];
        Fill {
            gathers: vec![(claim, vec![claims.clone()]), (gather, vec![sums.clone()])],
            resolve: gpu.drawing(Raster { constants, ..onto_canvas("tam", "resolve") }, &[&map[..], &resolve].concat()),
        }
    }
}
