//! Stateless random numbers. Each is a hash of what it belongs to, so it does not depend on threads or frames.

/// The PCG hash (Jarzynski and Olano 2020, "Hash Functions for GPU Rendering"), with the paper's constants.
/// `shaders/wgsl/shared/hash.wgsl` holds the same function.
fn pcg_hash(word: u32) -> u32 {
    let state = word.wrapping_mul(747_796_405).wrapping_add(2_891_336_453);
    let mixed = ((state >> ((state >> 28) + 4)) ^ state).wrapping_mul(277_803_737);
    (mixed >> 22) ^ mixed
}

/// The `stream`th seed derived from `seed`.
#[doc(alias = "hash_combine")]
pub fn derive(seed: u32, stream: u32) -> u32 {
    pcg_hash(seed ^ pcg_hash(stream))
}

/// The `stream`th number of `seed`, uniform in [0, 1).
pub fn random(seed: u32, stream: u32) -> f32 {
    // An `f32` holds 24 bits exactly. With more, the quotient could round up to 1.
    let top_bits = derive(seed, stream) >> (u32::BITS - f32::MANTISSA_DIGITS);
    top_bits as f32 / (1 << f32::MANTISSA_DIGITS) as f32
}

/// Smooth value noise in [0, 1) with one feature per unit.
pub fn noise(seed: u32, x: f32, y: f32) -> f32 {
    let column = x.floor() as i32;
    let row = y.floor() as i32;
    let weight_x = smoothstep(x - x.floor());
    let weight_y = smoothstep(y - y.floor());
    let along_row = |row: i32| {
        let row_seed = derive(seed, row as u32);
        let left = random(row_seed, column as u32);
        let right = random(row_seed, column.wrapping_add(1) as u32);
        left * (1.0 - weight_x) + right * weight_x
    };
    along_row(row) * (1.0 - weight_y) + along_row(row.wrapping_add(1)) * weight_y
}

fn smoothstep(t: f32) -> f32 {
    t * t * (3.0 - 2.0 * t)
}
