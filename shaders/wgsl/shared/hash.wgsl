// Stateless random numbers: the twin of formats/src/hash.rs.

fn scramble(word: u32) -> u32 {
    let state = word * 747796405u + 2891336453u;
    let mixed = ((state >> ((state >> 28u) + 4u)) ^ state) * 277803737u;
    return (mixed >> 22u) ^ mixed;
}

fn derive(seed: u32, stream: u32) -> u32 {
    return scramble(seed ^ scramble(stream));
}

// Four numbers in [0, 1], of eight bits each.
fn random4(seed: u32, stream: u32) -> vec4f {
    return unpack4x8unorm(derive(seed, stream));
}

fn lattice(cell: vec3i) -> vec4f {
    let key = bitcast<vec3u>(cell) * vec3u(1u, 198491317u, 6542989u);
    return unpack4x8unorm(scramble(key.x + key.y + key.z));
}

// Four channels of smooth value noise in [-1, 1], with one feature per unit.
fn noise4(point: vec3f) -> vec4f {
    let cell = vec3i(floor(point));
    let t = smoothstep(vec3f(0.0), vec3f(1.0), fract(point));
    var rows: array<vec4f, 4>;
    for (var row = 0; row < 4; row++) {
        let start = cell + vec3i(0, row & 1, row >> 1u);
        rows[row] = mix(lattice(start), lattice(start + vec3i(1, 0, 0)), t.x);
    }
    return 2.0 * mix(mix(rows[0], rows[1], t.y), mix(rows[2], rows[3], t.y), t.z) - 1.0;
}

// The `index`th of `count` points spread evenly over the unit disc.
fn spiral(index: i32, count: i32) -> vec2f {
    let angle = f32(index) * 2.399963;
    return vec2f(cos(angle), sin(angle)) * sqrt((f32(index) + 0.5) / f32(count));
}
