// Draws one layer's tonal art map: Praun et al. 2001, "Real-Time Hatching", as in Chi and Lee 2006, §4.2.
//
// A texel holds the darkness at which it takes ink, so all tones are one map, and nest by construction.
// Where swatches overlap, `claim` finds the strongest, and `gather` blends their thresholds only along a narrow
// seam. So tone does not depend on how many there are, and one that fades in spreads from its middle.

#import canvas
#import color
#import fullscreen
#import hash
#import picture
#import strokes
#import surface_depth

override LAYER: u32;

// The tile's size in the picture, and the mip level that it is then drawn from. Each level has its own strokes.
const TILE = 0.26;
const USUAL_LEVEL = 2.0;
// The width of a seam, in the picture. A broad one would be pale, since two patterns cancel.
const SEAM = 0.0035;

@group(0) @binding(13) var sums: texture_2d<f32>;
@group(0) @binding(14) var claims: texture_2d<f32>;
@group(0) @binding(21) var<storage, read> strokes: array<Stroke>;
@group(0) @binding(23) var thresholds: texture_2d<f32>;

struct Spread {
    @builtin(position) position: vec4f,
    // On the map, then on the swatch from -1 to 1.
    @location(0) @interpolate(linear) uvs: vec4f,
    @location(1) @interpolate(flat) depth_slack_level_presence: vec4f,
}

@vertex
fn spread(@builtin(vertex_index) vertex: u32) -> Spread {
    let stroke = strokes[vertex / (2u * SEGMENTS + 2u)];
    let swatch = swatch_of(stroke);
    let on_oval = oval_corner(vertex);
    let offset = on_oval * vec2f(stroke.sides.y, stroke.ends.y);
    // A fixed layer's swatches grow with a zoom, and a finer level keeps their strokes as wide as before.
    let level = USUAL_LEVEL - log2(swatch.scale / look.layers[LAYER].scale);
    let slack = select(1.3 * stroke.ends.y / frame.focal, 1e3, look.layers[LAYER].support == ON_BACKDROP);
    return Spread(
        clip_from_picture(on_stroke(stroke, offset.y, offset.x).xy, stroke.layer == LAYER),
        vec4f(random4(swatch.seed, 7u).xy + offset / (TILE * swatch.scale), on_oval),
        vec4f(swatch.depth, slack, level, pow(swatch.weight, 1.0 / 3.0)));
}

// It is less towards the rim, while the swatch fades, and on another surface.
fn claim_of(swatch: Spread) -> f32 {
    let own = swatch.depth_slack_level_presence;
    let pixel = swatch.position.xy + frame.tile.corner;
    let depth = depth_at(uv_from_picture((pixel * frame.tile.pixel - frame.extent) * vec2f(1.0, -1.0)));
    let stray = select(smoothstep(own.y, 2.5 * own.y, abs(log(depth / frame.focus) - own.x)), 0.0, is_empty(depth));
    let inside = saturate(1.0 - dot(swatch.uvs.zw, swatch.uvs.zw));
    return inside * own.w * (1.0 - 0.8 * stray);
}

@fragment
fn claim(swatch: Spread) -> @location(0) vec4f {
    return vec4f(claim_of(swatch));
}

@fragment
fn gather(swatch: Spread) -> @location(0) vec4f {
    let behind = 1.0 - claim_of(swatch) / max(textureLoad(claims, vec2i(swatch.position.xy), 0).x, 1e-3);
    let weight = exp2(-3.0 * max(behind, 0.0) * look.layers[LAYER].spacing / SEAM);
    let threshold = textureSampleLevel(thresholds, tiling_sampler, swatch.uvs.xy,
        swatch.depth_slack_level_presence.z).r;
    return vec4f((threshold - 0.5) * weight, weight * weight, 0.0, 0.0);
}

@fragment
fn resolve(screen: Screen) -> Paint {
    let sum = textureLoad(sums, vec2i(screen.position.xy), 0);
    let threshold = 0.5 + sum.x * inverseSqrt(sum.y + 1e-6);
    let blur = 0.6 * length(vec2f(dpdx(threshold), dpdy(threshold))) + 0.004;
    let found = unmultiplied(textureSampleLevel(picture, smooth_sampler, uv_from_picture(on_canvas(screen.uv)), 0.0));
    let tone = look.layers[LAYER].tone;
    let darkness = darkness_of(found.x, select(tone, vec2f(0.0, 1.0), tone.x == tone.y));

    let sharp = smoothstep(-blur, blur, darkness - threshold) * smoothstep(0.0, 0.04, darkness);
    // Strokes too fine for the pixels, and places that no swatch reaches, are plain grey.
    let texel = TILE * look.layers[LAYER].scale * exp2(USUAL_LEVEL) / f32(textureDimensions(thresholds).x);
    let ink = mix(darkness, sharp, smoothstep(0.2, 0.45, texel / frame.tile.pixel) * smoothstep(1e-6, 1e-5, sum.y));
    let alpha = ink * smoothstep(0.38, 0.62, found.a)
        * caught(tooth_at(screen.position.xy).x, look.layers[LAYER].grain);
    let color = select(srgb_from_oklab(found.rgb), look.layers[LAYER].color, look.layers[LAYER].paint == PAINT_FLAT);
    return laid(color, 0.0, alpha * look.layers[LAYER].opacity);
}
