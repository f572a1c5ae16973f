// Makes of footage the picture that strokes copy, as `shade` does of a model.

#import color
#import fullscreen
#import motion
#import perlin
#import picture
#import pigment
#import regions
#import source
#import tones

override IS_FLAT: bool;
override IS_LIFTED: bool;
// Which round of `flatten` this is.
override ROUND: i32;

// A change of colour under the first is noise, and one over the second is real.
const NOISE = vec2f(0.014, 0.06);
const FLATTEN_TAPS = 10;

@group(0) @binding(13) var colors: texture_2d<f32>;
@group(0) @binding(14) var shadows: texture_2d<f32>;
@group(0) @binding(37) var previous: texture_2d<f32>;

fn seen(place: vec2f, width: f32) -> vec4f {
    let found = unmultiplied(source_at(place, width));
    return vec4f(oklab_from_linear(linear_from_srgb(found.rgb)), 1.0) * found.a;
}

// Lu et al. average three frames in place (§3.2), which smears what moves. We average along the flow.
@fragment
fn develop(screen: Screen) -> @location(0) vec4f {
    let size = vec2f(textureDimensions(previous));
    let place = picture_from_uv(screen.uv);
    let fresh = seen(place, 2.0 * frame.reach.y / size.y);
    let moved = motion_from(place - motion_from(place));
    let is_unmoved = all(moved == vec2f(0.0));
    let before = select(textureSampleLevel(previous, smooth_sampler, uv_from_picture(place - moved), 0.0),
        textureLoad(previous, vec2i(screen.position.xy), 0), is_unmoved);
    // Noise cancels over a few texels, and a change of light does not.
    var broad = fresh - before;
    for (var tap = 0; tap < select(0, 4, is_unmoved && generation() != 0u); tap++) {
        let offset = select(vec2f(3.0, 1.0), vec2f(-1.0, 3.0), tap > 1) * f32(2 * (tap & 1) - 1);
        let other = clamp(screen.position.xy + offset, vec2f(0.5), size - 0.5);
        broad += seen(picture_from_uv(other / size), 2.0 * frame.reach.y / size.y)
            - textureLoad(previous, vec2i(other), 0);
    }
    let change = distance(before, fresh);
    // What rests is held exactly, so that a still video gives identical frames.
    let is_at_rest = is_unmoved && change < NOISE.y && length(broad) / 5.0 < NOISE.x;
    let kept = (1.0 - smoothstep(NOISE.x, NOISE.y, change)) * select(0.6, 0.0, is_unmoved);
    return select(select(mix(fresh, before, kept), before, is_at_rest), fresh, generation() == 0u || look.lag == 0.0);
}

// One round of a bilateral filter, which stands for a model's regions (Winnemöller et al. 2006, "Real-Time Video
// Abstraction").
@fragment
fn flatten(screen: Screen) -> @location(0) vec4f {
    let own = textureLoad(colors, vec2i(screen.position.xy), 0);
    let amount = look.abstraction * (1.0 - smoothstep(0.7, 1.0, importance_at(picture_from_uv(screen.uv)).x));
    let radius = (0.002 + 0.016 * amount) * select(f32(1 + ROUND), 0.6, ROUND == 3);
    let tolerance = 1e-4 + 0.13 * sqrt(amount);
    var sum = own;
    var total = 1.0;
    for (var tap = 0; tap < FLATTEN_TAPS; tap++) {
        let offset = rotated(spiral(tap, FLATTEN_TAPS), 1.3 * f32(ROUND)) * (0.5 * radius) / frame.reach;
        let other = textureSampleLevel(colors, smooth_sampler, screen.uv + offset, 0.0);
        let gap = (other - own) * vec4f(1.0, 2.0, 2.0, 1.0) / tolerance;
        let weight = exp(-dot(gap, gap));
        sum += other * weight;
        total += weight;
    }
    return sum / total;
}

// A drawing leaves the lights bare, and finds the form in the darks. So broad tone is lifted, and detail is not lost.
fn lifted(oklab: vec3f, place: vec2f) -> f32 {
    let broad = picture_at(place, level_for(picture, 0.2)).x;
    let near = picture_at(place, level_for(picture, 0.025)).x;
    // A strong colour cannot be light as well, and would be bleached.
    let room = (1.0 - smoothstep(0.25, 0.8, broad)) * (1.0 - 0.8 * smoothstep(0.06, 0.18, length(oklab.yz)));
    let raised = oklab.x * (1.0 + look.lift * (0.1 + 0.5 * room))
        + 0.6 * look.lift * clamp(oklab.x - near, -0.15, 0.04);
    // A wash that leaves the paper bare is too thin to be black.
    let thin = 0.26 * look.wash_reserve * (1.0 - saturate(raised)) * (1.0 - saturate(raised));
    return raised + thin - 0.7 * max(raised - 0.9, 0.0) * look.lift;
}

fn graded(screen: Screen) -> vec4f {
    let place = picture_from_uv(screen.uv);
    let found = unmultiplied(textureLoad(picture, vec2i(screen.position.xy), 0));
    var oklab = found.xyz;
    if IS_LIFTED {
        oklab.x = lifted(oklab, place);
    }
    let shade = textureSampleLevel(shadows, smooth_sampler, screen.uv, 0.0).x;
    oklab = mix(oklab, vec3f(0.5 * oklab.x, 0.55 * oklab.yz + vec2f(0.004, -0.015)), shade);
    var noise = vec4f(0.0);
    if IS_MOTTLED {
        noise = (footage_noise(place, 0.11, 0.0) + 0.4 * footage_noise(place, 0.03, 0.0)) * look.subject_mottle;
    }
    // A photo has many things at many values, where a model has one light, and so it has more bands.
    if IS_FLAT {
        let bands = 5.0 + 1.5 * look.steps;
        let level = (oklab.x + 0.015 * noise.w) * bands;
        oklab.x = mix(oklab.x, (floor(level) + smoothstep(0.42, 0.58, fract(level))) / bands, 0.85 * look.flatness);
    }
    // Strong colours gain less, or they would leave the gamut and lose their modelling.
    let gain = mix(look.footage_chroma, min(look.footage_chroma, 1.0), smoothstep(0.04, 0.22, length(oklab.yz)));
    return vec4f(in_paint(vec3f(oklab.x, oklab.yz * gain), 0.75) + 0.6 * mottling(noise), found.a);
}

@fragment
fn grade(screen: Screen) -> @location(0) vec4f {
    let found = graded(screen);
    return vec4f(found.xyz, 1.0) * found.a;
}

@fragment
fn grade_in_tones(screen: Screen) -> Toned {
    var found = graded(screen);
    found.x *= 1.0 + twinkling(0u, noise4(vec3f((picture_from_uv(screen.uv) - drift()) * 22.0, 0.5)).xy);
    let palette = look.hands[0].palette;
    return toned(found.xyz, tone_of(found.x, palette), 0u, palette, 0.0, found.a);
}
