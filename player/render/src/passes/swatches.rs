//! Sums the swatches of painterly art maps, to be resolved in place of a wash. See `swatch.wgsl`.

use wgpu::TextureView;

use super::canvas::{Fill, onto_canvas};
use super::picture::PicturePass;
use super::strokes::StrokePass;
use crate::gpu::{Gpu, HALF_FLOATS, Raster, SUM, Slot::*};

/// The swatches over a picture. `None` if the picture has no tones.
pub fn fill(
    gpu: &Gpu,
    maps: &TextureView,
    sums: &[TextureView; 2],
    picture: &PicturePass,
    strokes: &StrokePass,
) -> Option<Fill> {
    let shared = [Frame, Look, SmoothSampler, Tones(picture.tones.as_ref()?)];
    let raster = Raster {
        vertex: Some("spread"),
        blend: Some(SUM),
        targets: &[HALF_FLOATS; 2],
        ..Raster::fill("swatch", "gather")
    };
    let gather = [Strokes(&strokes.strokes), Brushes(maps), TilingSampler];
    let resolve = [Picture(&picture.color.levels[0]), Colors(&sums[0]), Relief(&sums[1])];
    Some(Fill {
        gathers: vec![(gpu.drawing(raster, &[&shared[..], &gather].concat()), sums.to_vec())],
        resolve: gpu.drawing(onto_canvas("swatch", "resolve"), &[&shared[..], &resolve].concat()),
    })
}
