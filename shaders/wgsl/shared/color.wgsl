// Conversions between sRGB, linear light, Oklab (Ottosson 2020) and YUV.
//
// An Oklab colour has its lightness in x, and its chroma in yz. Matrices are written by rows, and so have the vector
// on their left.

#import math

fn linear_from_srgb(srgb: vec3f) -> vec3f {
    let curved = pow((srgb + 0.055) / 1.055, vec3f(2.4));
    return select(curved, srgb / 12.92, srgb <= vec3f(0.04045));
}

fn srgb_from_linear(light: vec3f) -> vec3f {
    let clipped = saturate(light);
    let curved = 1.055 * pow(clipped, vec3f(1.0 / 2.4)) - 0.055;
    return select(curved, clipped * 12.92, clipped <= vec3f(0.0031308));
}

fn oklab_from_linear(light: vec3f) -> vec3f {
    let lms = light * mat3x3f(
        0.4122214708, 0.5363325363, 0.0514459929,
        0.2119034982, 0.6806995451, 0.1073969566,
        0.0883024619, 0.2817188376, 0.6299787005);
    let lms_root = pow(max(lms, vec3f(1e-9)), vec3f(1.0 / 3.0));
    return lms_root * mat3x3f(
        0.2104542553, 0.7936177850, -0.0040720468,
        1.9779984951, -2.4285922050, 0.4505937099,
        0.0259040371, 0.7827717662, -0.8086757660);
}

fn linear_from_oklab(oklab: vec3f) -> vec3f {
    let lms_root = oklab * mat3x3f(
        1.0, 0.3963377774, 0.2158037573,
        1.0, -0.1055613458, -0.0638541728,
        1.0, -0.0894841775, -1.2914855480);
    let lms = lms_root * lms_root * lms_root;
    return lms * mat3x3f(
        4.0767416621, -3.3077115913, 0.2309699292,
        -1.2684380046, 2.6097574011, -0.3413193965,
        -0.0041960863, -0.7034186147, 1.7076147010);
}

fn oklab_from_srgb(srgb: vec3f) -> vec3f {
    return oklab_from_linear(linear_from_srgb(srgb));
}

// A colour outside the gamut gives up chroma, where clipping would change its hue.
fn srgb_from_oklab(oklab: vec3f) -> vec3f {
    let lightness = clamp(oklab.x, 0.02, 0.995);
    let grey = lightness * lightness * lightness;
    let tint = linear_from_oklab(vec3f(lightness, oklab.yz)) - grey;
    let headroom = select(vec3f(grey), vec3f(1.0 - grey), tint > vec3f(0.0));
    let share_in_gamut = headroom / max(abs(tint), vec3f(1e-6));
    return srgb_from_linear(grey + tint * min(1.0, min_component(share_in_gamut)));
}

// The twin of `srgb_from_yuv` in formats/src/color.rs, without its clipping.
fn srgb_from_yuv(yuv: vec3f) -> vec3f {
    return yuv.x + vec3f(1.1403 * yuv.z, -0.3947 * yuv.y - 0.5808 * yuv.z, 2.0325 * yuv.y);
}

fn yuv_from_srgb(srgb: vec3f) -> vec3f {
    let luma = dot(srgb, vec3f(0.299, 0.587, 0.114));
    return vec3f(luma, 0.492 * (srgb.b - luma), 0.877 * (srgb.r - luma));
}

// Divides the first three channels by the fourth, which is kept.
fn unpremultiply(premultiplied: vec4f) -> vec4f {
    return vec4f(premultiplied.rgb / max(premultiplied.a, 1e-3), premultiplied.a);
}
