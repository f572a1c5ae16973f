// The point lights of a scene, beside the main light. They cast no shadows.

#import view

const LAMP_GAIN = 1.25;
// Diffuse light reaches this far past the terminator, as a cosine.
const LIGHT_WRAP = 0.12;

// Lambert's law, wrapped a little round the form. Both vectors have unit length.
fn wrapped_diffuse(normal: vec3f, to_light: vec3f) -> f32 {
    return saturate((dot(normal, to_light) + LIGHT_WRAP) / (1.0 + LIGHT_WRAP));
}

// The linear light from all lamps, at a point in the world. Each lamp fades to nothing at its reach, so that an artist
// can say what it lights.
fn lamp_light(world: vec3f, normal: vec3f) -> vec3f {
    var sum = vec3f(0.0);
    for (var lamp = 0u; lamp < view.lighting.lamp_count; lamp++) {
        let to_lamp = (view.lighting.lamps[lamp].position - world) / view.lighting.lamps[lamp].reach;
        let falloff = saturate(1.0 - dot(to_lamp, to_lamp));
        let diffuse = wrapped_diffuse(normal, normalize(to_lamp + 1e-9));
        sum += view.lighting.lamps[lamp].color * (LAMP_GAIN * falloff * falloff * diffuse);
    }
    return sum;
}
