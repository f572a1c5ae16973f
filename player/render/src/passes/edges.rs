//! Finds contours, ridges and the borders of regions in the surface buffers. See `edges.wgsl`.

use impasto_formats::style::{Source, Style};
use wgpu::{ComputePipeline, RenderPipeline, TextureView};

use super::cut::CutPass;
use super::surface::SurfacePass;
use super::{Pipelines, SUM};
use crate::gpu::{Drawing, Gpu, HALF_FLOATS, Raster, Slot::*, target_descriptor};
use crate::uniforms::edge_layers;

/// What only a style that uses edges needs.
pub struct EdgePipelines {
    /// With the channel of each layer of borders.
    signatures: Vec<(u32, RenderPipeline)>,
    edges: RenderPipeline,
    pub trace: ComputePipeline,
}

impl EdgePipelines {
    pub fn new(gpu: &Gpu, style: &Style) -> Option<Self> {
        edge_layers(style).next()?;
        let borders = (0..).zip(edge_layers(style)).filter(|&(_, number)| style.layers[number].from == Source::Borders);
        let signatures = |number: usize| {
            gpu.raster(Raster {
                shader: "surface",
                vertex: Some("signed"),
                fragment: "sum_signatures",
                targets: &[HALF_FLOATS],
                blend: Some(SUM),
                depth: Some((wgpu::CompareFunction::Greater, false)),
                constants: &[("LAYER", number as f64)],
            })
        };
        Some(Self {
            signatures: borders.map(|(channel, number)| (channel, signatures(number))).collect(),
            edges: gpu.raster(Raster {
                shader: "edges",
                fragment: "edges",
                targets: &[HALF_FLOATS],
                ..Raster::default()
            }),
            trace: gpu.compute("trace", "trace"),
        })
    }
}

pub struct EdgePass {
    /// Blurred, at half the size of the surface buffers.
    pub bands: TextureView,
    sharp: TextureView,
    signatures: Vec<(Drawing, TextureView)>,
    edges: Drawing,
    blur: Drawing,
}

impl EdgePass {
    pub fn new(
        gpu: &Gpu,
        pipelines: &Pipelines,
        own: &EdgePipelines,
        cut: &CutPass,
        surface: &SurfacePass,
        size @ [width, height]: [u32; 2],
    ) -> Self {
        let extent = own.signatures.last().map_or([1; 3], |(channel, _)| [width, height, channel + 1]);
        let sums = gpu.device.create_texture(&target_descriptor("signatures", extent, HALF_FLOATS));
        let view = |dimension, base_array_layer, array_layer_count| {
            sums.create_view(&wgpu::TextureViewDescriptor {
                dimension: Some(dimension),
                base_array_layer,
                array_layer_count,
                ..Default::default()
            })
        };
        let signature = |(channel, pipeline): &(u32, RenderPipeline)| {
            let slots = [Frame, Look, SmoothSampler, Splats(&cut.splats), Regions, Importance];
            (gpu.drawing(pipeline, &slots), view(wgpu::TextureViewDimension::D2, *channel, Some(1)))
        };
        let (all, sharp) = (view(wgpu::TextureViewDimension::D2Array, 0, None), gpu.target("edges", size, HALF_FLOATS));
        let slots = [
            Frame,
            Look,
            SmoothSampler,
            Relief(&surface.normals),
            Guide(&surface.guide),
            Depths(&surface.depths),
            Signatures(&all),
        ];
        Self {
            bands: gpu.target("bands", size.map(|side| side.div_ceil(2)), HALF_FLOATS),
            signatures: own.signatures.iter().map(signature).collect(),
            edges: gpu.drawing(&own.edges, &slots),
            blur: gpu.drawing(&pipelines.blur, &[SmoothSampler, Picture(&sharp)]),
            sharp,
        }
    }

    pub fn record(&self, encoder: &mut wgpu::CommandEncoder, surface: &SurfacePass, spheres: usize) {
        for (drawing, sums) in &self.signatures {
            surface.splat(encoder, spheres, drawing, &[sums], None);
        }
        self.edges.fill(encoder, "edges", &[&self.sharp]);
        self.blur.fill(encoder, "blur", &[&self.bands]);
    }
}
