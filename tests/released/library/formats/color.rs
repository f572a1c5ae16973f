//! The released interface of `impasto-formats`: color.

use impasto_formats::color::{
    linear_from_srgb, oklab_from_srgb, srgb_from_linear, srgb_from_oklab, srgb_from_yuv, yuv_from_srgb,
};

const _: fn([u8; 3]) -> [f32; 3] = linear_from_srgb;
const _: fn([f32; 3]) -> [u8; 3] = srgb_from_linear;
const _: fn([u8; 3]) -> [f32; 3] = oklab_from_srgb;
const _: fn([f32; 3]) -> [u8; 3] = srgb_from_oklab;
const _: fn([u8; 3]) -> [f32; 3] = yuv_from_srgb;
const _: fn([f32; 3]) -> [u8; 3] = srgb_from_yuv;
