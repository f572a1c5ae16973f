// Lights the G-buffer into the reference image of a model. The light itself is in surface_shading.wgsl.
//
// Reads: `color_sums`, `normal_sums`, `direction_sums`, `gbuffer_depth` and `shadow_maps`.
// Writes: the finest level of the reference image. `model_reference_image_with_tones` also reads `gbuffer_zones`, and
// writes the image's tones, for a PAM.
// A fragment owns one texel.

#import camera
#import color
#import drawable
#import fullscreen
#import gbuffer
#import gbuffer_depth
#import math
#import noise
#import pigment
#import style
#import surface_noise
#import surface_shading
#import tones
#import view

// Whether the light falls in flat bands.
override HAS_FLAT_LIGHT: bool;

// Depths are read around a texel at this share of a splat's radius, but at least this share of the splats' spacing.
const CORNER_SPLAT_RADII = 0.35;
const CORNER_SPLAT_SPACINGS = 0.4;
// The depth of a rim that has no neighbour to borrow from, in units of the near plane.
const RIM_DEPTH_MAX = 1e6;

// For flat light, normals are smoothed over this many taps, within this many texels.
const SMOOTHING_TAPS = 14;
const SMOOTHING_RADIUS_TEXELS = 5.5;
// A tap counts as the cosine between its normal and the texel's rises through this range, so that sharp edges are kept.
const SMOOTHING_COSINES = vec2f(0.6, 0.92);

// The dark band beside a nearer form: its taps, and its width in picture heights.
const CONTOUR_TAPS = 8;
const CONTOUR_WIDTH = 0.009;
// A tap counts as it is nearer by between these multiples of `slope_depth_gap`.
const CONTOUR_GAPS = vec2f(1.5, 5.0);
// The least facing that `slope_depth_gap` assumes for a contour.
const CONTOUR_FACING_MIN = 0.2;
// Beside a straight edge half of the taps are nearer, and that is the full band.
const CONTOUR_GAIN = 2.0;

// The line round forms that are painted with a PAM: its taps, and its width in picture heights.
const OUTLINE_TAPS = 8;
const OUTLINE_WIDTH = 0.0105;
// A tap counts as it is further by between these multiples of `slope_depth_gap`.
const OUTLINE_GAPS = vec2f(2.5, 7.0);
// The least facing that `slope_depth_gap` assumes for an outline.
const OUTLINE_FACING_MIN = 0.35;
// This many taps that count make the full line.
const OUTLINE_FULL_TAPS = 2.2;
// A painter's line swells in the shade, and is lost here and there in the light. This is its pressure in the shade.
const OUTLINE_PRESSURE = 1.15;
// The line loses this much pressure as the surface's lightness rises through OUTLINE_LIGHTNESS.
const OUTLINE_PRESSURE_LOSS = 0.6;
const OUTLINE_LIGHTNESS = vec2f(0.6, 0.9);
// The pressure that a noise of 1 adds.
const OUTLINE_PRESSURE_NOISE = 0.45;
// The features of that noise in one radius of the model, and those of the noise by which the light twinkles.
const OUTLINE_NOISE_FREQUENCY = 4.0;
const TWINKLE_NOISE_FREQUENCY = 16.0;

// The search for a zone: its taps, and its radius in pairs of texels.
const ZONE_TAPS = 5;
const ZONE_SEARCH_RADIUS = 1.4;

// The G-buffer: see gbuffer.wgsl.
@group(2) @binding(auto) var color_sums: texture_2d<f32>;
@group(2) @binding(auto) var normal_sums: texture_2d<f32>;
@group(2) @binding(auto) var direction_sums: texture_2d<f32>;
@group(2) @binding(auto) var gbuffer_zones: texture_2d<u32>;

// What the G-buffer holds at a texel.
struct Surface {
    point: SurfacePoint,
    depth: f32,
    // In picture heights.
    splat_radius: f32,
    coverage: f32,
}

struct ShadedSurface {
    // All 0 where there is none.
    surface: Surface,
    oklab: vec3f,
}

// The depths at four corners, a little inside a splat's radius.
fn corner_depths(uv: vec2f, splat_radius: f32) -> vec4f {
    let reach = max(CORNER_SPLAT_RADII * splat_radius, CORNER_SPLAT_SPACINGS * view.camera.splat_spacing);
    let falling = 0.5 * reach / view.camera.guard_extent;
    let rising = vec2f(falling.x, -falling.y);
    return vec4f(depth_at(uv - falling), depth_at(uv + falling), depth_at(uv - rising), depth_at(uv + rising));
}

