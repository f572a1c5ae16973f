// What paint does to a colour, whether that came from a model or from a camera. Colours are in Oklab.

#import style

// Whether the style mottles the subject.
override HAS_MOTTLE: bool;

// Colours under this lightness count as dark.
const DARK_LIGHTNESS = 0.45;
// Black is lifted by this lightness, and leans this far to violet.
const BLACK_LIFT = 0.15;
const BLACK_CHROMA = vec2f(0.008, -0.016);
// Colours over this lightness count as bright.
const BRIGHT_LIGHTNESS = 0.9;
// A bright colour loses this share of its excess.
const BRIGHT_COMPRESSION = 0.3;

// Mottling is two octaves of noise: their sizes in picture heights, and the strength of the finer.
const MOTTLE_COARSE_SIZE = 0.11;
const MOTTLE_FINE_SIZE = 0.03;
const MOTTLE_FINE_STRENGTH = 0.4;
// The change of colour at a noise of 1.
const MOTTLE_OKLAB = vec3f(0.035, 0.012, 0.016);

// No paint is as dark as black or as bright as the sun, and a painter's darks lean to violet.
fn limit_to_paint_range(oklab: vec3f, strength: f32) -> vec3f {
    let darkness = 1.0 - smoothstep(0.0, DARK_LIGHTNESS, oklab.x);
    let lift = BLACK_LIFT * darkness * darkness;
    let compression = BRIGHT_COMPRESSION * max(oklab.x - BRIGHT_LIGHTNESS, 0.0);
    return oklab + strength * vec3f(lift - compression, BLACK_CHROMA * darkness);
}

// The change of colour that mottles the subject. A style with less chroma is mottled less in hue.
fn mottle_offset(noise: vec4f) -> vec3f {
    return noise.xyz * MOTTLE_OKLAB * vec3f(1.0, vec2f(min(style.chroma, 1.0)));
}
