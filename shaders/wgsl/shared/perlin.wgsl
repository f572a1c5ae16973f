// Smooth noise that is fixed to the model.

#import camera
#import footage
#import hash
#import model

// Four channels of gradient noise in about [-1, 1] (Perlin 1985).
fn perlin4(point: vec3f) -> vec4f {
    let cell = vec3i(floor(point));
    let t = smoothstep(vec3f(0.0), vec3f(1.0), fract(point));
    var sum = vec4f(0.0);
    for (var corner = 0; corner < 8; corner++) {
        let step = vec3i(corner & 1, (corner >> 1u) & 1, corner >> 2u);
        let slopes = 2.0 * lattice(cell + step) - 1.0;
        let offset = fract(point) - vec3f(step);
        let share = mix(1.0 - t, t, vec3f(step));
        sum += (slopes * offset.x + slopes.yzwx * vec4f(1.0, -1.0, 1.0, 1.0) * offset.y
            + slopes.zwxy * vec4f(1.0, 1.0, -1.0, -1.0) * offset.z) * (share.x * share.y * share.z);
    }
    return 2.8 * sum;
}

// Its features stay about `size` in the picture, since through a zoom each octave gives way to the next.
fn surface_noise(point: vec3f, size: f32) -> vec4f {
    let octave = log2(size * world_per_picture(camera.focus_distance) / model.radius);
    let scaled = point / (model.radius * exp2(floor(octave)));
    return perlin4(scaled) * sqrt(1.0 - fract(octave)) + perlin4(0.5 * scaled) * sqrt(fract(octave));
}

// The same on footage. Each `sheet` has a noise of its own.
fn footage_noise(place: vec2f, size: f32, sheet: f32) -> vec4f {
    return perlin4(vec3f((place - drift()) / (0.7 * size), 0.37 + sheet));
}
