// Draws one layer's tonal art map: Praun et al. 2001, "Real-Time Hatching", as in Chi and Lee 2006, §4.2.
//
// A texel holds the darkness at which it takes ink, so all tones are one map, and nest by construction.
// Where swatches overlap, `claim` finds the strongest, and `gather` blends their thresholds only along a narrow
// seam. So tone does not depend on how many there are, and one that fades in spreads from its middle.

#import camera
#import canvas
#import color
#import constants
#import fullscreen
#import hash
#import picture
#import samplers
#import strokes
#import style
#import surface_depth
#import tile

override LAYER: u32;

// The tile's size in the picture, and the mip level that it is then drawn from. Each level has its own strokes.
const TILE = 0.26;
const USUAL_LEVEL = 2.0;
// The width of a seam, in the picture. A broad one would be pale, since two patterns cancel.
const SEAM = 0.0035;

@group(2) @binding(auto) var threshold_sums: texture_2d<f32>;
@group(2) @binding(auto) var strongest_weights: texture_2d<f32>;
@group(2) @binding(auto) var<storage, read> strokes: array<Stroke>;
@group(2) @binding(auto) var<storage, read> swatches: array<Swatch>;
@group(2) @binding(auto) var tam_thresholds: texture_2d<f32>;

struct Spread {
    @builtin(position) position: vec4f,
    // On its quad.
    @location(0) point: vec2f,
    @location(1) @interpolate(flat) depth_slack_level_presence: vec4f,
    @location(2) @interpolate(flat) half_curvature: vec3f,
    // From across and along the arc to the map.
    @location(3) @interpolate(flat) offset_scale: vec3f,
}

@vertex
fn swatch_vertex(@builtin(vertex_index) vertex: u32) -> Spread {
    let stroke = strokes[vertex / 4u];
    let swatch = swatches[vertex / 4u];
    let curvature = unpack2x16float(stroke.curvature_height).x;
    let point = quad_corner(vertex, stroke.ends, stroke.sides, curvature);
    // A fixed layer's swatches grow with a zoom, and a finer level keeps their strokes as wide as before.
    let level = USUAL_LEVEL - log2(swatch.scale / style.layers[LAYER].scale);
    let slack = select(1.3 * stroke.ends.y / camera.focal, 1e3, style.layers[LAYER].support == ON_BACKDROP);
    return Spread(
        clip_from_picture(picture_from_quad(stroke, point), stroke.layer == LAYER),
        point,
        vec4f(swatch.depth, slack, level, pow(swatch.weight, 1.0 / 3.0)),
        vec3f(stroke.ends.y, stroke.sides.y, curvature),
        vec3f(random4(swatch.seed, 7u).xy, 1.0 / (TILE * swatch.scale)));
}

// It is less towards the rim, while the swatch fades, and on another surface.
fn claim_of(swatch: Spread) -> f32 {
    let on_oval = on_arc(swatch.point, swatch.half_curvature.z) / swatch.half_curvature.xy;
    let inside = 1.0 - dot(on_oval, on_oval);
    if inside <= 0.0 {
        discard;
    }
    let own = swatch.depth_slack_level_presence;
    let pixel = swatch.position.xy + tile.corner_px;
    let depth = depth_at(uv_from_picture((pixel * tile.pixel_size - camera.extent) * vec2f(1.0, -1.0)));
    let stray = select(smoothstep(own.y, 2.5 * own.y, abs(log(depth / camera.focus_distance) - own.x)), 0.0, is_empty(depth));
    return inside * own.w * (1.0 - 0.8 * stray);
}

@fragment
fn find_strongest(swatch: Spread) -> @location(0) vec4f {
    return vec4f(claim_of(swatch));
}

@fragment
fn sum_swatches(swatch: Spread) -> @location(0) vec4f {
    let behind = 1.0 - claim_of(swatch) / max(textureLoad(strongest_weights, vec2i(swatch.position.xy), 0).x, 1e-3);
    let weight = exp2(-3.0 * max(behind, 0.0) * style.layers[LAYER].spacing / SEAM);
    let uv = swatch.offset_scale.xy + on_arc(swatch.point, swatch.half_curvature.z).yx * swatch.offset_scale.z;
    let threshold = textureSampleLevel(tam_thresholds, repeat_sampler, uv, swatch.depth_slack_level_presence.z).r;
    return vec4f((threshold - 0.5) * weight, weight * weight, 0.0, 0.0);
}

@fragment
fn resolve(screen: Screen) -> Paint {
    let sum = textureLoad(threshold_sums, vec2i(screen.position.xy), 0);
    let threshold = 0.5 + sum.x * inverseSqrt(sum.y + 1e-6);
    let blur = 0.6 * length(vec2f(dpdx(threshold), dpdy(threshold))) + 0.004;
    let found = unmultiplied(textureSampleLevel(reference_image, linear_sampler, uv_from_picture(on_canvas(screen.uv)), 0.0));
    let tone = style.layers[LAYER].tone;
    let darkness = darkness_of(found.x, select(tone, vec2f(0.0, 1.0), tone.x == tone.y));

    let sharp = smoothstep(-blur, blur, darkness - threshold) * smoothstep(0.0, 0.04, darkness);
    // Strokes too fine for the pixels, and places that no swatch reaches, are plain grey.
    let texel = TILE * style.layers[LAYER].scale * exp2(USUAL_LEVEL) / f32(textureDimensions(tam_thresholds).x);
    let ink = mix(darkness, sharp, smoothstep(0.2, 0.45, texel / tile.pixel_size) * smoothstep(1e-6, 1e-5, sum.y));
    let alpha = ink * smoothstep(0.38, 0.62, found.a)
        * caught(tooth_at(screen.position.xy).x, style.layers[LAYER].grain);
    let color = select(srgb_from_oklab(found.rgb), style.layers[LAYER].color, style.layers[LAYER].color_source == COLOR_FLAT);
    return laid(color, 0.0, alpha * style.layers[LAYER].opacity);
}
