// From light to the tones of a painterly art map (PAM): Yan et al. 2008, §5.1.
//
// A tone runs from 0, the PAM's darkest map, to 1, its lightest. A `palette_share` is how far the PAM's own colours
// replace those of the picture.

#import color
#import math
#import style
#import view

// The lightness, in Oklab, of the first tone and of the last.
const TONE_LIGHTNESS = vec2f(0.26, 0.93);
// Where the PAM gives the colour, the first tone is this light, so that a shaded side uses its darks.
const PALETTE_DARKEST_LIGHTNESS = 0.46;
// A colour counts less as grey as its chroma rises between these.
const GREY_CHROMA = vec2f(0.015, 0.07);
// Twinkling: pulses in a second, and the share by which the light changes at a `twinkle` of 1.
const TWINKLE_RATE = 0.8;
const TWINKLE_DEPTH = 0.22;
// The `log_depth` of what has no depth: the backdrop and footage.
const FLAT_LOG_DEPTH = 0.0;

// A texel of the texture of tones that goes with a reference image.
struct ToneSample {
    tone: f32,
    log_depth: f32,
    // A float, since it is filtered.
    zone: f32,
    coverage: f32,
}

// What a pass writes for a reference image that will be painted with a PAM.
struct TonedReference {
    // Oklab and coverage, premultiplied.
    @location(0) color: vec4f,
    // The fields of `ToneSample`, premultiplied by the last.
    @location(1) tone: vec4f,
}

fn unpack_tone_sample(texel: vec4f) -> ToneSample {
    let fields = unpremultiply(texel);
    return ToneSample(fields.x, fields.y, fields.z, fields.w);
}

fn tone_from_lightness(lightness: f32, palette_share: f32) -> f32 {
    let darkest = mix(TONE_LIGHTNESS.x, PALETTE_DARKEST_LIGHTNESS, palette_share);
    return saturate((lightness - darkest) / (TONE_LIGHTNESS.y - darkest));
}

// The share by which twinkling has raised the light. Two channels of a `noise` give each spot its phase and strength.
fn twinkle_gain(zone: u32, noise: vec2f) -> f32 {
    let phase = 2.0 * PI * TWINKLE_RATE * view.shot.seconds;
    return TWINKLE_DEPTH * style.pam_params[zone].twinkle * dot(noise, unit_vector(phase));
}

// The YUV that the strokes of a tone vary about, and in w the standard deviation of their Y.
fn tone_mean(zone: u32, tone: f32) -> vec4f {
    let last_map = style.pam_params[zone].tone_count - 1u;
    let map = saturate(tone) * f32(last_map);
    let darker = style.pam_params[zone].tone_means[u32(map)];
    let lighter = style.pam_params[zone].tone_means[min(u32(map) + 1u, last_map)];
    return mix(darker, lighter, fract(map));
}

// Moves a colour towards the PAM's own colour at a tone.
fn mix_with_palette(oklab: vec3f, zone: u32, tone: f32, palette_share: f32) -> vec3f {
    let palette_color = oklab_from_srgb(saturate(srgb_from_yuv(tone_mean(zone, tone).xyz)));
    // A grey has no hue of its own to keep, and gives way sooner.
    let kept = 1.0 - palette_share;
    let greyness = 1.0 - smooth_ramp(GREY_CHROMA, length(oklab.yz));
    let chroma_share = mix(palette_share, 1.0 - kept * kept * kept, greyness);
    return mix(oklab, palette_color, vec3f(palette_share, chroma_share, chroma_share));
}

fn toned_reference(oklab: vec3f, tones: ToneSample) -> TonedReference {
    var out: TonedReference;
    out.color = vec4f(oklab, 1.0) * tones.coverage;
    out.tone = vec4f(tones.tone, tones.log_depth, tones.zone, 1.0) * tones.coverage;
    return out;
}
