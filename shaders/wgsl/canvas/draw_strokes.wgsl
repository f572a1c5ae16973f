// Lays strokes on the canvas.

#import camera
#import canvas
#import constants
#import picture
#import samplers
#import strokes
#import style
#import tile

// Whether any mark is other than a bristle brush, and whether any has grain.
override HAS_OTHER_MARKS: bool;
override HAS_GRAIN: bool;

// A stroke flattens this share of the relief that it covers.
const FLATTENING = 0.75;
const MARGINS = vec2f(1.1, 1.2);

@group(2) @binding(auto) var<storage, read> strokes: array<Stroke>;
@group(2) @binding(auto) var brushes: texture_2d_array<f32>;

struct Mark {
    @builtin(position) position: vec4f,
    // On its quad, then from its middle in the picture.
    @location(0) points: vec4f,
    @location(1) @interpolate(flat) paint_alpha: vec4f,
    @location(2) @interpolate(flat) streak_brush: vec4f,
    @location(3) @interpolate(flat) aim_tolerance: vec4f,
    @location(4) @interpolate(flat) size_height_level: vec4f,
    @location(5) @interpolate(flat) kind_grain_held_curvature: vec4f,
    // From the arc to the brush.
    @location(6) @interpolate(flat) scale_offset: vec4f,
    @location(7) @interpolate(flat) middle: vec2f,
}

@vertex
fn stroke_vertex(@builtin(vertex_index) vertex: u32) -> Mark {
    let stroke = strokes[vertex / 4u];
    // The marks leave a margin on the brush, which the stroke makes up for.
    let bounds = vec4f(stroke.ends * MARGINS.x, stroke.sides * MARGINS.y);
    let size = bounds.yw - bounds.xz;
    let size_px = size / tile.pixel_size;
    let curvature_height = unpack2x16float(stroke.curvature_height);
    // The quad is a little wider still, so that the edges of a fine stroke have room to be smooth.
    let fringe = vec2f(-0.6, 0.6) * tile.pixel_size;
    let point = quad_corner(vertex, bounds.xy + fringe, bounds.zw + fringe, curvature_height.x);
    let place = picture_from_quad(stroke, point);
    let texels_per_pixel = vec2f(f32(BRUSH_LENGTH), f32(BRUSH_WIDTH)) / size_px;
    return Mark(
        clip_from_picture(place + unpack2x16float(stroke.miss), style.layers[stroke.layer].mark < MARK_PAM),
        vec4f(point, place - stroke.place),
        unpack4x8unorm(stroke.paint_alpha),
        unpack4x8unorm(stroke.streak_brush),
        vec4f(stroke.aim, select(style.layers[stroke.layer].tolerance, 1e3, stroke.aim.x < 0.0)),
        vec4f(size_px, curvature_height.y, log2(max(texels_per_pixel.y,
            0.5 * texels_per_pixel.x)) - select(0.0, 0.6, style.layers[stroke.layer].mark == MARK_STAMP)),
        vec4f(f32(style.layers[stroke.layer].mark), style.layers[stroke.layer].grain,
            f32(style.layers[stroke.layer].spills == 0u && stroke.aim.x >= 0.0), curvature_height.x),
        vec4f(1.0 / size, -bounds.xz / size),
        stroke.place);
}

// A pen's line or a dot, exact at any size. `offset` from its middle and `half`, its size, are in pixels.
fn drawn(offset: vec2f, half: vec2f, is_dot: bool) -> f32 {
    let scaled = offset / half;
    let half_width = half.y * pow(saturate(1.0 - scaled.x * scaled.x), 0.7);
    let line = saturate(0.5 + half_width - abs(offset.y)) - saturate(0.5 - half_width - abs(offset.y));
    let outside = (length(scaled) - 1.0) * length(scaled) / max(length(scaled / half), 1e-6);
    return select(line, saturate(0.5 - outside) * min(1.7 * min(half.x, half.y), 1.0), is_dot);
}

@fragment
fn draw_strokes(mark: Mark) -> Paint {
    let uv = on_arc(mark.points.xy, mark.kind_grain_held_curvature.w) * mark.scale_offset.xy + mark.scale_offset.zw;
    let inset = saturate(((0.5 - abs(uv - 0.5)) * mark.size_height_level.xy + 0.6) / 1.4);
    if inset.x * inset.y == 0.0 {
        discard;
    }
    let level = mark.size_height_level.w;
    // Coverage, height, the share of the second colour, and how wet this bristle is.
    var brush = textureSampleLevel(brushes, linear_sampler, uv, i32(mark.streak_brush.w * 255.0 + 0.5), level);
    var coverage = saturate((brush.r - 0.5) * exp2(max(-level, 0.0)) + 0.5) * inset.x * inset.y;
    // A nearly dry bristle drags the paint beneath it along, rather than hiding it.
    var density = mix(0.55, 1.0, smoothstep(0.1, 0.5, brush.a));
    // A fading stroke runs dry, bristle by bristle, so that it never looks like a ghost.
    var presence = saturate(mark.paint_alpha.a * 1.2 - 0.2 * (1.0 - brush.a * (0.4 + brush.g)));
    if HAS_OTHER_MARKS {
        let kind = u32(mark.kind_grain_held_curvature.x);
        let size_px = mark.size_height_level.xy;
        let is_drawn = kind >= MARK_PEN;
        coverage = select(coverage, drawn((uv - 0.5) * size_px, 0.5 * size_px / MARGINS, kind == MARK_DOT),
            is_drawn);
        brush = select(brush, vec4f(1.0, 0.4, 0.0, 1.0), is_drawn);
        density = select(brush.a, density, kind == MARK_BRISTLES);
        presence = select(mark.paint_alpha.a, presence, kind == MARK_BRISTLES);
    }
    if HAS_GRAIN {
        coverage *= caught(tooth_at(mark.position.xy).x, mark.kind_grain_held_curvature.y);
    }
    if coverage * presence == 0.0 {
        discard;
    }

    // A bristle looks a little behind itself, so that a stroke overruns an edge in its own shape.
    let looks_at = mark.middle + mark.points.zw * (1.0 - 0.0055 / max(length(mark.points.zw), 0.012));
    // Where the picture is plainly something else, the bristles lift, the driest first.
    let under = textureSampleLevel(reference_image, linear_sampler, uv_from_picture(looks_at), 0.0);
    let error = distance(under.rgb, mark.aim_tolerance.rgb * under.a) / mark.aim_tolerance.w;
    let lift = max(0.4 * error, (1.5 - 1.5 * under.a) * mark.kind_grain_held_curvature.z) - 0.5 * brush.a;
    let alpha = coverage * presence * (1.0 - smoothstep(0.7, 1.0, lift));

    let color = mix(mark.paint_alpha.rgb, mark.streak_brush.rgb, brush.b);
    return Paint(vec4f(color, 1.0) * (alpha * density),
        vec4f(brush.g * mark.size_height_level.z, 0.0, 0.0, FLATTENING) * alpha);
}
