// From light to the tones of a painterly art map: Yan et al. 2008, §5.1.

#import color
#import frame

// The lightness, in Oklab, of the first tone and of the last.
const TONE_LIGHTNESS = vec2f(0.26, 0.92);
// A form needs this range of intensity. What a painting lacks of it is added.
const RANGE_WANTED = 0.55;

struct Toned {
    // Oklab and coverage, as in any picture.
    @location(0) color: vec4f,
    // The tone from 0 to 1, the logarithm of the depth, and the zone, all premultiplied; and the coverage.
    @location(1) tone: vec4f,
}

fn tone_of(lightness: f32) -> f32 {
    return saturate((lightness - TONE_LIGHTNESS.x) / (TONE_LIGHTNESS.y - TONE_LIGHTNESS.x));
}

// Half floats keep it best near 0, which is where the camera looks.
fn log_depth(depth: f32) -> f32 {
    return log(depth / frame.focus);
}

// The YUV that the strokes of a tone vary about, and their contrast.
fn tone_mean(zone: u32, tone: f32) -> vec4f {
    let last = look.hands[zone].tones - 1u;
    let place = saturate(tone) * f32(last);
    let mean = mix(look.hands[zone].means[u32(place)], look.hands[zone].means[min(u32(place) + 1u, last)], fract(place));
    let ends = vec2f(look.hands[zone].means[0].x, look.hands[zone].means[last].x);
    let lack = look.boost * max(RANGE_WANTED - (ends.y - ends.x), 0.0);
    // It is added at the end that has the more room, and a colour keeps its saturation.
    let luma = mean.x + lack * (saturate(tone) - ends.x / max(1.0 - ends.y + ends.x, 1e-3));
    let growth = sqrt(max(luma, 0.0) / max(mean.x, 0.01));
    return vec4f(luma, mean.yz * growth, mean.w);
}

// `palette` is how far the map's colours replace `oklab`.
fn toned(oklab: vec3f, tone: f32, zone: u32, palette: f32, depth: f32, coverage: f32) -> Toned {
    let mean = oklab_from_linear(linear_from_srgb(saturate(srgb_from_yuv(tone_mean(zone, tone).xyz))));
    return Toned(vec4f(mix(oklab, mean, palette), 1.0) * coverage, vec4f(tone, depth, f32(zone), 1.0) * coverage);
}
