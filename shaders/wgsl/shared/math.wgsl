// Small helpers on vectors.

const PI = 3.14159265;

// A line at twice its angle, with its length kept. In this form d and -d agree, so lines can be summed.
fn doubled(line: vec2f) -> vec2f {
    return vec2f(line.x * line.x - line.y * line.y, 2.0 * line.x * line.y) / max(length(line), 1e-12);
}

fn undoubled(line: vec2f) -> vec2f {
    let angle = 0.5 * atan2(line.y, line.x + 1e-12);
    return vec2f(cos(angle), sin(angle));
}

fn perpendicular(v: vec2f) -> vec2f {
    return vec2f(-v.y, v.x);
}

fn rotated(v: vec2f, angle: f32) -> vec2f {
    return v * cos(angle) + perpendicular(v) * sin(angle);
}

fn peak(color: vec3f) -> f32 {
    return max(color.r, max(color.g, color.b));
}
