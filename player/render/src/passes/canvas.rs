//! Lays strokes on the canvas. See `wash.wgsl` and `paint.wgsl`.

use std::sync::OnceLock;

use impasto_formats::style::{Mark, Support};
use wgpu::util::DeviceExt;
use wgpu::{TextureFormat, TextureView};

use super::picture::PicturePass;
use super::slices::{Slices, strokes_at_once};
use super::strokes::StrokePass;
use super::{swatches, tam};
use crate::gpu::{Drawing, Encoder, Gpu, HALF_FLOATS, OVER, Raster, Slot::*};
use crate::gpu_data::SEGMENTS;
use crate::palette::{Palette, is_in_coat};

/// The paint's colour and its height.
const FORMATS: [TextureFormat; 2] = [TextureFormat::Rgba8Unorm, TextureFormat::R16Float];

pub fn onto_canvas<'a>(shader: &'a str, fragment: &'a str) -> Raster<'a> {
    Raster { shader, fragment, targets: &FORMATS, blend: Some(OVER), ..Raster::default() }
}

/// A quad for each of so many `strokes`. One indexed draw is far faster in browsers than instancing.
pub fn stroke_indices(gpu: &Gpu, strokes: usize) -> wgpu::Buffer {
    let indices: Vec<[u32; 6]> =
        (0..strokes as u32).map(|quad| [0, 1, 2, 2, 1, 3].map(|corner| 4 * quad + corner)).collect();
    gpu.device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
        label: Some("stroke indices"),
        contents: bytemuck::cast_slice(&indices),
        usage: wgpu::BufferUsages::INDEX,
    })
}

/// Paint that is laid on every pixel at once: a wash, or swatches that were first gathered into sums.
pub struct Fill {
    /// Each draws all strokes into its targets.
    pub gathers: Vec<(Drawing, Vec<TextureView>)>,
    pub resolve: Drawing,
}

/// One picture's fills, and its strokes over them.
pub struct Coat {
    fills: Vec<Fill>,
    /// `None` if all its layers are swatches.
    lay: Option<Drawing>,
    slices: Slices,
    room: usize,
}

/// All coats share it, since they are painted one after the other.
pub struct CanvasPass {
    pub size: [u32; 2],
    pub colors: TextureView,
    pub heights: TextureView,
    swatch_sums: OnceLock<[TextureView; 2]>,
    tam_sums: OnceLock<[TextureView; 2]>,
    indices: wgpu::Buffer,
}

impl CanvasPass {
    pub fn new(gpu: &Gpu, indices: &wgpu::Buffer, size: [u32; 2]) -> Self {
        let (colors, heights) = (gpu.target("paint", size, FORMATS[0]), gpu.target("heights", size, FORMATS[1]));
        Self {
            size,
            colors,
            heights,
            swatch_sums: OnceLock::new(),
            tam_sums: OnceLock::new(),
            indices: indices.clone(),
        }
    }

    /// How the strokes over a picture are laid. `depths` part the surfaces in it.
    pub fn coat(
        &self,
        Palette { gpu, kit, look, .. }: &Palette,
        on: Support,
        picture: &PicturePass,
        strokes: &StrokePass,
        depths: &TextureView,
    ) -> Coat {
        let shared = [Frame, Look, SmoothSampler, TilingSampler, Paper];
        let wash = || {
            let raster =
                Raster { constants: &[("COAT", f64::from(on != Support::Backdrop))], ..onto_canvas("wash", "wash") };
            let resolve = gpu.drawing(raster, &[&shared[..], &[Picture(&picture.color.all)]].concat());
            Fill { gathers: Vec::new(), resolve }
        };
        let sums = |format| move || [(); 2].map(|()| gpu.target("sums", self.size, format));
        let swatches =
            |maps| swatches::fill(gpu, maps, self.swatch_sums.get_or_init(sums(HALF_FLOATS)), picture, strokes);
        let first = kit.maps.as_ref().and_then(swatches);
        let tams = kit.tams.iter().filter(|tam| is_in_coat(tam.on, on));
        let tams = tams.map(|tam| tam.fill(gpu, picture, strokes, depths, self.tam_sums.get_or_init(sums(tam::SUMS))));
        let lay = |_| {
            let own = [Picture(&picture.color.levels[1]), Strokes(&strokes.strokes), Brushes(&kit.brushes)];
            gpu.drawing(Raster { vertex: Some("mark"), ..onto_canvas("paint", "lay") }, &[&shared[..], &own].concat())
        };
        let mut layers = look.style.layers.iter().filter(|layer| is_in_coat(layer.on, on));
        Coat {
            fills: [first.unwrap_or_else(wash)].into_iter().chain(tams).collect(),
            lay: layers.find(|layer| layer.mark != Mark::Pam && !layer.mark.is_tam()).map(lay),
            slices: Slices::new(gpu, &strokes.tally, true),
            room: strokes.room,
        }
    }

    pub fn record(&self, encoder: &mut Encoder, coats: &[&Coat]) {
        let canvas = [&self.colors, &self.heights];
        if coats.is_empty() {
            drop(encoder.render_pass("wash", &canvas, true, None));
        }
        for (number, coat) in coats.iter().enumerate() {
            let draw_strips = |encoder: &mut Encoder, drawing: &Drawing, targets: &[&TextureView], clears: bool| {
                coat.slices.record(encoder, "paint", 6 * SEGMENTS * coat.room, |encoder, arguments, is_first| {
                    let mut pass = encoder.render_pass("paint", targets, is_first && clears, None);
                    drawing.select(&mut pass);
                    pass.set_index_buffer(self.indices.slice(..), wgpu::IndexFormat::Uint32);
                    pass.draw_indexed_indirect(arguments, 0);
                })
            };
            for (order, fill) in coat.fills.iter().enumerate() {
                for (gather, sums) in &fill.gathers {
                    draw_strips(encoder, gather, &sums.iter().collect::<Vec<_>>(), true);
                }
                let mut pass = encoder.render_pass("wash", &canvas, number + order == 0, None);
                fill.resolve.select(&mut pass);
                pass.draw(0..3, 0..1);
            }
            coat.lay.iter().for_each(|lay| draw_strips(encoder, lay, &canvas, false));
        }
    }
}

pub fn strip_indices(gpu: &Gpu) -> wgpu::Buffer {
    let quads = (0..strokes_at_once(gpu) * (SEGMENTS + 1)).filter(|rung| rung % (SEGMENTS + 1) != SEGMENTS);
    let indices: Vec<[u32; 6]> = quads.map(|rung| [0, 1, 2, 2, 1, 3].map(|corner| 2 * rung as u32 + corner)).collect();
    gpu.device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
        label: None,
        contents: bytemuck::cast_slice(&indices),
        usage: wgpu::BufferUsages::INDEX,
    })
}
