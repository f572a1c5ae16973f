// sRGB, linear light and Oklab (Ottosson 2020). A vector on the left takes a matrix by rows.

fn linear_from_srgb(srgb: vec3f) -> vec3f {
    return select(pow((srgb + 0.055) / 1.055, vec3f(2.4)), srgb / 12.92, srgb <= vec3f(0.04045));
}

fn srgb_from_linear(light: vec3f) -> vec3f {
    let clipped = saturate(light);
    return select(1.055 * pow(clipped, vec3f(1.0 / 2.4)) - 0.055, clipped * 12.92, clipped <= vec3f(0.0031308));
}

fn oklab_from_linear(light: vec3f) -> vec3f {
    let lms = light * mat3x3f(
        0.4122214708, 0.5363325363, 0.0514459929,
        0.2119034982, 0.6806995451, 0.1073969566,
        0.0883024619, 0.2817188376, 0.6299787005);
    return pow(max(lms, vec3f(1e-9)), vec3f(1.0 / 3.0)) * mat3x3f(
        0.2104542553, 0.7936177850, -0.0040720468,
        1.9779984951, -2.4285922050, 0.4505937099,
        0.0259040371, 0.7827717662, -0.8086757660);
}

fn linear_from_oklab(oklab: vec3f) -> vec3f {
    let root = oklab * mat3x3f(
        1.0, 0.3963377774, 0.2158037573,
        1.0, -0.1055613458, -0.0638541728,
        1.0, -0.0894841775, -1.2914855480);
    return (root * root * root) * mat3x3f(
        4.0767416621, -3.3077115913, 0.2309699292,
        -1.2684380046, 2.6097574011, -0.3413193965,
        -0.0041960863, -0.7034186147, 1.7076147010);
}

// A colour outside the gamut gives up chroma, where clipping would change its hue.
fn srgb_from_oklab(oklab: vec3f) -> vec3f {
    let lightness = clamp(oklab.x, 0.02, 0.995);
    let grey = lightness * lightness * lightness;
    let tint = linear_from_oklab(vec3f(lightness, oklab.yz)) - grey;
    let room = select(vec3f(grey), vec3f(1.0 - grey), tint > vec3f(0.0)) / max(abs(tint), vec3f(1e-6));
    return srgb_from_linear(grey + tint * min(1.0, min(room.x, min(room.y, room.z))));
}

// The twin of `srgb_from_yuv` in formats/src/color.rs, without its clipping.
fn srgb_from_yuv(yuv: vec3f) -> vec3f {
    return yuv.x + vec3f(1.1403 * yuv.z, -0.3947 * yuv.y - 0.5808 * yuv.z, 2.0325 * yuv.y);
}

fn yuv_from_srgb(srgb: vec3f) -> vec3f {
    let luma = dot(srgb, vec3f(0.299, 0.587, 0.114));
    return vec3f(luma, 0.492 * (srgb.b - luma), 0.877 * (srgb.r - luma));
}
