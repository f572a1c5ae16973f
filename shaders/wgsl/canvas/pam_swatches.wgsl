// Paints with a painterly art map: Yan et al. 2008, §5.1 to §5.3.
//
// The surface pass was the first of the paper's three. `gather` sums the swatches, and `resolve`
// normalises the sums. The paper's Gaussian average washes the strokes out, so we depart in three ways.
// Only each texel's difference from its tone's mean is summed, and it is divided by √Σw², which keeps its
// variance (Heitz and Neyret 2018). Weights are steep and differ from dab to dab, so that swatches meet
// along strokes. And a dab takes its tone from near its own middle, so that edges are made of strokes.

#import camera
#import canvas
#import constants
#import fullscreen
#import hash
#import math
#import picture
#import samplers
#import shot
#import strokes
#import style
#import tile
#import tones

// In octaves: how far a weight falls from a swatch's middle to its rim, how far it varies with a dab's
// rank, and how far it falls on another surface or zone. Their squares must fit half floats.
const FALL = 6.0;
const RANK_SPREAD = 4.5;
const STRAY_FALL = 5.0;
// No two strokes are mixed quite alike. This is a share of the range of tones.
const TONE_JITTER = 0.11;
// The furthest that a dab reaches for its colour, in the picture. Further, it would tear an edge.
const REACH = 0.008;

@group(2) @binding(auto) var detail_sums: texture_2d<f32>;
@group(2) @binding(auto) var shift_sums: texture_2d<f32>;
@group(2) @binding(auto) var<storage, read> strokes: array<Stroke>;
@group(2) @binding(auto) var<storage, read> swatches: array<Swatch>;
@group(2) @binding(auto) var pam_maps: texture_2d_array<f32>;
@group(2) @binding(auto) var reference_tones: texture_2d<f32>;

struct Spread {
    @builtin(position) position: vec4f,
    // On its quad, then in the picture.
    @location(0) points: vec4f,
    // From across and along the arc to the map.
    @location(1) @interpolate(flat) scale_offset: vec4f,
    @location(2) @interpolate(flat) depth_slack_zone_weight: vec4f,
    @location(3) @interpolate(flat) map_tones_level_mirror: vec4f,
    // The size in the picture of one unit of a dab's offset, the most that it may be, and how loose the hand is.
    @location(4) @interpolate(flat) unit_reach_looseness_curvature: vec4f,
    @location(5) @interpolate(flat) tangent_half: vec4f,
}

@vertex
fn swatch_vertex(@builtin(vertex_index) vertex: u32) -> Spread {
    let stroke = strokes[vertex / 4u];
    let swatch = swatches[vertex / 4u];
    let zone = min(swatch.zone, SKY_ZONE);
    let curvature = unpack2x16float(stroke.curvature_height).x;
    let point = quad_corner(vertex, stroke.ends, stroke.sides, curvature);
    let place = picture_from_quad(stroke, point);

    // Eq. 11. The map's columns run along the stroke.
    let texel = style.pam_params[zone].texel_size * swatch.scale;
    let chance = random4(swatch.seed, 7u);
    let mirror = select(1.0, -1.0, chance.z < 0.5);
    let travel = fract(shot.seconds * style.pam_params[zone].flow_speed / (texel * f32(PAM_SIDE)));
    return Spread(
        clip_from_picture(place, style.layers[stroke.layer].mark == MARK_PAM),
        vec4f(point, place),
        vec4f(vec2f(mirror, 1.0) / (texel * f32(PAM_SIDE)), chance.xy - vec2f(0.0, travel)),
        vec4f(swatch.depth, 1.3 * stroke.ends.y / camera.focal, f32(zone), swatch.weight),
        // A little sharper than a plain mip level, which would soften the bristles.
        vec4f(f32(style.pam_params[zone].first_map), f32(style.pam_params[zone].tone_count), log2(tile.pixel_size / texel) - 0.5, mirror),
        vec4f(127.0 * texel, REACH * swatch.scale, style.pam_looseness * (0.3 + 0.7 * style.pam_params[zone].body), curvature),
        vec4f(stroke.tangent, stroke.ends.y, stroke.sides.y));
}

struct Sums {
    // By the weight: the difference from the tone's mean in YUV, and the height.
    @location(0) detail: vec4f,
    // By its square: the way to where the colour is taken, the tone's jitter, and 1.
    @location(1) shift: vec4f,
}

fn tones_at(place: vec2f) -> vec4f {
    return unmultiplied(textureSampleLevel(reference_tones, linear_sampler, uv_from_picture(place), 0.0));
}

