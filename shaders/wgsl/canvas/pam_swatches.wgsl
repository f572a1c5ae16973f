// Paints with a painterly art map (PAM): Yan et al. 2008, "Stylized Rendering Using Samples of a Painted Image", §5.1
// to §5.3. The G-buffer was the first of the paper's three passes, and these are the other two.
//
// `sum_swatches` adds up the swatches. Four vertices own one swatch.
//   Reads: `strokes`, `swatches`, `pam_maps` and `reference_tones`.
//   Writes: adds into `detail_sums` and `shift_sums`.
// `resolve` normalises the sums, and colours them. A fragment owns one pixel.
//   Reads: `detail_sums`, `shift_sums`, `reference_image` and `reference_tones`.
//   Writes: blends into the canvas's colour and height.
//
// The paper's Gaussian average washes the strokes out, so we depart in three ways. Only each texel's difference from
// its tone's mean is summed, and it is divided by √Σw², which keeps its variance (Heitz and Neyret 2018). Weights are
// steep and differ from dab to dab, so that swatches meet along strokes. And a dab, which is one stroke within the map,
// takes its tone and its colour from near its own middle, so that edges are made of strokes.

#import camera
#import canvas
#import color
#import constants
#import fullscreen
#import math
#import pyramid
#import reference_image
#import samplers
#import stroke_quad
#import strokes
#import style
#import swatches
#import tile
#import tones
#import view

// A dab's weight in the middle of a swatch, in octaves. The squares of all weights must fit half floats.
const MIDDLE_OCTAVES = 1.0;
// How far the weight falls from a swatch's middle to its rim.
const RIM_FALL_OCTAVES = 6.0;
// How far it varies from the lowest rank of dab to the highest.
const RANK_SPREAD_OCTAVES = 4.5;
// How far it falls on another surface, or in another zone.
const OTHER_SURFACE_FALL_OCTAVES = 5.0;
// Where `swatch_falloff` is under this, the weight goes smoothly to 0.
const RIM_FADE = 0.2;
// Added to Σw², so that where the last swatch ends, its strokes fade into the plain colour.
const SQUARED_WEIGHT_GUARD = 2e-6;

// The maps are drawn this many mip levels sharper than is usual, which would soften the bristles.
const MAP_MIP_BIAS = 0.5;
// The texels in one unit of a dab's offset, which is a snorm8.
const DAB_OFFSET_TEXELS = 127.0;
// The furthest that a dab reaches for its colour, in picture heights. Further, it would tear an edge.
const DAB_REACH = 0.008;
// Shifts are small, so they are summed at this scale, where half floats are more precise.
const SHIFT_SCALE = 16.0;
// No two dabs are mixed quite alike. This is a share of the range of tones.
const TONE_JITTER = 0.11;
// A print has this share of the style's looseness, and thick paint all of it.
const PRINT_LOOSENESS = 0.3;

// The PAM's changes of chroma turn to the picture's hue as the picture's chroma, in YUV, rises between these.
const STRONG_CHROMA = vec2f(0.06, 0.16);
// Where the product of the two chromas is under this, neither has a hue, and nothing is turned.
const HUELESS_CHROMA_PRODUCT = 0.0006;
// The changes keep this share of their strength once the picture's chroma is this far from the PAM's.
const FOREIGN_CHROMA_SHARE = 0.7;
const FOREIGN_CHROMA_DISTANCE = 0.08;
// The room for strokes at a luma y goes with the root of y (1 - y) plus this.
const LUMA_ROOM_MIN = 0.02;

// A print's ink gives way to its paper between these shares of the way from one's luma to the other's.
const PAPER_THRESHOLD = vec2f(0.16, 0.84);
const PRINT_CONTRAST_MIN = 0.05;
// The picture's colour tints a print's paper by up to this share.
const PAPER_TINT = 0.72;
// The tint fades in as that colour's brightest channel rises through this range.
const PAPER_TINT_BRIGHTNESS = vec2f(0.1, 0.4);
// The tint also fades in as that colour's chroma gets this far from the print's own.
const PAPER_TINT_CHROMA = vec2f(0.005, 0.04);

// The paint fades in as the reference image's coverage rises between these.
const PAINT_COVERAGE = vec2f(0.55, 0.9);
// The paint's mean height.
const MEAN_HEIGHT = 0.6;
// The height that a dab adds, for each unit of its own.
const DAB_HEIGHT = 0.2;
// Light strokes stand out by this height for each standard deviation of luma, up to so many deviations.
const LUMA_HEIGHT = 0.045;
const LUMA_HEIGHT_DEVIATIONS_MAX = 2.5;

