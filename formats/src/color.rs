//! sRGB, linear light and Oklab (Ottosson 2020), where distance follows perceived difference.

use std::sync::LazyLock;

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

/// Fine enough that the steep foot of the sRGB curve moves a fifth of a code per step.
const ENCODE_STEPS: usize = 16_384;

static LINEAR_FROM_CODE: LazyLock<[f32; 256]> = LazyLock::new(|| {
    std::array::from_fn(|code| match code as f32 / 255.0 {
        v if v <= 0.04045 => v / 12.92,
        v => ((v + 0.055) / 1.055).powf(2.4),
    })
});

static CODE_FROM_LINEAR: LazyLock<Vec<u8>> = LazyLock::new(|| {
    let encode = |v: f32| if v <= 0.003_130_8 { v * 12.92 } else { 1.055 * v.powf(1.0 / 2.4) - 0.055 };
    (0..=ENCODE_STEPS).map(|step| (encode(step as f32 / ENCODE_STEPS as f32) * 255.0).round() as u8).collect()
});

fn apply(matrix: &[[f32; 3]; 3], v: [f32; 3]) -> [f32; 3] {
    matrix.map(|row| row[0] * v[0] + row[1] * v[1] + row[2] * v[2])
}

/// Decodes 8-bit sRGB.
pub fn linear_from_srgb(srgb: [u8; 3]) -> [f32; 3] {
    srgb.map(|code| LINEAR_FROM_CODE[usize::from(code)])
}

/// Encodes 8-bit sRGB, clipping to the gamut.
pub fn srgb_from_linear(linear: [f32; 3]) -> [u8; 3] {
    linear.map(|v| CODE_FROM_LINEAR[(v.clamp(0.0, 1.0) * ENCODE_STEPS as f32 + 0.5) as usize])
}

/// Lightness in 0 to 1, then the green–red and blue–yellow axes.
pub fn oklab_from_srgb(srgb: [u8; 3]) -> [f32; 3] {
    apply(&OKLAB_FROM_LMS, apply(&LMS_FROM_LINEAR, linear_from_srgb(srgb)).map(f32::cbrt))
}

/// The inverse of [`oklab_from_srgb`], clipping to the gamut.
pub fn srgb_from_oklab(oklab: [f32; 3]) -> [u8; 3] {
    srgb_from_linear(apply(&LINEAR_FROM_LMS, apply(&LMS_FROM_OKLAB, oklab).map(|v| v * v * v)))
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
            let [r, g, b, _] = code.to_le_bytes();
            assert_eq!(srgb_from_oklab(oklab_from_srgb([r, g, b])), [r, g, b]);
            assert_eq!(srgb_from_yuv(yuv_from_srgb([r, g, b])), [r, g, b]);
        }
    }
}
