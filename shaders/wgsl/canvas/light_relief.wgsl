// Lights the paint's relief from the upper left, with the canvas showing where it is thin.

#import canvas
#import fullscreen
#import hash
#import layer_target
#import math
#import output
#import style
#import tile

override HAS_TOOTH: bool;
// Whether the relief is found over more than a pixel.
override HAS_WIDE_RELIEF: bool;

// The height of a typical stroke, in the picture.
const PAINT_HEIGHT = 0.0032;
const RELIEF_TAPS = 16;
const GALLERY_LIGHT = vec3f(-0.52, -0.6, 0.608);

@group(2) @binding(auto) var canvas_color: texture_2d<f32>;
@group(2) @binding(auto) var canvas_height: texture_2d<f32>;

fn height_at(texel: vec2i) -> f32 {
    return textureLoad(canvas_height, clamp(texel, vec2i(0), vec2i(textureDimensions(canvas_height)) - 1), 0).r;
}

// The rise of the paint over one pixel. A large picture takes it over many, or a stroke's wall would be a hairline
// and each step of the brush's texture would show.
fn rise_at(texel: vec2i) -> vec2f {
    if !HAS_WIDE_RELIEF {
        let after = vec2f(height_at(texel + vec2i(1, 0)), height_at(texel + vec2i(0, 1)));
        return 0.5 * (after - vec2f(height_at(texel - vec2i(1, 0)), height_at(texel - vec2i(0, 1))));
    }
    var sum = vec3f(0.0);
    for (var tap = 0; tap < RELIEF_TAPS; tap++) {
        let step = round(spiral(tap, RELIEF_TAPS) * tile.relief_radius_px);
        sum += vec3f(step * (height_at(texel + vec2i(step)) - height_at(texel - vec2i(step))), dot(step, step));
    }
    return sum.xy / sum.z;
}

// The slope of plain-woven linen, whose threads vary in thickness.
fn weave_slope(pixel: vec2f) -> vec2f {
    let threads = (pixel + tile.corner_px) * (tile.pixel_size / style.thread_size);
    let cell = vec2u(threads);
    let thickness = 0.5 + vec2f(random4(cell.x, 0u).x, random4(cell.y, 1u).x);
    let over = select(vec2f(1.0, 0.35), vec2f(0.35, 1.0), ((cell.x + cell.y) & 1u) == 0u);
    // Threads finer than the pixels would only make moiré.
    return sin(2.0 * PI * threads) * thickness * over * smoothstep(2.0, 3.0, style.thread_size / tile.pixel_size);
}

fn finished(screen: Screen) -> vec4f {
    let texel = vec2i(screen.position.xy);
    let painted = textureLoad(canvas_color, texel, 0);
    let height = height_at(texel);
    let thin = 1.0 - smoothstep(0.0, 0.3, height);
    var slope = rise_at(texel) * (PAINT_HEIGHT * style.relief / tile.pixel_size);
    slope += weave_slope(screen.position.xy) * (0.2 * style.weave * thin);
    if HAS_TOOTH {
        slope += tooth_at(screen.position.xy).yz * (0.16 * style.tooth * thin);
    }
    // The wall of a stroke is no steeper in a large picture than in a small one.
    let normal = normalize(vec3f(-slope / (1.0 + 0.5 * length(slope)), 1.0));

    // Paint scatters light within itself, so its shaded walls are paler and richer than plaster's.
    let shading = dot(normal, GALLERY_LIGHT) / GALLERY_LIGHT.z - 1.0;
    let halfway = normalize(GALLERY_LIGHT + vec3f(0.0, 0.0, 1.0));
    let glint = max(pow(saturate(dot(normal, halfway)), 48.0) - pow(halfway.z, 48.0), 0.0);
    let color = painted.rgb / max(painted.a, 1e-3);
    let lit = color + shading * (0.22 * color + 0.07) + 0.3 * style.gloss * glint * (0.3 + color);

    return vec4f(saturate(lit), 1.0) * painted.a;
}

@fragment
fn light_relief(screen: Screen) -> @location(0) vec4f {
    return on_background(finished(screen));
}

@fragment
fn light_relief_with_distance(screen: Screen) -> LayerTarget {
    return on_sheet(finished(screen), height_at(vec2i(screen.position.xy)), screen.uv);
}