@fragment
fn sum_swatches(swatch: Spread) -> Sums {
    let hand = swatch.unit_reach_looseness_curvature;
    let arc = on_arc(swatch.points.xy, hand.w);
    let inside = 1.0 - dot(arc / swatch.tangent_half.zw, arc / swatch.tangent_half.zw);
    if inside <= 0.0 {
        discard;
    }
    let uv = arc.yx * swatch.scale_offset.xy + swatch.scale_offset.zw;
    let map = i32(swatch.map_tones_level_mirror.x);
    let level = swatch.map_tones_level_mirror.z;
    // The way to the dab's middle, its rank and its height.
    let dab = textureSampleLevel(pam_maps, repeat_sampler, uv, map, level);
    let right = normalize(perpendicular(swatch.tangent_half.xy) - swatch.tangent_half.xy * (hand.w * arc.x));
    let offset = (right * (dab.x * swatch.map_tones_level_mirror.w) - perpendicular(right) * dab.y) * hand.x;
    let shift = offset * (hand.z / length(vec3f(offset / hand.y, 1.0)));
    let found = tones_at(swatch.points.zw + shift);

    // Ranks also time the change from tone to tone, so the jitter takes them folded.
    let jitter = (abs(dab.z) - 0.5) * (2.0 * TONE_JITTER) * hand.z;
    let tone = saturate(found.x + jitter) * (swatch.map_tones_level_mirror.y - 1.001);
    let detail = mix(
        textureSampleLevel(pam_maps, repeat_sampler, uv, map + 1 + i32(tone), level),
        textureSampleLevel(pam_maps, repeat_sampler, uv, map + 2 + i32(tone), level), fract(tone));

    let own = swatch.depth_slack_zone_weight;
    let stray = max(smoothstep(own.y, 2.5 * own.y, abs(found.y - own.x)), saturate(abs(found.z - own.z))) * found.a;
    let weight = own.w * smoothstep(0.0, 0.2, inside)
        * exp2(1.0 - FALL * (1.0 - inside) + 0.5 * RANK_SPREAD * dab.z - STRAY_FALL * stray);
    return Sums(vec4f(detail.xyz, dab.w) * weight, vec4f(16.0 * shift, jitter, 1.0) * (weight * weight));
}

// The paper adds a change of colour as it is, and admits that this suits no model whose colour is far from the
// painting's. So about a strong colour it is turned from the hue of `mean` to that of `own`. About a weak one it
// keeps the painter's hues, since a grey has none to turn to, and is only made less.
fn recoloured(change: vec2f, mean: vec2f, own: vec2f) -> vec2f {
    let turn = vec2f(dot(mean, own), mean.x * own.y - mean.y * own.x) + vec2f(0.0006, 0.0);
    let unit = turn / max(length(turn), 0.0006);
    let turned = mix(change, change * unit.x + perpendicular(change) * unit.y, smoothstep(0.06, 0.16, length(own)));
    return turned * mix(1.0, 0.7, smoothstep(0.0, 0.08, distance(mean, own)));
}

// A print is ink or paper, and a sum of its swatches is grey. This parts the two again, and lays the model's
// colour on the paper as a wash. `tint` is how far that is from the print's own.
fn printed(zone: u32, intensity: f32, own: vec3f, tint: f32) -> vec3f {
    let paper = style.pam_params[zone].paper_color;
    let ink = style.pam_params[zone].ink_luma;
    let bare = smoothstep(0.16, 0.84, (intensity - ink) / max(yuv_from_srgb(paper).x - ink, 0.05));
    let wash = mix(vec3f(1.0), own / max(peak(own), 0.01),
        0.72 * smoothstep(0.1, 0.4, peak(own)) * smoothstep(0.005, 0.04, tint));
    return mix(vec3f(ink), paper * wash, bare);
}

@fragment
fn resolve(screen: Screen) -> Paint {
    let texel = vec2i(screen.position.xy);
    let sums = textureLoad(shift_sums, texel, 0);
    // Where the last swatch ends, its strokes fade into the plain colour.
    let squares = sums.w + 2e-6;
    let detail = textureLoad(detail_sums, texel, 0) * inverseSqrt(squares);
    let place = on_canvas(screen.uv) + sums.xy / (16.0 * squares);
    let found = unmultiplied(textureSampleLevel(reference_image, linear_sampler, uv_from_picture(place), 0.0));
    let alpha = smoothstep(0.55, 0.9, found.a);
    if alpha == 0.0 {
        discard;
    }
    let toning = unmultiplied(textureLoad(reference_tones,
        vec2i(saturate(uv_from_picture(place)) * (vec2f(textureDimensions(reference_tones)) - 0.01)), 0));
    let zone = u32(toning.z + 0.5);
    let mean = tone_mean(zone, toning.x);
    let own_srgb = srgb_from_oklab(found.rgb);
    let own = yuv_from_srgb(own_srgb);
    let change = detail.xyz + tone_mean(zone, toning.x + sums.z / squares).xyz - mean.xyz;

    // Eq. 10. Near black and white there is less room for strokes, unless the painting has them there too.
    let room = min(sqrt((own.x * (1.0 - own.x) + 0.02) / (mean.x * (1.0 - mean.x) + 0.02)), 1.0);
    let yuv = own + vec3f(style.pam_luminance * change.x, style.pam_chroma * recoloured(change.yz, mean.yz, own.yz))
        * room;
    let inked = (1.0 - style.pam_params[zone].body) * style.pam_boost * min(style.pam_luminance, 1.0);
    let color = mix(saturate(srgb_from_yuv(yuv)),
        printed(zone, mean.x + style.pam_luminance * change.x, own_srgb, distance(own.yz, mean.yz)), inked);
    let height = 0.6 + style.pam_params[zone].body * (0.2 * detail.w + 0.045 * clamp(detail.x / (mean.w + 0.01), -2.5, 2.5));
    return laid(color, height, alpha);
}
