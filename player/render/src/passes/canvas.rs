//! Lays strokes on the canvas. See `wash.wgsl` and `paint.wgsl`.

use std::sync::OnceLock;

use impasto_formats::style::{Mark, Support};
use wgpu::util::DeviceExt;
use wgpu::{TextureFormat, TextureView};

use super::picture::PicturePass;
use super::slices::Slices;
use super::strokes::StrokePass;
use super::{swatches, tam};
use crate::gpu::{DEPTH, Drawing, Encoder, Gpu, HALF_FLOATS, OVER, Raster, Slot::*};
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
    /// Marks where a model's wash is opaque. The backdrop's strokes are not laid there.
    hide: Option<Drawing>,
    is_backdrop: bool,
    slices: Slices,
    room: usize,
}

/// All coats share it, since they are painted one after the other.
pub struct CanvasPass {
    pub size: [u32; 2],
    pub colors: TextureView,
    pub heights: TextureView,
    hidden: OnceLock<TextureView>,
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
            hidden: OnceLock::new(),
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
        let is_backdrop = on == Support::Backdrop;
        if is_backdrop {
            self.hidden.get_or_init(|| gpu.target("hidden", self.size, DEPTH));
        }
        let (constants, washing) =
            (&[("COAT", f64::from(!is_backdrop))], [&shared[..], &[Picture(&picture.color.all)]].concat());
        let wash = || {
            let resolve = gpu.drawing(Raster { constants, ..onto_canvas("wash", "wash") }, &washing);
            Fill { gathers: Vec::new(), resolve }
        };
        let hide = || {
            let depth = Some((wgpu::CompareFunction::Always, true));
            gpu.drawing(Raster { targets: &[], depth, constants, ..Raster::fill("wash", "hide") }, &washing)
        };
        let sums = |format| move || [(); 2].map(|()| gpu.target("sums", self.size, format));
        let swatches =
            |maps| swatches::fill(gpu, maps, self.swatch_sums.get_or_init(sums(HALF_FLOATS)), picture, strokes);
        let first = kit.maps.as_ref().and_then(swatches);
        let tams = kit.tams.iter().filter(|tam| is_in_coat(tam.on, on));
        let tams = tams.map(|tam| tam.fill(gpu, picture, strokes, depths, self.tam_sums.get_or_init(sums(tam::SUMS))));
        let lay = |_| {
            let own = [Picture(&picture.color.levels[1]), Strokes(&strokes.strokes), Brushes(&kit.brushes)];
            let depth = is_backdrop.then_some((wgpu::CompareFunction::Less, false));
            gpu.drawing(
                Raster { vertex: Some("mark"), depth, ..onto_canvas("paint", "lay") },
                &[&shared[..], &own].concat(),
            )
        };
        let mut layers = look.style.layers.iter().filter(|layer| is_in_coat(layer.on, on));
        Coat {
            hide: (on == Support::Subject && first.is_none()).then(hide),
            is_backdrop,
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
            let hidden = self.hidden.get().filter(|_| coat.is_backdrop && coat.lay.is_some());
            if let Some(hidden) = hidden {
                let mut pass = encoder.render_pass("wash", &[], true, Some((hidden, Some(1.0))));
                for hide in coats.iter().filter_map(|coat| coat.hide.as_ref()) {
                    hide.select(&mut pass);
                    pass.draw(0..3, 0..1);
                }
            }
            let draw = |encoder: &mut Encoder, drawing: &Drawing, sums: Option<&[&TextureView]>| {
                let depth = hidden.filter(|_| sums.is_none()).map(|hidden| (hidden, None));
                coat.slices.record(encoder, "paint", 6 * coat.room, |encoder, arguments, is_first| {
                    let mut pass =
                        encoder.render_pass("paint", sums.unwrap_or(&canvas), is_first && sums.is_some(), depth);
                    drawing.select(&mut pass);
                    pass.set_index_buffer(self.indices.slice(..), wgpu::IndexFormat::Uint32);
                    pass.draw_indexed_indirect(arguments, 0);
                })
            };
            for (order, fill) in coat.fills.iter().enumerate() {
                for (gather, sums) in &fill.gathers {
                    draw(encoder, gather, Some(&sums.iter().collect::<Vec<_>>()));
                }
                let mut pass = encoder.render_pass("wash", &canvas, number + order == 0, None);
                fill.resolve.select(&mut pass);
                pass.draw(0..3, 0..1);
            }
            coat.lay.iter().for_each(|lay| draw(encoder, lay, None));
        }
    }
}
