//! Stateless random numbers. Keyed by identity, they do not depend on threads or frames.

/// Scrambles a word with the PCG hash (Jarzynski and Olano 2020, "Hash Functions for GPU
/// Rendering"). `shaders/wgsl/shared/hash.wgsl` holds the same function.
fn scramble(word: u32) -> u32 {
    let state = word.wrapping_mul(747_796_405).wrapping_add(2_891_336_453);
    let mixed = ((state >> ((state >> 28) + 4)) ^ state).wrapping_mul(277_803_737);
    (mixed >> 22) ^ mixed
}

/// The `stream`th seed derived from `seed`.
pub fn derive(seed: u32, stream: u32) -> u32 {
    scramble(seed ^ scramble(stream))
}

/// The `stream`th number of `seed`, uniform in [0, 1).
pub fn random(seed: u32, stream: u32) -> f32 {
    (derive(seed, stream) >> 8) as f32 / 16_777_216.0
}

/// Smooth value noise in [0, 1) with one feature per unit.
pub fn noise(seed: u32, x: f32, y: f32) -> f32 {
    let ease = |t: f32| t * t * (3.0 - 2.0 * t);
    let (column, row) = (x.floor() as i32, y.floor() as i32);
    let (u, v) = (ease(x - x.floor()), ease(y - y.floor()));
    let along_row = |row: i32| {
        let seed = derive(seed, row as u32);
        random(seed, column as u32) * (1.0 - u) + random(seed, column.wrapping_add(1) as u32) * u
    };
    along_row(row) * (1.0 - v) + along_row(row.wrapping_add(1)) * v
}