// The two fields of `SwatchSums`.
@group(2) @binding(auto) var detail_sums: texture_2d<f32>;
@group(2) @binding(auto) var shift_sums: texture_2d<f32>;
// For each PAM, a map of its dabs (see `Dab`), and then for each tone a map of the differences from its mean, in YUV.
@group(2) @binding(auto) var pam_maps: texture_2d_array<f32>;
// See `ToneSample`.
@group(2) @binding(auto) var reference_tones: texture_2d<f32>;

// Values are packed into fours, since a rasteriser pays for each location.
struct SwatchVertex {
    @builtin(position) position: vec4f,
    // xy: the quad point. zw: the position in the picture.
    @location(0) points: vec4f,
    // From across and along the arc to the map's uv. xy: scale. zw: offset.
    @location(1) @interpolate(flat) uv_from_arc: vec4f,
    // x: the swatch's `log_depth`. y: the tolerance on that. z: its zone. w: its weight.
    @location(2) @interpolate(flat) depth_tolerance_zone_weight: vec4f,
    // x: the PAM's first map. y: its number of tones. z: the mip level. w: -1 if the map is mirrored, and otherwise 1.
    @location(3) @interpolate(flat) map_tones_level_mirror: vec4f,
    // x: one unit of a dab's offset, in picture heights. y: a dab's reach. z: the looseness. w: the arc's curvature.
    @location(4) @interpolate(flat) unit_reach_looseness_curvature: vec4f,
    // xy: the stroke's tangent. zw: its half length and half width.
    @location(5) @interpolate(flat) tangent_half_size: vec4f,
}

// The dab at a texel of a PAM. Each number is from -1 to 1.
struct Dab {
    // The way to the dab's middle, in the map.
    offset: vec2f,
    // Dabs of a higher rank lie on top.
    rank: f32,
    height: f32,
}

struct SwatchSums {
    // Times the weight. xyz: the difference from the tone's mean, in YUV. w: the dab's height.
    @location(0) detail: vec4f,
    // Times the weight's square. xy: the way to where the colour is taken, by SHIFT_SCALE. z: the tone's jitter. w: 1.
    @location(1) shift: vec4f,
}

@vertex
fn swatch_vertex(@builtin(vertex_index) vertex: u32) -> SwatchVertex {
    let stroke = strokes[vertex / QUAD_VERTICES];
    let swatch = swatches[vertex / QUAD_VERTICES];
    let zone = min(swatch.zone, SKY_ZONE);
    let curvature = stroke_curvature(stroke);
    let quad_point = quad_corner(vertex, stroke.ends, stroke.sides, curvature);
    let position = picture_from_quad(stroke, quad_point);

    // Eq. 11. The map's columns run along the stroke.
    let texel_size = style.pam_params[zone].texel_size * swatch.scale;
    let map_size = texel_size * f32(PAM_SIDE);
    let random = swatch_random(swatch);
    let mirror = select(1.0, -1.0, random.z < 0.5);
    let flowed = fract(view.shot.seconds * style.pam_params[zone].flow_speed / map_size);
    let level = log2(view.tile.pixel_size / texel_size) - MAP_MIP_BIAS;
    let first_map = style.pam_params[zone].first_map;
    let tone_count = style.pam_params[zone].tone_count;
    let looseness = style.pam_looseness * (PRINT_LOOSENESS + (1.0 - PRINT_LOOSENESS) * style.pam_params[zone].body);
    let offset_unit = DAB_OFFSET_TEXELS * texel_size;

    var out: SwatchVertex;
    out.position = clip_from_picture(position, style.layers[stroke_layer(stroke)].mark == MARK_PAM);
    out.points = vec4f(quad_point, position);
    out.uv_from_arc = vec4f(vec2f(mirror, 1.0) / map_size, random.xy - vec2f(0.0, flowed));
    out.depth_tolerance_zone_weight = vec4f(swatch.log_depth, swatch_depth_tolerance(stroke), f32(zone), swatch.weight);
    out.map_tones_level_mirror = vec4f(f32(first_map), f32(tone_count), level, mirror);
    out.unit_reach_looseness_curvature = vec4f(offset_unit, DAB_REACH * swatch.scale, looseness, curvature);
    out.tangent_half_size = vec4f(stroke.tangent, stroke.ends.y, stroke.sides.y);
    return out;
}

// `map` is an index in `pam_maps`.
fn sample_map(in: SwatchVertex, uv: vec2f, map: i32) -> vec4f {
    return textureSampleLevel(pam_maps, repeat_sampler, uv, map, in.map_tones_level_mirror.z);
}

fn sample_dab(in: SwatchVertex, uv: vec2f) -> Dab {
    let texel = sample_map(in, uv, i32(in.map_tones_level_mirror.x));
    return Dab(texel.xy, texel.z, texel.w);
}

