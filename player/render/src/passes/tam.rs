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

pub struct Tam {
    pub on: Support,
    thresholds: TextureView,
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
        sums: &TextureView,
    ) -> Fill {
        let shared = [Frame, Look, TilingSampler, Brushes(&self.thresholds)];
        let gather = gpu.drawing(&self.gather, &[&shared[..], &[Strokes(&strokes.strokes), Depths(depths)]].concat());
        let resolve = [SmoothSampler, Paper, Picture(&picture.color.levels[0]), Colors(sums)];
        Fill {
            gather: Some((gather, vec![sums.clone()])),
            resolve: gpu.drawing(&self.resolve, &[&shared[..], &resolve].concat()),
        }
    }
}
