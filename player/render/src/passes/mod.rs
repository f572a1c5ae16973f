//! The passes of a frame. `painter.rs` runs them in order.
//!
//! [`Pipelines`] are built once. The passes bind them to buffers and textures, and are built again
//! when the picture changes size.

pub mod canvas;
pub mod cut;
pub mod edges;
pub mod picture;
pub mod shadow;
pub mod slices;
pub mod strokes;
pub mod surface;
pub mod swatches;
pub mod tam;

use wgpu::{CompareFunction, ComputePipeline, RenderPipeline, TextureFormat};

use crate::gpu::{Gpu, HALF_FLOATS, Raster};

pub struct Pipelines {
    pub scan: ComputePipeline,
    pub slice: ComputePipeline,
    pub mark: ComputePipeline,
    pub emit: ComputePipeline,
    pub emit_casters: ComputePipeline,
    pub shadow: [RenderPipeline; 2],
    pub solid: RenderPipeline,
    pub accumulate: RenderPipeline,
    pub shade: RenderPipeline,
    pub backdrop: RenderPipeline,
    pub blur: RenderPipeline,
    pub flow: RenderPipeline,
    pub sift: ComputePipeline,
    pub place_on_subject: ComputePipeline,
    pub place_on_backdrop: ComputePipeline,
    pub review: ComputePipeline,
    pub fill_buckets: ComputePipeline,
    pub shape: ComputePipeline,
    /// For the backdrop, and for the model.
    pub washes: [RenderPipeline; 2],
    pub lay: RenderPipeline,
    pub finish: RenderPipeline,
    pub inspect: RenderPipeline,
}

/// What only a style with a painterly art map needs.
pub struct PamPipelines {
    pub solid: RenderPipeline,
    pub shade: RenderPipeline,
    pub backdrop: RenderPipeline,
    pub gather: RenderPipeline,
    pub resolve: RenderPipeline,
}

const ADD: wgpu::BlendComponent =
    wgpu::BlendComponent { dst_factor: wgpu::BlendFactor::One, ..wgpu::BlendComponent::REPLACE };
const SUM: wgpu::BlendState = wgpu::BlendState { color: ADD, alpha: ADD };
const OVER: wgpu::BlendState = wgpu::BlendState::PREMULTIPLIED_ALPHA_BLENDING;

impl PamPipelines {
    pub fn new(gpu: &Gpu) -> Self {
        let fill = |shader, fragment, targets| Raster { shader, fragment, targets, ..Raster::default() };
        Self {
            solid: gpu.raster(Raster {
                vertex: Some("solid"),
                depth: Some((CompareFunction::Greater, true)),
                ..fill("surface", "round_off_with_zone", &[surface::ZONES])
            }),
            shade: gpu.raster(fill("shade", "shade_in_tones", &[HALF_FLOATS; 2])),
            backdrop: gpu.raster(fill("backdrop", "backdrop_in_tones", &[HALF_FLOATS; 3])),
            gather: gpu.raster(Raster {
                vertex: Some("spread"),
                blend: Some(SUM),
                ..fill("swatch", "gather", &[HALF_FLOATS; 2])
            }),
            resolve: gpu.raster(Raster { blend: Some(OVER), ..fill("swatch", "resolve", &canvas::FORMATS) }),
        }
    }
}

impl Pipelines {
    pub fn new(gpu: &Gpu, output: TextureFormat) -> Self {
        let fill = |shader, targets| gpu.raster(Raster { shader, fragment: shader, targets, ..Raster::default() });
        let discs = |shader, vertex, compare, constants: &[_]| {
            gpu.raster(Raster {
                shader,
                vertex: Some(vertex),
                fragment: "round_off",
                depth: Some((compare, true)),
                constants,
                ..Raster::default()
            })
        };
        let on_canvas = || Raster { targets: &canvas::FORMATS, blend: Some(OVER), ..Raster::default() };
        let output = [output];
        Self {
            scan: gpu.compute("scan", "scan"),
            slice: gpu.compute("slice", "advance"),
            mark: gpu.compute("cut", "mark"),
            emit: gpu.compute("cut", "emit"),
            emit_casters: gpu.compute("cut", "emit_casters"),
            shadow: [0.0, 1.0].map(|map| discs("shadow", "disc", CompareFunction::Less, &[("MAP", map)])),
            solid: discs("surface", "solid", CompareFunction::Greater, &[]),
            accumulate: gpu.raster(Raster {
                shader: "surface",
                vertex: Some("soft"),
                fragment: "accumulate",
                targets: &[HALF_FLOATS; 3],
                blend: Some(SUM),
                depth: Some((CompareFunction::Greater, false)),
                constants: &[],
            }),
            shade: fill("shade", &[HALF_FLOATS]),
            backdrop: fill("backdrop", &[HALF_FLOATS; 2]),
            blur: fill("blur", &[HALF_FLOATS]),
            flow: fill("flow", &[HALF_FLOATS; 2]),
            sift: gpu.compute("sift", "sift"),
            place_on_subject: gpu.compute("place", "place_on_subject"),
            place_on_backdrop: gpu.compute("place", "place_on_backdrop"),
            review: gpu.compute("budget", "review"),
            fill_buckets: gpu.compute("shape", "fill_buckets"),
            shape: gpu.compute("shape", "shape"),
            washes: [0.0, 1.0].map(|coat| {
                gpu.raster(Raster { shader: "wash", fragment: "wash", constants: &[("COAT", coat)], ..on_canvas() })
            }),
            lay: gpu.raster(Raster { shader: "paint", vertex: Some("mark"), fragment: "lay", ..on_canvas() }),
            finish: fill("finish", &output),
            inspect: fill("inspect", &output),
        }
    }
}
