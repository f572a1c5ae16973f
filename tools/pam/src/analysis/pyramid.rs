//! The painting at the scale of its maps, where a pixel is called a texel.

use crate::grid::{Border, Grid, pixel_centre};
use crate::math::Vec4;

/// A picture that shrinks by more than this factor is blurred first, against aliasing.
const UNFILTERED_SCALE_MIN: f32 = 0.85;
/// The blur that a sharp picture is taken to have, as σ in its pixels. The shrunken picture gets as much.
const PIXEL_SIGMA: f32 = 0.42;
/// The two σ of the edge response, in texels of the half size for each texel of a stroke's width.
const EDGE_FINE_SIGMA: f32 = 0.09;
const EDGE_BROAD_SIGMA: f32 = 0.4;

/// The full, half and quarter sizes. Each texel is YUV and the edge response.
pub type Pyramid = [Grid<Vec4>; 3];

/// Resizes `picture` by `scale`, after which its strokes must be `stroke_texels` wide, and adds the edge response.
///
/// That response is the feature map F of Yan et al. 2008, §4.2. We take it from a difference of Gaussians and
/// keep its sign, so that a dark stroke is matched with a dark one.
pub fn build(picture: Grid<Vec4>, scale: f32, stroke_texels: f32) -> Pyramid {
    let full = resized(picture, scale);
    let half = full.downsampled(2);
    let luma = half.map(|color| color.x);
    let fine = luma.blurred(EDGE_FINE_SIGMA * stroke_texels, Border::Clamp);
    let broad = luma.blurred(EDGE_BROAD_SIGMA * stroke_texels, Border::Clamp);

    let half = Grid::from_fn(half.size(), |texel| half[texel].xyz().push(fine[texel] - broad[texel]));
    let response_at = |texel: [usize; 2]| half.sample_bilinear(pixel_centre(texel) / 2.0).w;
    let full = Grid::from_fn(full.size(), |texel| full[texel].xyz().push(response_at(texel)));
    let quarter = half.downsampled(2);
    [full, half, quarter]
}

fn resized(mut picture: Grid<Vec4>, scale: f32) -> Grid<Vec4> {
    if scale == 1.0 {
        return picture;
    }
    if scale < UNFILTERED_SCALE_MIN {
        picture = picture.blurred(PIXEL_SIGMA * (scale.powi(-2) - 1.0).sqrt(), Border::Clamp);
    }
    let size = picture.size().map(|side| (side as f32 * scale) as usize);
    Grid::from_fn(size, |texel| picture.sample_bicubic(pixel_centre(texel) / scale))
}