// The difference from the tone's mean in YUV, between the two nearest maps.
fn sample_detail(in: SwatchVertex, uv: vec2f, tone: f32) -> vec3f {
    let darkest_map = i32(in.map_tones_level_mirror.x) + 1;
    let tone_count = in.map_tones_level_mirror.y;
    // A little short of the last map, so that there is always a lighter one.
    let map = saturate(tone) * (tone_count - 1.001);
    let darker = sample_map(in, uv, darkest_map + i32(map));
    let lighter = sample_map(in, uv, darkest_map + 1 + i32(map));
    return mix(darker.xyz, lighter.xyz, fract(map));
}

// The way in the picture to where a dab takes its tone and its colour. `along` is how far along the arc it lies.
fn dab_shift(in: SwatchVertex, dab: Dab, along: f32) -> vec2f {
    let offset_unit = in.unit_reach_looseness_curvature.x;
    let reach = in.unit_reach_looseness_curvature.y;
    let looseness = in.unit_reach_looseness_curvature.z;
    let curvature = in.unit_reach_looseness_curvature.w;
    let tangent = in.tangent_half_size.xy;
    let mirror = in.map_tones_level_mirror.w;

    let across = normalize(perpendicular(tangent) - tangent * (curvature * along));
    let to_middle = (across * (dab.offset.x * mirror) - perpendicular(across) * dab.offset.y) * offset_unit;
    // The length levels off at the reach.
    return to_middle * (looseness / length(vec3f(to_middle / reach, 1.0)));
}

// `under` is what lies where the dab takes its tone.
fn dab_weight(in: SwatchVertex, dab: Dab, falloff: f32, under: ToneSample) -> f32 {
    let swatch_depth = in.depth_tolerance_zone_weight.x;
    let depth_tolerance = in.depth_tolerance_zone_weight.y;
    let zone = in.depth_tolerance_zone_weight.z;
    let swatch_weight = in.depth_tolerance_zone_weight.w;

    let is_other_surface = other_surface_share(under.log_depth, swatch_depth, depth_tolerance);
    let is_other_zone = saturate(abs(under.zone - zone));
    let has_strayed = max(is_other_surface, is_other_zone) * under.coverage;
    let octaves = MIDDLE_OCTAVES
        - RIM_FALL_OCTAVES * (1.0 - falloff)
        + 0.5 * RANK_SPREAD_OCTAVES * dab.rank
        - OTHER_SURFACE_FALL_OCTAVES * has_strayed;
    return swatch_weight * smoothstep(0.0, RIM_FADE, falloff) * exp2(octaves);
}

@fragment
fn sum_swatches(in: SwatchVertex) -> SwatchSums {
    let looseness = in.unit_reach_looseness_curvature.z;
    let curvature = in.unit_reach_looseness_curvature.w;
    let arc_point = arc_from_quad(in.points.xy, curvature);
    let falloff = swatch_falloff(arc_point, in.tangent_half_size.zw);
    if falloff <= 0.0 {
        discard;
    }
    let uv = arc_point.yx * in.uv_from_arc.xy + in.uv_from_arc.zw;
    let dab = sample_dab(in, uv);
    let shift = dab_shift(in, dab, arc_point.x);
    let under = unpack_tone_sample(sample_at(reference_tones, in.points.zw + shift, 0.0));
    // Ranks also time the change from tone to tone, so the jitter takes them folded.
    let tone_jitter = (abs(dab.rank) - 0.5) * (2.0 * TONE_JITTER) * looseness;
    let weight = dab_weight(in, dab, falloff, under);

    var sums: SwatchSums;
    sums.detail = vec4f(sample_detail(in, uv, under.tone + tone_jitter), dab.height) * weight;
    sums.shift = vec4f(SHIFT_SCALE * shift, tone_jitter, 1.0) * (weight * weight);
    return sums;
}

// Fits a change of chroma, which the PAM makes about `pam_chroma`, to the picture's `chroma`. All are the UV of YUV.
//
// The paper adds the change as it is, and admits that this suits no model whose colour is far from the painting's. So
// about a strong colour we turn the change to that colour's hue. About a weak one it keeps the painter's hues, since a
// grey has none to turn to, and is only made less.
fn adapt_chroma_change(change: vec2f, pam_chroma: vec2f, chroma: vec2f) -> vec2f {
    let scaled_cosine = dot(pam_chroma, chroma) + HUELESS_CHROMA_PRODUCT;
    let scaled_sine = pam_chroma.x * chroma.y - pam_chroma.y * chroma.x;
    let scaled_turn = vec2f(scaled_cosine, scaled_sine);
    let turn = scaled_turn / max(length(scaled_turn), HUELESS_CHROMA_PRODUCT);
    let turned = change * turn.x + perpendicular(change) * turn.y;
    let is_strong = smooth_ramp(STRONG_CHROMA, length(chroma));
    let is_foreign = smoothstep(0.0, FOREIGN_CHROMA_DISTANCE, distance(pam_chroma, chroma));
    return mix(change, turned, is_strong) * mix(1.0, FOREIGN_CHROMA_SHARE, is_foreign);
}

