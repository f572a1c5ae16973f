// Joins sheets that were each painted in a style of their own. At each pixel the nearer paint covers the further,
// so a model is hidden by the strokes of another and not by its bare outline, in whatever order they were painted.

#import fullscreen
#import output

// The gap over which one sheet gives way to another, in heights of the picture.
const BLEND = 0.0012;

@group(2) @binding(auto) var layer_colors: texture_2d_array<f32>;
@group(2) @binding(auto) var layer_distances: texture_2d_array<f32>;

@fragment
fn depth_composite(screen: Screen) -> @location(0) vec4f {
    let texel = vec2i(screen.position.xy);
    let count = textureNumLayers(layer_colors);
    var sum = vec4f(0.0);
    var bare = 1.0;
    for (var own = 0u; own < count; own++) {
        let color = textureLoad(layer_colors, texel, own, 0);
        let distance = textureLoad(layer_distances, texel, own, 0).x;
        var shown = 1.0;
        for (var other = 0u; other < count && color.a > 0.0; other++) {
            let is_nearer = smoothstep(-BLEND, BLEND, distance - textureLoad(layer_distances, texel, other, 0).x);
            shown *= 1.0 - textureLoad(layer_colors, texel, other, 0).a * is_nearer * f32(other != own);
        }
        sum += color * shown;
        bare *= 1.0 - color.a;
    }
    return on_background(sum * ((1.0 - bare) / max(sum.a, 1e-6)));
}
