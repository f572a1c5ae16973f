//! Keeps out of a map what would show as a grid when it is tiled, and what is not brushwork.

use crate::plane::{Edge, Plane, V4, centre_of, shrunk, smoothstep};

/// The side of the squares in which a patch is searched for something odd, in texels.
const SHAPE_TEXELS: usize = 16;
/// How far the contrast is evened out: 0.5 would make it the same everywhere.
const EVENING: f32 = 0.3;

/// How surely a patch would be known again: by its boldest shape, and by its boldest mark across the strokes.
pub fn oddness(texels: &Plane<V4>, level: usize) -> [f32; 2] {
    let step = |[x, y]: [usize; 2]| (texels[[x, y]] - texels[[x, y.saturating_sub(1)]]).xyz().norm_squared();
    let shapes = texels.shrunk(SHAPE_TEXELS >> level).map(|mean| mean.xyz().norm_squared());
    [shapes, shrunk(texels.size(), SHAPE_TEXELS >> level, step)]
        .map(|squares| squares.values.into_iter().fold(0.0, f32::max))
}

/// Takes out the changes of colour and contrast that are broader than a few strokes, and adds `mean`.
pub fn finished(map: &Plane<V4>, mean: V4, stroke_texels: f32) -> Plane<V4> {
    let (map, sigma) = (without_grain(map), (1.7 * stroke_texels).clamp(12.0, 22.0));
    let moments = shrunk(map.size(), 4, |at| map[at].xyz().push(map[at].xyz().norm_squared()))
        .blurred(sigma / 4.0, Edge::Wrapped);
    let variance = |moments: V4| (moments.w - moments.xyz().norm_squared()).max(0.0) + 1e-7;
    let usual = moments.map(variance).mean();
    let broad = Plane::from_fn([moments.width + 2; 2], |[x, y]| {
        let moments = moments.get(x as isize - 1, y as isize - 1, Edge::Wrapped);
        moments.xyz().push((usual / variance(moments)).powf(EVENING).min(2.0))
    });
    Plane::from_fn(map.size(), |at| {
        let broad = broad.bilinear((centre_of(at) / 4.0).add_scalar(1.0));
        (map[at] - broad.xyz().push(0.0)) * broad.w + mean
    })
}

/// A stroke changes little along itself. Where texels differ as much from the next as from those further on,
/// that is the photograph's noise or sharpening, and it is combed out.
fn without_grain(map: &Plane<V4>) -> Plane<V4> {
    let below = |[x, y]: [usize; 2], down: isize| map.get(x as isize, y as isize + down, Edge::Wrapped);
    let change = |down: isize| Plane::from_fn(map.size(), |at| (below(at, down).x - map[at].x).abs()).mean();
    let grain = smoothstep(0.45, 0.7, change(1) / (change(4) + 1e-6));
    Plane::from_fn(map.size(), |at| {
        let combed = map[at] * 0.36 + (below(at, 1) + below(at, -1)) * 0.24 + (below(at, 2) + below(at, -2)) * 0.08;
        map[at].lerp(&combed, grain)
    })
}
