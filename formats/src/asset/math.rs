//! The arithmetic that quantising needs. It calls no maths library, so it is quick, and the same on every system.

pub fn dot(a: [f32; 3], b: [f32; 3]) -> f32 {
    a[0] * b[0] + a[1] * b[1] + a[2] * b[2]
}

pub fn normalise(vector: [f32; 3]) -> [f32; 3] {
    let scale = dot(vector, vector).sqrt().recip();
    vector.map(|component| component * scale)
}

/// The unit vector at right angles to `normal` that is nearest to `direction`. If the two are parallel, any will do.
pub fn nearest_tangent(direction: [f32; 3], normal: [f32; 3]) -> [f32; 3] {
    /// The cosine of 2.6°. Any nearer to the normal, too little of a direction is left once it is projected.
    const PARALLEL_COS: f32 = 0.999;
    /// The cosine of about 45°. A normal cannot be this near to both X and Z.
    const NEAR_AXIS_COS: f32 = 0.7;

    let fallback = if normal[0].abs() < NEAR_AXIS_COS { [1.0, 0.0, 0.0] } else { [0.0, 0.0, 1.0] };
    let direction = if dot(direction, normal).abs() < PARALLEL_COS { direction } else { fallback };
    let along_normal = dot(direction, normal);
    normalise(std::array::from_fn(|axis| direction[axis] - normal[axis] * along_normal))
}

/// The logarithm to base 2, within 0.001, and at least −20. `f32::log2` is slower, and differs between systems.
#[cfg(feature = "write")]
pub fn approximate_log2(value: f32) -> f32 {
    /// Keeps the logarithm of 0 finite, and small enough that its code fits a byte.
    const VALUE_MIN: f32 = 1.0 / (1 << 20) as f32;
    const MANTISSA_BITS: u32 = 23;
    const MANTISSA_MASK: u32 = (1 << MANTISSA_BITS) - 1;
    const EXPONENT_BIAS: i32 = 127;

    let bits = value.max(VALUE_MIN).to_bits();
    let exponent = (bits >> MANTISSA_BITS) as i32 - EXPONENT_BIAS;
    let fraction = f32::from_bits(bits & MANTISSA_MASK | 1f32.to_bits()) - 1.0;
    // A cubic fit of log₂(1 + fraction) − fraction, which is exact at both ends, so octaves join with no step.
    let correction = fraction * (1.0 - fraction) * (0.4228 - 0.1563 * fraction);
    exponent as f32 + fraction + correction
}

/// Rounds half away from zero. `f32::round` is a library call on baseline x86-64, and this runs a dozen times a node.
#[cfg(feature = "write")]
pub fn round_to_i8(value: f32) -> i8 {
    (value + 0.5f32.copysign(value)) as i8
}
