// What the swatches of painterly and tonal art maps share. A swatch is an ellipse, bent along its stroke's arc.

#import hash
#import strokes
#import view

// The least normal half float, 2⁻¹⁴. Sums are blended in half floats, and a GPU may flush a smaller one to 0.
const HALF_FLOAT_NORMAL_MIN = 6.103515625e-5;

// A surface within this many of a swatch's half lengths of the swatch's depth is the one that it lies on.
const SWATCH_DEPTH_TOLERANCE = 1.3;
// A surface this many times further off is wholly another.
const OTHER_SURFACE_TOLERANCES = 2.5;

// The swatch of each of `strokes` whose mark is one.
@group(2) @binding(auto) var<storage, read> swatches: array<Swatch>;

// Random numbers in [0, 1] that choose which part of its map a swatch shows.
fn swatch_random(swatch: Swatch) -> vec4f {
    return random4(swatch.seed, STREAM_SWATCH);
}

// As a difference of `log_depth`.
fn swatch_depth_tolerance(stroke: Stroke) -> f32 {
    return SWATCH_DEPTH_TOLERANCE * stroke.ends.y / view.camera.focal;
}

// From 0 on a swatch's own surface to 1 on another. All three are in terms of `log_depth`.
fn other_surface_share(surface: f32, swatch: f32, tolerance: f32) -> f32 {
    return smoothstep(tolerance, OTHER_SURFACE_TOLERANCES * tolerance, abs(surface - swatch));
}

// A parabola that is 1 in the middle of a swatch, 0 on its rim, and negative outside.
fn swatch_falloff(arc_point: vec2f, half_size: vec2f) -> f32 {
    let disc_point = arc_point / half_size;
    return 1.0 - dot(disc_point, disc_point);
}
