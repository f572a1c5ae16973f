// Smooth noise in 3D. Each function gives four channels, with one feature per unit.

#import hash

// Brings gradient noise to about [-1, 1].
const GRADIENT_NOISE_GAIN = 2.8;

// Value noise in [-1, 1].
fn value_noise(point: vec3f) -> vec4f {
    let cell = vec3i(floor(point));
    let t = smoothstep(vec3f(0.0), vec3f(1.0), fract(point));
    var rows: array<vec4f, 4>;
    for (var row = 0; row < 4; row++) {
        let start = cell + vec3i(0, row & 1, row >> 1u);
        rows[row] = mix(random4_at(start), random4_at(start + vec3i(1, 0, 0)), t.x);
    }
    let front = mix(rows[0], rows[1], t.y);
    let back = mix(rows[2], rows[3], t.y);
    return 2.0 * mix(front, back, t.z) - 1.0;
}

// Gradient noise in about [-1, 1] (Perlin 1985).
fn gradient_noise(point: vec3f) -> vec4f {
    let cell = vec3i(floor(point));
    let t = smoothstep(vec3f(0.0), vec3f(1.0), fract(point));
    var sum = vec4f(0.0);
    for (var index = 0; index < 8; index++) {
        let corner = vec3i(index & 1, (index >> 1u) & 1, index >> 2u);
        // One hash gives all four gradients: its numbers are shuffled and negated for each axis.
        let slopes_x = 2.0 * random4_at(cell + corner) - 1.0;
        let slopes_y = slopes_x.yzwx * vec4f(1.0, -1.0, 1.0, 1.0);
        let slopes_z = slopes_x.zwxy * vec4f(1.0, 1.0, -1.0, -1.0);
        let offset = fract(point) - vec3f(corner);
        let weights = mix(1.0 - t, t, vec3f(corner));
        let value = slopes_x * offset.x + slopes_y * offset.y + slopes_z * offset.z;
        sum += value * (weights.x * weights.y * weights.z);
    }
    return GRADIENT_NOISE_GAIN * sum;
}