// Smooths a texel's normal, in xyz, and its ambient occlusion, in w. The edge of a band of flat light would otherwise
// show every step of the stored normals.
fn smooth_normal_and_occlusion(texel: vec2i, middle: vec4f) -> vec4f {
    let normal = normalize(middle.xyz + 1e-6);
    let last_texel = vec2i(textureDimensions(color_sums)) - 1;
    var sum = vec4f(0.0);
    var weight_sum = 0.0;
    for (var tap = 0; tap < SMOOTHING_TAPS; tap++) {
        let offset = vec2i(round(SMOOTHING_RADIUS_TEXELS * spiral_point(tap, SMOOTHING_TAPS)));
        let other_texel = clamp(texel + offset, vec2i(0), last_texel);
        let other = textureLoad(normal_sums, other_texel, 0) / max(textureLoad(color_sums, other_texel, 0).a, 1e-6);
        let weight = smooth_ramp(SMOOTHING_COSINES, dot(other.xyz, normal));
        sum += other * weight;
        weight_sum += weight;
    }
    return (sum + middle) / (weight_sum + 1.0);
}

// The sums are those at the pixel, and have some weight.
fn resolve_surface(pixel: Pixel, color_sum: vec4f, direction_sum: vec4f) -> Surface {
    let texel = vec2i(pixel.position.xy);
    let splat_radius = direction_sum.z / direction_sum.w;
    let corners = corner_depths(pixel.uv, splat_radius);
    // Where the rim of a near surface hides a far one, few splats are summed, but it is no hole.
    let is_on_outline = is_empty_depth(max(max_component(corners.xyz), corners.w));
    var normal_and_occlusion = textureLoad(normal_sums, texel, 0) / color_sum.a;
    if HAS_FLAT_LIGHT {
        normal_and_occlusion = smooth_normal_and_occlusion(texel, normal_and_occlusion);
    }
    // The outer rim has colour but no depth, and borrows its neighbours'.
    var depth = depth_at(pixel.uv);
    if is_empty_depth(depth) {
        let nearest_corner = min(min(corners.x, corners.y), min(corners.z, corners.w));
        depth = min(nearest_corner, RIM_DEPTH_MAX * view.camera.near);
    }
    let ray = world_ray(picture_from_uv(pixel.uv));

    var surface: Surface;
    surface.point.world = ray * depth;
    surface.point.normal = normalize(world_from_view(normal_and_occlusion.xyz) + 1e-6);
    surface.point.to_eye = -normalize(ray);
    surface.point.albedo = apply_exposure(linear_from_srgb(color_sum.rgb / color_sum.a) * style.tint);
    surface.point.ambient_occlusion = normal_and_occlusion.w;
    surface.depth = depth;
    surface.splat_radius = splat_radius;
    surface.coverage = select(1.0, surface_coverage(direction_sum), is_on_outline);
    return surface;
}

// About the change of depth over a contour's width that the surface's own slope explains. Magnified splats overlap like
// slates, which is no contour either.
fn slope_depth_gap(surface: Surface, facing_min: f32) -> f32 {
    let width = max(CONTOUR_WIDTH, surface.splat_radius) * world_per_picture(surface.depth);
    return width / max(facing_of(surface.point), facing_min);
}

// From 0 to 1: how much nearer surface passes in front. Darkening there keeps overlapping forms apart (Luft et al.
// 2006, "Image Enhancement by Unsharp Masking the Depth Buffer").
fn contour_share(uv: vec2f, surface: Surface) -> f32 {
    let gaps = CONTOUR_GAPS * slope_depth_gap(surface, CONTOUR_FACING_MIN);
    var nearer_taps = 0.0;
    for (var tap = 0; tap < CONTOUR_TAPS; tap++) {
        let offset = spiral_point(tap, CONTOUR_TAPS) * (0.5 * CONTOUR_WIDTH) / view.camera.guard_extent;
        nearer_taps += smooth_ramp(gaps, surface.depth - depth_at(uv + offset));
    }
    return saturate(CONTOUR_GAIN * nearer_taps / f32(CONTOUR_TAPS));
}

fn mottle_noise(world: vec3f) -> vec4f {
    let coarse = model_noise(world - drawable.model.centre, MOTTLE_COARSE_SIZE);
    let fine = model_noise(world - drawable.model.centre, MOTTLE_FINE_SIZE);
    return (coarse + MOTTLE_FINE_STRENGTH * fine) * style.subject_mottle;
}

