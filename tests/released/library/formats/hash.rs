//! The released interface of `impasto-formats`: hash.

use impasto_formats::hash::{derive, noise, random};

const _: fn(u32, u32) -> u32 = derive;
const _: fn(u32, u32) -> f32 = random;
const _: fn(u32, f32, f32) -> f32 = noise;
