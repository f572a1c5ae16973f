// Joins the layer targets of drawables that were each painted in a style of their own.
//
// Reads: `layer_colors` and `layer_distances`.
// Writes: the caller's target.
// A fragment owns one pixel, in all layer targets.
//
// At each pixel the nearer paint covers the further. So a model is hidden by the strokes of another and not by its bare
// outline, in whatever order they were painted.

#import fullscreen
#import output

// One layer target gives way to another over this difference of distance to each side, in picture heights.
const CROSSFADE_DISTANCE = 0.0012;

// The two fields of `LayerTarget`, with an array layer for each drawable.
@group(2) @binding(auto) var layer_colors: texture_2d_array<f32>;
@group(2) @binding(auto) var layer_distances: texture_2d_array<f32>;

@fragment
fn depth_composite(pixel: Pixel) -> @location(0) vec4f {
    let texel = vec2i(pixel.position.xy);
    let drawable_count = textureNumLayers(layer_colors);
    var sum = vec4f(0.0);
    var unpainted_share = 1.0;
    for (var index = 0u; index < drawable_count; index++) {
        let color = textureLoad(layer_colors, texel, index, 0);
        let paint_distance = textureLoad(layer_distances, texel, index, 0).x;
        var uncovered_share = 1.0;
        for (var other = 0u; other < drawable_count && color.a > 0.0; other++) {
            let behind_other = paint_distance - textureLoad(layer_distances, texel, other, 0).x;
            let is_other_nearer = smoothstep(-CROSSFADE_DISTANCE, CROSSFADE_DISTANCE, behind_other);
            let other_alpha = textureLoad(layer_colors, texel, other, 0).a;
            uncovered_share *= 1.0 - other_alpha * is_other_nearer * f32(other != index);
        }
        sum += color * uncovered_share;
        unpainted_share *= 1.0 - color.a;
    }
    // In a crossfade the sum's opacity is only about right, so it is scaled to that of all the paint together.
    let alpha = 1.0 - unpainted_share;
    return to_output(sum * (alpha / max(sum.a, 1e-6)));
}
