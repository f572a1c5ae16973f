// Stateless random numbers. Keyed by identity, they do not depend on threads or frames.
// `scramble` and `derive` are the twins of those in formats/src/hash.rs.

// The steps of the R2 sequence (Roberts 2018), in units of 1 / U32_RANGE, so that a sum wraps as a fraction does.
// Every prefix of that sequence is evenly spread over the unit square.
const R2_STEPS = vec2u(3242174889u, 2447445414u);
const U32_RANGE = 4294967296.0;

// The PCG hash (Jarzynski and Olano 2020, "Hash Functions for GPU Rendering").
fn scramble(word: u32) -> u32 {
    let state = word * 747796405u + 2891336453u;
    let mixed = ((state >> ((state >> 28u) + 4u)) ^ state) * 277803737u;
    return (mixed >> 22u) ^ mixed;
}

// The `stream`th seed derived from `seed`.
fn derive(seed: u32, stream: u32) -> u32 {
    return scramble(seed ^ scramble(stream));
}

// Four numbers in [0, 1], of eight bits each.
fn random4(seed: u32, stream: u32) -> vec4f {
    return unpack4x8unorm(derive(seed, stream));
}

// Four numbers in [0, 1] for a point of the integer lattice.
fn random4_at(cell: vec3i) -> vec4f {
    let key = bitcast<vec3u>(cell) * vec3u(1u, 198491317u, 6542989u);
    return unpack4x8unorm(scramble(key.x + key.y + key.z));
}