// Eq. 10: the picture's colour plus the PAM's change from its `mean`. All three are YUV, and the result is sRGB.
fn painted_color(yuv: vec3f, mean: vec3f, change: vec3f) -> vec3f {
    // Near black and white there is less room for strokes, unless the painting has them there too.
    let picture_room = yuv.x * (1.0 - yuv.x) + LUMA_ROOM_MIN;
    let pam_room = mean.x * (1.0 - mean.x) + LUMA_ROOM_MIN;
    let strength = min(sqrt(picture_room / pam_room), 1.0);
    let luma_change = style.pam_luminance * change.x;
    let chroma_change = style.pam_chroma * adapt_chroma_change(change.yz, mean.yz, yuv.yz);
    return saturate(srgb_from_yuv(yuv + vec3f(luma_change, chroma_change) * strength));
}

// A print is ink or paper, but a sum of its swatches has a grey `luma`. This parts the two again, and tints the paper
// with the picture's `srgb`, whose chroma is `chroma_distance` from the print's own.
fn printed_color(zone: u32, luma: f32, srgb: vec3f, chroma_distance: f32) -> vec3f {
    let paper_color = style.pam_params[zone].paper_color;
    let ink_luma = style.pam_params[zone].ink_luma;
    let contrast = max(yuv_from_srgb(paper_color).x - ink_luma, PRINT_CONTRAST_MIN);
    let is_paper = smooth_ramp(PAPER_THRESHOLD, (luma - ink_luma) / contrast);

    let brightness = max_component(srgb);
    let is_bright = smooth_ramp(PAPER_TINT_BRIGHTNESS, brightness);
    let is_foreign = smooth_ramp(PAPER_TINT_CHROMA, chroma_distance);
    let tint = mix(vec3f(1.0), srgb / max(brightness, 0.01), PAPER_TINT * is_bright * is_foreign);
    return mix(vec3f(ink_luma), paper_color * tint, is_paper);
}

// The nearest texel, since a blend of zones would name another zone.
fn nearest_tone_sample(position: vec2f) -> ToneSample {
    let texel = vec2i(saturate(uv_from_picture(position)) * (vec2f(textureDimensions(reference_tones)) - 0.01));
    return unpack_tone_sample(textureLoad(reference_tones, texel, 0));
}

// The Σw² to divide by. A sum of 0 may have been flushed from just under the least normal half float, while the sums
// that go with w itself were kept. A smaller divisor would magnify those into speckles. Scaling the weights up, as
// `tam_swatches` does, would overflow here.
fn guarded_squared_weights(sum: f32) -> f32 {
    return select(sum + SQUARED_WEIGHT_GUARD, HALF_FLOAT_NORMAL_MIN, sum == 0.0);
}

@fragment
fn resolve(pixel: Pixel) -> Paint {
    let texel = vec2i(pixel.position.xy);
    let shift_sum = textureLoad(shift_sums, texel, 0);
    let squared_weights = guarded_squared_weights(shift_sum.w);
    let detail = textureLoad(detail_sums, texel, 0) * inverseSqrt(squared_weights);
    let position = picture_from_tile_uv(pixel.uv) + shift_sum.xy / (SHIFT_SCALE * squared_weights);
    let reference = reference_at(position, 0.0);
    let alpha = smooth_ramp(PAINT_COVERAGE, reference.a);
    if alpha == 0.0 {
        discard;
    }

    let under = nearest_tone_sample(position);
    let zone = u32(under.zone + 0.5);
    let mean = tone_mean(zone, under.tone);
    let jittered_mean = tone_mean(zone, under.tone + shift_sum.z / squared_weights);
    let change = detail.xyz + jittered_mean.xyz - mean.xyz;
    let srgb = srgb_from_oklab(reference.rgb);
    let yuv = yuv_from_srgb(srgb);

    let body = style.pam_params[zone].body;
    let painted = painted_color(yuv, mean.xyz, change);
    let printed = printed_color(zone, mean.x + style.pam_luminance * change.x, srgb, distance(yuv.yz, mean.yz));
    let print_share = (1.0 - body) * style.pam_boost * min(style.pam_luminance, 1.0);

    let luma_deviations = clamp(detail.x / (mean.w + 0.01), -LUMA_HEIGHT_DEVIATIONS_MAX, LUMA_HEIGHT_DEVIATIONS_MAX);
    let height = MEAN_HEIGHT + body * (DAB_HEIGHT * detail.w + LUMA_HEIGHT * luma_deviations);
    return premultiplied_paint(mix(painted, printed, print_share), height, alpha);
}
