// Makes of footage the picture that strokes copy, as `shade` does of a model.

#import camera
#import color
#import footage
#import fullscreen
#import perlin
#import picture
#import pigment
#import samplers
#import style
#import tones

override HAS_FLAT_LIGHT: bool;
override HAS_LIFT: bool;

@group(2) @binding(auto) var ground_shadow: texture_2d<f32>;

// A drawing leaves the lights bare, and finds the form in the darks. So broad tone is lifted, and detail is not lost.
fn lifted(oklab: vec3f, place: vec2f) -> f32 {
    let broad = picture_at(place, level_for(reference_image, 0.2)).x;
    let near = picture_at(place, level_for(reference_image, 0.025)).x;
    // A strong colour cannot be light as well, and would be bleached.
    let room = (1.0 - smoothstep(0.25, 0.8, broad)) * (1.0 - 0.8 * smoothstep(0.06, 0.18, length(oklab.yz)));
    let raised = oklab.x * (1.0 + style.lift * (0.1 + 0.5 * room))
        + 0.6 * style.lift * clamp(oklab.x - near, -0.15, 0.04);
    // A wash that leaves the paper bare is too thin to be black.
    let thin = 0.26 * style.wash_reserve * (1.0 - saturate(raised)) * (1.0 - saturate(raised));
    return raised + thin - 0.7 * max(raised - 0.9, 0.0) * style.lift;
}

fn graded(screen: Screen) -> vec4f {
    let place = picture_from_uv(screen.uv);
    let found = unmultiplied(textureLoad(reference_image, vec2i(screen.position.xy), 0));
    var oklab = found.xyz;
    if HAS_LIFT {
        oklab.x = lifted(oklab, place);
    }
    let shade = textureSampleLevel(ground_shadow, linear_sampler, screen.uv, 0.0).x;
    oklab = mix(oklab, vec3f(0.5 * oklab.x, 0.55 * oklab.yz + vec2f(0.004, -0.015)), shade);
    var noise = vec4f(0.0);
    if HAS_MOTTLE {
        noise = (footage_noise(place, 0.11, 0.0) + 0.4 * footage_noise(place, 0.03, 0.0)) * style.subject_mottle;
    }
    // A photo has many things at many values, where a model has one light, and so it has more bands.
    if HAS_FLAT_LIGHT {
        let bands = 5.0 + 1.5 * style.light_steps;
        let level = (oklab.x + 0.015 * noise.w) * bands;
        oklab.x = mix(oklab.x, (floor(level) + smoothstep(0.42, 0.58, fract(level))) / bands, 0.85 * style.flatness);
    }
    // Strong colours gain less, or they would leave the gamut and lose their modelling.
    let gain = mix(style.footage_chroma, min(style.footage_chroma, 1.0), smoothstep(0.04, 0.22, length(oklab.yz)));
    return vec4f(in_paint(vec3f(oklab.x, oklab.yz * gain), 0.75) + 0.6 * mottling(noise), found.a);
}

@fragment
fn video_reference_image(screen: Screen) -> @location(0) vec4f {
    let found = graded(screen);
    return vec4f(found.xyz, 1.0) * found.a;
}

@fragment
fn video_reference_image_with_tones(screen: Screen) -> Toned {
    var found = graded(screen);
    found.x *= 1.0 + twinkling(0u, noise4(vec3f((picture_from_uv(screen.uv) - drift()) * 22.0, 0.5)).xy);
    let palette = style.pam_params[0].palette_share;
    return toned(found.xyz, tone_of(found.x, palette), 0u, palette, 0.0, found.a);
}
