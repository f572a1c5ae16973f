// Lays paint: premultiplied sRGB in one target, and its height in the other.

#import color
#import fullscreen
#import picture
#import strokes

// A stroke flattens this share of the relief that it covers.
const FLATTENING = 0.75;
const MARGINS = vec2f(1.1, 1.2);

@group(0) @binding(21) var<storage, read> strokes: array<Stroke>;
@group(0) @binding(23) var brushes: texture_2d_array<f32>;

struct Paint {
    @location(0) color: vec4f,
    @location(1) height: vec4f,
}

// A thin, smooth first coat, so that gaps between strokes never show as holes. It stops short of
// the outline, which is left to the strokes.
@fragment
fn underpaint(screen: Screen) -> Paint {
    let place = (screen.uv - 0.5) * vec2f(2.0, -2.0) * frame.extent;
    let found = unmultiplied(textureSampleLevel(picture, smooth_sampler, uv_from_picture(place), 0.0));
    let alpha = smoothstep(0.75, 0.97, found.a);
    if alpha == 0.0 {
        discard;
    }
    return Paint(vec4f(srgb_from_oklab(found.rgb), 1.0) * alpha, vec4f(0.0, 0.0, 0.0, alpha));
}

struct Mark {
    @builtin(position) position: vec4f,
    // On the brush, then where in the picture this bristle thinks it is.
    @location(0) @interpolate(linear) uvs: vec4f,
    @location(1) @interpolate(flat) paint_alpha: vec4f,
    @location(2) @interpolate(flat) streak_brush: vec4f,
    @location(3) @interpolate(flat) aim_tolerance: vec4f,
    @location(4) @interpolate(flat) size_height_level: vec4f,
}

@vertex
fn mark(@builtin(vertex_index) vertex: u32) -> Mark {
    let stroke = strokes[vertex / (2u * SEGMENTS + 2u)];
    let corner = vertex % (2u * SEGMENTS + 2u);
    // The marks leave a margin on the brush, which the stroke makes up for.
    let size_px = vec2f(stroke.ends.y - stroke.ends.x, stroke.sides.y - stroke.sides.x) * MARGINS / frame.pixel;
    // The strip is a little wider still, so that the edges of a fine stroke have room to be smooth.
    let uv = 0.5 + (vec2f(f32(corner / 2u) / f32(SEGMENTS), f32(corner % 2u)) - 0.5) * (1.0 + 1.2 / size_px);
    let along = mix(stroke.ends.x, stroke.ends.y, uv.x) * MARGINS.x;
    let across = mix(stroke.sides.x, stroke.sides.y, uv.y) * MARGINS.y;
    let place = on_stroke(stroke, along, across).xy;

    // A bristle looks a little behind itself, so that a stroke overruns an edge in its own shape.
    let looks_at = place - (place - stroke.place) * 0.0055 / max(distance(place, stroke.place), 0.012);
    let texels_per_pixel = vec2f(f32(BRUSH_LENGTH), f32(BRUSH_WIDTH)) / size_px;
    return Mark(
        select(vec4f((place + unpack2x16float(stroke.miss)) / frame.extent, 0.0, 1.0), vec4f(0.0, 0.0, 0.0, 1.0), is_swatch(stroke)),
        vec4f(uv, uv_from_picture(looks_at)),
        unpack4x8unorm(stroke.paint_alpha),
        unpack4x8unorm(stroke.streak_brush),
        vec4f(stroke.aim, stroke.tolerance),
        vec4f(size_px, unpack2x16float(stroke.curvature_height).y, log2(max(texels_per_pixel.y, 0.5 * texels_per_pixel.x))));
}

@fragment
fn lay(mark: Mark) -> Paint {
    let level = mark.size_height_level.w;
    // Coverage, height, the share of the second colour, and how wet this bristle is.
    let brush = textureSampleLevel(brushes, smooth_sampler, mark.uvs.xy, i32(mark.streak_brush.w * 255.0 + 0.5), level);
    let inset = saturate(((0.5 - abs(mark.uvs.xy - 0.5)) * mark.size_height_level.xy + 0.6) / 1.4);
    let coverage = saturate((brush.r - 0.5) * exp2(max(-level, 0.0)) + 0.5) * inset.x * inset.y;

    // Where the picture is plainly something else, the bristles lift, the driest first.
    let under = textureSampleLevel(picture, smooth_sampler, mark.uvs.zw, 0.0);
    let error = distance(under.rgb, mark.aim_tolerance.rgb * under.a) / mark.aim_tolerance.w;
    let lift = max(0.4 * error, 1.5 - 1.5 * under.a) - 0.5 * brush.a;
    // A fading stroke runs dry, bristle by bristle, so that it never looks like a ghost.
    let presence = saturate(mark.paint_alpha.a * 1.2 - 0.2 * (1.0 - brush.a * (0.4 + brush.g)));
    let alpha = coverage * presence * (1.0 - smoothstep(0.7, 1.0, lift));

    let color = mix(mark.paint_alpha.rgb, mark.streak_brush.rgb, brush.b);
    // A nearly dry bristle drags the paint beneath it along, rather than hiding it.
    let hiding = alpha * mix(0.55, 1.0, smoothstep(0.1, 0.5, brush.a));
    return Paint(vec4f(color, 1.0) * hiding, vec4f(brush.g * mark.size_height_level.z, 0.0, 0.0, FLATTENING) * alpha);
}
