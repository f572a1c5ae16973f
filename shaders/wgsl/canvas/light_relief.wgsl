// Lights the paint's relief from the upper left. The weave of the canvas and the paper's tooth show where it is thin.
//
// Reads: `canvas_color`, `canvas_height` and `paper`, and for a layer target `gbuffer_depth`.
// Writes: the caller's target, or with `light_relief_with_distance` a layer target.
// A fragment owns one pixel.
//
// Lu et al. 2010 (§6) light each stroke. We light the whole canvas once.

#import canvas
#import color
#import fullscreen
#import hash
#import layer_target
#import math
#import output
#import style
#import texels
#import view

// Whether the paper's tooth shows.
override HAS_TOOTH: bool;
// Whether the relief is found over more than a pixel.
override HAS_WIDE_RELIEF: bool;

// A unit of `canvas_height`, which is about a typical stroke, in picture heights.
const PAINT_HEIGHT_UNIT = 0.0032;
const RELIEF_TAPS = 16;
// Paint of this height hides the weave and the tooth.
const CANVAS_HIDDEN_HEIGHT = 0.3;
// The slopes of the weave and of the tooth, when the style asks for 1.
const WEAVE_SLOPE = 0.2;
const TOOTH_SLOPE = 0.16;
// A thread has this share of its slope where it passes under another.
const UNDER_THREAD_SLOPE = 0.35;
// The weave fades in between these sizes of a thread, in pixels. Finer threads would only make moiré.
const THREAD_VISIBLE_PX = vec2f(2.0, 3.0);
// Slopes level off at one over this, so that the wall of a stroke is no steeper in a large picture than in a small one.
const SLOPE_ROLLOFF = 0.5;

// The unit vector towards the light, with x right, y down and z out of the canvas.
const TO_GALLERY_LIGHT = vec3f(-0.52, -0.6, 0.608);
// Paint scatters light within itself, so its shaded walls are paler and richer than plaster's. Shading changes a colour
// by only this share of itself, plus this much white.
const SHADING_OF_COLOR = 0.22;
const SHADING_OF_WHITE = 0.07;
// Blinn's exponent for glints.
const GLINT_SHININESS = 48.0;
// The strength of glints at a `gloss` of 1.
const GLINT_STRENGTH = 0.3;
// A glint has the paint's colour plus this much white.
const GLINT_WHITE = 0.3;

// Premultiplied sRGB.
@group(2) @binding(auto) var canvas_color: texture_2d<f32>;
@group(2) @binding(auto) var canvas_height: texture_2d<f32>;

fn height_at(texel: vec2i) -> f32 {
    return load_clamped(canvas_height, texel).r;
}

// The rise of the paint over one pixel, rightwards and downwards. A large picture fits it over many pixels, or a
// stroke's wall would be a hairline, and each step of the brush's texture would show.
fn height_gradient(texel: vec2i) -> vec2f {
    if !HAS_WIDE_RELIEF {
        let after = vec2f(height_at(texel + vec2i(1, 0)), height_at(texel + vec2i(0, 1)));
        let before = vec2f(height_at(texel - vec2i(1, 0)), height_at(texel - vec2i(0, 1)));
        return 0.5 * (after - before);
    }
    var moment_sum = vec2f(0.0);
    var squared_offset_sum = 0.0;
    for (var tap = 0; tap < RELIEF_TAPS; tap++) {
        let offset = round(spiral_point(tap, RELIEF_TAPS) * view.tile.relief_radius_px);
        let rise = height_at(texel + vec2i(offset)) - height_at(texel - vec2i(offset));
        moment_sum += offset * rise;
        squared_offset_sum += dot(offset, offset);
    }
    return moment_sum / squared_offset_sum;
}

// The slope of plain-woven linen, whose threads vary in thickness. `pixel` is a pixel of the tile.
fn weave_slope(pixel: vec2f) -> vec2f {
    let threads = (pixel + view.tile.corner_px) * (view.tile.pixel_size / style.thread_size);
    let crossing = vec2u(threads);
    let thickness = 0.5 + vec2f(random4(crossing.x, 0u).x, random4(crossing.y, 1u).x);
    let is_even = ((crossing.x + crossing.y) & 1u) == 0u;
    let prominence = select(vec2f(1.0, UNDER_THREAD_SLOPE), vec2f(UNDER_THREAD_SLOPE, 1.0), is_even);
    let is_resolved = smooth_ramp(THREAD_VISIBLE_PX, style.thread_size / view.tile.pixel_size);
    return sin(2.0 * PI * threads) * thickness * prominence * is_resolved;
}

fn relief_normal(pixel: vec2f) -> vec3f {
    let texel = vec2i(pixel);
    let thinness = 1.0 - smoothstep(0.0, CANVAS_HIDDEN_HEIGHT, height_at(texel));
    var slope = height_gradient(texel) * (PAINT_HEIGHT_UNIT * style.relief / view.tile.pixel_size);
    slope += weave_slope(pixel) * (WEAVE_SLOPE * style.weave * thinness);
    if HAS_TOOTH {
        slope += tooth_at(pixel).slope * (TOOTH_SLOPE * style.tooth * thinness);
    }
    return normalize(vec3f(-slope / (1.0 + SLOPE_ROLLOFF * length(slope)), 1.0));
}

// Premultiplied sRGB. Both kinds of light are taken relative to level paint, which so keeps its colour.
fn lit_paint(pixel: vec2f) -> vec4f {
    let paint = unpremultiply(textureLoad(canvas_color, vec2i(pixel), 0));
    let normal = relief_normal(pixel);
    let shading = dot(normal, TO_GALLERY_LIGHT) / TO_GALLERY_LIGHT.z - 1.0;
    let diffuse = paint.rgb + shading * (SHADING_OF_COLOR * paint.rgb + SHADING_OF_WHITE);

    let halfway = normalize(TO_GALLERY_LIGHT + vec3f(0.0, 0.0, 1.0));
    let level_glint = pow(halfway.z, GLINT_SHININESS);
    let glint = max(pow(saturate(dot(normal, halfway)), GLINT_SHININESS) - level_glint, 0.0);
    let specular = GLINT_STRENGTH * style.gloss * glint * (GLINT_WHITE + paint.rgb);
    return vec4f(saturate(diffuse + specular), 1.0) * paint.a;
}

@fragment
fn light_relief(pixel: Pixel) -> @location(0) vec4f {
    return to_output(lit_paint(pixel.position.xy));
}

@fragment
fn light_relief_with_distance(pixel: Pixel) -> LayerTarget {
    return to_layer_target(lit_paint(pixel.position.xy), height_at(vec2i(pixel.position.xy)), pixel.uv);
}