fn shade(pixel: Pixel) -> ShadedSurface {
    let texel = vec2i(pixel.position.xy);
    let color_sum = textureLoad(color_sums, texel, 0);
    let direction_sum = textureLoad(direction_sums, texel, 0);
    if color_sum.a == 0.0 || direction_sum.w == 0.0 {
        return ShadedSurface();
    }
    let surface = resolve_surface(pixel, color_sum, direction_sum);
    var noise = vec4f(0.0);
    if HAS_MOTTLE {
        noise = mottle_noise(surface.point.world);
    }
    let light = gather_light(surface.point, noise.w);
    let contour_dimming = 1.0 - style.contour_darkening * contour_share(pixel.uv, surface);

    var oklab = oklab_from_linear(reflect_light(surface.point, light) * contour_dimming);
    oklab = vec3f(oklab.x, oklab.yz * style.chroma);
    oklab = limit_to_paint_range(oklab, 1.0);
    oklab = add_temperature(oklab, surface.point.albedo, light);
    oklab += mottle_offset(noise);
    return ShadedSurface(surface, oklab);
}

@fragment
fn model_reference_image(pixel: Pixel) -> @location(0) vec4f {
    let shaded = shade(pixel);
    return vec4f(shaded.oklab, 1.0) * shaded.surface.coverage;
}

// 1 along the edge of a form, on the side that is nearer.
fn outline_share(uv: vec2f, surface: Surface) -> f32 {
    let gaps = OUTLINE_GAPS * slope_depth_gap(surface, OUTLINE_FACING_MIN);
    var further_taps = 0.0;
    for (var tap = 0; tap < OUTLINE_TAPS; tap++) {
        let angle = 2.0 * PI * f32(tap) / f32(OUTLINE_TAPS);
        let offset = unit_vector(angle) * (0.5 * OUTLINE_WIDTH) / view.camera.guard_extent;
        further_taps += smooth_ramp(gaps, depth_at(uv + offset) - surface.depth);
    }
    return smoothstep(0.0, OUTLINE_FULL_TAPS, further_taps);
}

// From 0 to 1: how dark a line is drawn here. A model that was made from a picture has none.
fn outline_strength(uv: vec2f, shaded: ShadedSurface) -> f32 {
    let from_centre = shaded.surface.point.world - drawable.model.centre;
    let noise = value_noise(from_centre * (OUTLINE_NOISE_FREQUENCY / drawable.model.radius)).y;
    let is_light = smooth_ramp(OUTLINE_LIGHTNESS, shaded.oklab.x);
    let pressure = saturate(OUTLINE_PRESSURE - OUTLINE_PRESSURE_LOSS * is_light + OUTLINE_PRESSURE_NOISE * noise);
    return style.pam_outline * f32(style.is_baked_picture == 0u) * pressure * outline_share(uv, shaded.surface);
}

// The rim of a splat has no zone, and borrows a neighbour's.
fn zone_at(texel: vec2i) -> u32 {
    let last_texel = vec2i(textureDimensions(gbuffer_zones)) - 1;
    var stored = NO_STORED_ZONE;
    for (var tap = 0; tap < ZONE_TAPS; tap++) {
        // The first tap is the texel itself.
        let offset = 2 * vec2i(round(ZONE_SEARCH_RADIUS * spiral_point(tap, ZONE_TAPS))) * min(tap, 1);
        let found = textureLoad(gbuffer_zones, clamp(texel + offset, vec2i(0), last_texel), 0).r;
        stored = select(stored, found, stored == NO_STORED_ZONE);
    }
    return zone_from_stored(stored);
}

@fragment
fn model_reference_image_with_tones(pixel: Pixel) -> TonedReference {
    let shaded = shade(pixel);
    let surface = shaded.surface;
    if surface.coverage == 0.0 {
        return TonedReference();
    }
    let zone = zone_at(vec2i(pixel.position.xy));
    let from_centre = surface.point.world - drawable.model.centre;
    let twinkle_noise = value_noise(from_centre * (TWINKLE_NOISE_FREQUENCY / drawable.model.radius));
    let twinkled = shaded.oklab.x * (1.0 + twinkle_gain(zone, twinkle_noise.xy));
    let outline = outline_strength(pixel.uv, shaded);
    let outline_lightness = min(shaded.oklab.x, TONE_LIGHTNESS.x);
    let lightness = mix(twinkled, outline_lightness, outline);

    // The painting says what colour light and shade have, so the style's light gives only their lightness.
    let unlit = oklab_from_linear(surface.point.albedo);
    let chroma = unlit.yz * (style.chroma * sqrt(lightness / max(unlit.x, 0.1)));

    let palette_share = style.pam_params[zone].palette_share;
    var tones: ToneSample;
    tones.tone = tone_from_lightness(lightness, palette_share);
    tones.log_depth = log_depth(surface.depth);
    tones.zone = f32(zone);
    tones.coverage = surface.coverage;
    // The outline has the PAM's own darkest colour.
    let oklab = mix_with_palette(vec3f(lightness, chroma), zone, tones.tone, max(palette_share, outline));
    return toned_reference(oklab, tones);
}
