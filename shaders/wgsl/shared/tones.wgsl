// From light to the tones of a painterly art map: Yan et al. 2008, §5.1.

#import camera
#import color
#import math
#import shot
#import style

// The lightness, in Oklab, of the first tone and of the last.
const TONE_LIGHTNESS = vec2f(0.26, 0.93);
// Where the map gives the colour, the first tone is this light, so that a shaded side uses its darks.
const SHADE_LIGHTNESS = 0.46;
// Pulses in a second.
const TWINKLE_RATE = 0.8;

struct Toned {
    // Oklab and coverage, as in any picture.
    @location(0) color: vec4f,
    // The tone from 0 to 1, the logarithm of the depth, and the zone, all premultiplied; and the coverage.
    @location(1) tone: vec4f,
}

fn tone_of(lightness: f32, palette: f32) -> f32 {
    let darkest = mix(TONE_LIGHTNESS.x, SHADE_LIGHTNESS, palette);
    return saturate((lightness - darkest) / (TONE_LIGHTNESS.y - darkest));
}

// The share by which the light has risen, where a noise is `spark`.
fn twinkling(zone: u32, spark: vec2f) -> f32 {
    let phase = 2.0 * PI * TWINKLE_RATE * shot.seconds;
    return 0.22 * style.pam_params[zone].twinkle * dot(spark, vec2f(cos(phase), sin(phase)));
}

// Half floats keep it best near 0, which is where the camera looks.
fn log_depth(depth: f32) -> f32 {
    return log(depth / camera.focus_distance);
}

// The YUV that the strokes of a tone vary about, and their contrast.
fn tone_mean(zone: u32, tone: f32) -> vec4f {
    let last = style.pam_params[zone].tone_count - 1u;
    let place = saturate(tone) * f32(last);
    return mix(style.pam_params[zone].tone_means[u32(place)], style.pam_params[zone].tone_means[min(u32(place) + 1u, last)], fract(place));
}

// `palette` is how far the map's colours replace `oklab`.
fn toned(oklab: vec3f, tone: f32, zone: u32, palette: f32, depth: f32, coverage: f32) -> Toned {
    let mean = oklab_from_linear(linear_from_srgb(saturate(srgb_from_yuv(tone_mean(zone, tone).xyz))));
    // A grey has no hue of its own to keep, and gives way sooner.
    let hue_share = mix(palette, 1.0 - (1.0 - palette) * (1.0 - palette) * (1.0 - palette),
        1.0 - smoothstep(0.015, 0.07, length(oklab.yz)));
    return Toned(vec4f(mix(oklab, mean, vec3f(palette, hue_share, hue_share)), 1.0) * coverage,
        vec4f(tone, depth, f32(zone), 1.0) * coverage);
}
