//! Conversions between sRGB, linear light, YUV and Oklab (Ottosson 2020). In Oklab, distance follows perceived
//! difference.

use std::sync::LazyLock;

// Ottosson's matrices, row by row. LMS is the response of the eye's three kinds of cone, and Oklab mixes its cube
// roots.
const LMS_FROM_LINEAR: [[f32; 3]; 3] = [
    [0.412_221_46, 0.536_332_55, 0.051_445_995],
    [0.211_903_5, 0.680_699_5, 0.107_396_96],
    [0.088_302_46, 0.281_718_85, 0.629_978_7],
];
const OKLAB_FROM_LMS: [[f32; 3]; 3] = [
    [0.210_454_26, 0.793_617_8, -0.004_072_047],
    [1.977_998_5, -2.428_592_2, 0.450_593_7],
    [0.025_904_037, 0.782_771_77, -0.808_675_77],
];
const LMS_FROM_OKLAB: [[f32; 3]; 3] =
    [[1.0, 0.396_337_78, 0.215_803_76], [1.0, -0.105_561_346, -0.063_854_17], [1.0, -0.089_484_18, -1.291_485_5]];
const LINEAR_FROM_LMS: [[f32; 3]; 3] = [
    [4.076_741_7, -3.307_711_6, 0.230_969_94],
    [-1.268_438, 2.609_757_4, -0.341_319_38],
    [-0.004_196_086_3, -0.703_418_6, 1.707_614_7],
];

/// The steps of the table that encodes sRGB. Where the curve is steepest, near black, one step is a fifth of a code.
const ENCODE_STEPS: usize = 16_384;

static LINEAR_FROM_CODE: LazyLock<[f32; 256]> =
    LazyLock::new(|| std::array::from_fn(|code| decode_srgb_curve(code as f32 / 255.0)));

static CODE_FROM_LINEAR: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let code_at = |step: usize| (encode_srgb_curve(step as f32 / ENCODE_STEPS as f32) * 255.0).round() as u8;
    (0..=ENCODE_STEPS).map(code_at).collect()
});

/// The sRGB transfer function of IEC 61966-2-1, from 0 to 1.
fn decode_srgb_curve(encoded: f32) -> f32 {
    if encoded <= 0.04045 { encoded / 12.92 } else { ((encoded + 0.055) / 1.055).powf(2.4) }
}

fn encode_srgb_curve(linear: f32) -> f32 {
    if linear <= 0.003_130_8 { linear * 12.92 } else { 1.055 * linear.powf(1.0 / 2.4) - 0.055 }
}

fn multiply(matrix: &[[f32; 3]; 3], vector: [f32; 3]) -> [f32; 3] {
    matrix.map(|row| row[0] * vector[0] + row[1] * vector[1] + row[2] * vector[2])
}

/// Decodes 8-bit sRGB.
pub fn linear_from_srgb(srgb: [u8; 3]) -> [f32; 3] {
    srgb.map(|code| LINEAR_FROM_CODE[usize::from(code)])
}

/// Encodes 8-bit sRGB, clipping to the gamut.
pub fn srgb_from_linear(linear: [f32; 3]) -> [u8; 3] {
    linear.map(|channel| {
        let nearest_step = (channel.clamp(0.0, 1.0) * ENCODE_STEPS as f32 + 0.5) as usize;
        CODE_FROM_LINEAR[nearest_step]
    })
}

/// Converts to Oklab: lightness from 0 to 1, then the green–red and blue–yellow axes.
pub fn oklab_from_srgb(srgb: [u8; 3]) -> [f32; 3] {
    let lms = multiply(&LMS_FROM_LINEAR, linear_from_srgb(srgb));
    multiply(&OKLAB_FROM_LMS, lms.map(f32::cbrt))
}

/// The inverse of [`oklab_from_srgb`], clipping to the gamut.
pub fn srgb_from_oklab(oklab: [f32; 3]) -> [u8; 3] {
    let lms = multiply(&LMS_FROM_OKLAB, oklab).map(|root| root * root * root);
    srgb_from_linear(multiply(&LINEAR_FROM_LMS, lms))
}

/// BT.601 YUV of sRGB codes, with Y from 0 to 1. Painterly art maps add their brushwork in this space.
pub fn yuv_from_srgb(srgb: [u8; 3]) -> [f32; 3] {
    let [red, green, blue] = srgb.map(|code| f32::from(code) / 255.0);
    let luma = 0.299 * red + 0.587 * green + 0.114 * blue;
    [luma, 0.492 * (blue - luma), 0.877 * (red - luma)]
}

/// The inverse of [`yuv_from_srgb`], clipping to the gamut.
pub fn srgb_from_yuv([luma, u, v]: [f32; 3]) -> [u8; 3] {
    let code = |value: f32| (value * 255.0 + 0.5) as u8;
    [code(luma + 1.1403 * v), code(luma - 0.3947 * u - 0.5808 * v), code(luma + 2.0325 * u)]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn red_has_its_published_oklab_value() {
        let lab = oklab_from_srgb([255, 0, 0]);
        for (got, expected) in lab.into_iter().zip([0.628, 0.225, 0.126]) {
            assert!((got - expected).abs() < 1e-3, "{lab:?}");
        }
    }

    #[test]
    fn srgb_survives_oklab_and_yuv() {
        for code in (0..1u32 << 24).step_by(997) {
            let [red, green, blue, _] = code.to_le_bytes();
            let srgb = [red, green, blue];
            assert_eq!(srgb_from_oklab(oklab_from_srgb(srgb)), srgb);
            assert_eq!(srgb_from_yuv(yuv_from_srgb(srgb)), srgb);
        }
    }
}
