//! Splats the cut into depth, colour, normal and direction. See `surface.wgsl`.

use wgpu::TextureView;

use super::cut::{CutPass, SPLATS_MAX};
use super::slices::Slices;
use crate::gpu::{DEPTH, Drawing, Encoder, Gpu, HALF_FLOATS, Raster, SUM, Slot::*};

const ZONES: wgpu::TextureFormat = wgpu::TextureFormat::R8Uint;

/// Sums the splats that are not behind the depths.
pub fn summing<'a>(vertex: &'a str, fragment: &'a str) -> Raster<'a> {
    let depth = Some((wgpu::CompareFunction::Greater, false));
    Raster { vertex: Some(vertex), blend: Some(SUM), depth, ..Raster::fill("surface", fragment) }
}

pub struct SurfacePass {
    /// Only painterly art maps differ by zone.
    pub zones: Option<TextureView>,
    pub depths: TextureView,
    pub colors: TextureView,
    pub normals: TextureView,
    pub guide: TextureView,
    slices: Slices,
    solid: Drawing,
    accumulate: Drawing,
}

impl SurfacePass {
    pub fn new(gpu: &Gpu, has_zones: bool, cut: &CutPass, size: [u32; 2]) -> Self {
        let solid = Raster {
            shader: "surface",
            vertex: Some("solid"),
            fragment: if has_zones { "round_off_with_zone" } else { "round_off" },
            targets: if has_zones { &[ZONES] } else { &[] },
            depth: Some((wgpu::CompareFunction::Greater, true)),
            ..Raster::default()
        };
        let accumulate = Raster { targets: &[HALF_FLOATS; 3], ..summing("soft", "accumulate") };
        Self {
            zones: has_zones.then(|| gpu.target("zones", size, ZONES)),
            depths: gpu.target("depths", size, DEPTH),
            colors: gpu.target("colour sums", size, HALF_FLOATS),
            normals: gpu.target("normal sums", size, HALF_FLOATS),
            guide: gpu.target("direction sums", size, HALF_FLOATS),
            slices: Slices::new(gpu, &cut.draw, false),
            solid: gpu.drawing(solid, &[Frame, Splats(&cut.splats)]),
            accumulate: gpu.drawing(accumulate, &[Frame, Splats(&cut.splats)]),
        }
    }

    /// There are no more splats than `spheres`.
    pub fn record(&self, encoder: &mut Encoder, spheres: usize) {
        self.splat(encoder, spheres, &self.solid, &self.zones.iter().collect::<Vec<_>>(), Some(0.0));
        self.splat(encoder, spheres, &self.accumulate, &[&self.colors, &self.normals, &self.guide], None);
    }

    /// Draws the cut afresh into `targets`, against the depths, which a value to `clear` them to starts afresh too.
    pub fn splat(
        &self,
        encoder: &mut Encoder,
        spheres: usize,
        drawing: &Drawing,
        targets: &[&TextureView],
        clear: Option<f32>,
    ) {
        self.slices.record(encoder, "surface", 3 * spheres.min(SPLATS_MAX), |encoder, arguments, is_first| {
            let mut pass =
                encoder.render_pass("surface", targets, is_first, Some((&self.depths, clear.filter(|_| is_first))));
            drawing.select(&mut pass);
            pass.draw_indirect(arguments, 0);
        });
    }
}
