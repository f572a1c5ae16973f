//! Finds the lines of a picture, as bands. See `edges.wgsl` for a model's, and `drawing.wgsl` for those of footage.

use impasto_formats::style::{Source, Style};
use wgpu::TextureView;

use super::cut::CutPass;
use super::picture::{PicturePass, blur_of};
use super::surface::{SurfacePass, summing};
use crate::gpu::{Drawing, Encoder, FOOTAGE, Gpu, HALF_FLOATS, Raster, Slot::*};
use crate::uniforms::edge_layers;

pub struct EdgePass {
    /// Blurred, at half the size of the picture.
    pub bands: TextureView,
    sharp: TextureView,
    /// For each layer of borders.
    signatures: Vec<(Drawing, TextureView)>,
    edges: Drawing,
    blur: Drawing,
}

impl EdgePass {
    /// Contours, ridges and the borders of regions. `None` if no layer uses them.
    pub fn of_surface(gpu: &Gpu, style: &Style, cut: &CutPass, surface: &SurfacePass, size: [u32; 2]) -> Option<Self> {
        edge_layers(style).next()?;
        let borders = (0..).zip(edge_layers(style)).filter(|&(_, number)| style.layers[number].from == Source::Borders);
        let borders: Vec<(u32, usize)> = borders.collect();
        let extent = borders.last().map_or([1; 3], |(channel, _)| [size[0], size[1], channel + 1]);
        let (all, sums) = gpu.targets("signatures", extent, HALF_FLOATS);
        let signature = |(channel, number): (u32, usize)| {
            let raster = Raster { constants: &[("LAYER", number as f64)], ..summing("signed", "sum_signatures") };
            let slots = [Frame, Look, SmoothSampler, Splats(&cut.splats), Regions, Importance];
            (gpu.drawing(raster, &slots), sums[channel as usize].clone())
        };
        let found = [Relief(&surface.normals), Guide(&surface.guide), Depths(&surface.depths), Signatures(&all)];
        let edges = gpu.drawing(Raster::fill("edges", "edges"), &[&[Frame, Look, SmoothSampler][..], &found].concat());
        Some(Self::new(gpu, edges, borders.into_iter().map(signature).collect(), size))
    }

    /// Edges of colour, which stand for all three.
    pub fn of_footage(gpu: &Gpu, style: &Style, picture: &PicturePass, size: [u32; 2]) -> Option<Self> {
        edge_layers(style).next()?;
        let slots = [Frame, Look, SmoothSampler, Picture(&picture.color.all), Edges(&picture.flow[0].all)];
        Some(Self::new(
            gpu,
            gpu.drawing(Raster { constants: FOOTAGE, ..Raster::fill("drawing", "lines") }, &slots),
            Vec::new(),
            size,
        ))
    }

    fn new(gpu: &Gpu, edges: Drawing, signatures: Vec<(Drawing, TextureView)>, size: [u32; 2]) -> Self {
        let (sharp, half) = (gpu.target("edges", size, HALF_FLOATS), size.map(|side| side.div_ceil(2)));
        Self { bands: gpu.target("bands", half, HALF_FLOATS), signatures, edges, blur: blur_of(gpu, &sharp), sharp }
    }

    /// A model's borders need this first.
    pub fn record_signatures(&self, encoder: &mut Encoder, surface: &SurfacePass, spheres: usize) {
        for (drawing, sums) in &self.signatures {
            surface.splat(encoder, spheres, drawing, &[sums], None);
        }
    }

    pub fn record(&self, encoder: &mut Encoder) {
        self.edges.fill(encoder, "edges", &[&self.sharp]);
        self.blur.fill(encoder, "blur", &[&self.bands]);
    }
}
