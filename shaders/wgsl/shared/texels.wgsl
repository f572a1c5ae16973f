// Reads single texels, and steps to their neighbours.

// A texel of the finest mip level. One that lies outside gives the nearest inside.
fn load_clamped(image: texture_2d<f32>, texel: vec2i) -> vec4f {
    return textureLoad(image, clamp(texel, vec2i(0), vec2i(textureDimensions(image)) - 1), 0);
}

// The offset of a tap of a square that is `side` taps wide, row by row, from the first.
fn tap_in_square(tap: i32, side: i32) -> vec2i {
    return vec2i(tap % side, tap / side);
}

// The offset of a tap from the middle one. `side` is odd.
fn tap_from_middle(tap: i32, side: i32) -> vec2i {
    return tap_in_square(tap, side) - side / 2;
}

// For the sides 0 to 3, the offset of the texel to the left, to the right, above and below.
fn side_offset(side: i32) -> vec2i {
    return select(vec2i(1, 0), vec2i(0, 1), side > 1) * (2 * (side & 1) - 1);
}
