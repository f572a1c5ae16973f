// Small helpers on numbers and vectors.

const PI = 3.14159265;
// In radians. Successive multiples of this angle never line up.
const GOLDEN_ANGLE = 2.399963;

// Rises smoothly from 0 at `edges.x` to 1 at `edges.y`, so that one constant can name both edges.
//
// Throughout the shaders, a float whose name starts with `is_` or `has_` is such a soft answer: 0 for no, and 1 for
// yes.
fn smooth_ramp(edges: vec2f, value: f32) -> f32 {
    return smoothstep(edges.x, edges.y, value);
}

// Runs from `range.x` at a share of 0 to `range.y` at 1.
fn mix_range(range: vec2f, share: f32) -> f32 {
    return mix(range.x, range.y, share);
}

fn max_component(vector: vec3f) -> f32 {
    return max(vector.x, max(vector.y, vector.z));
}

fn min_component(vector: vec3f) -> f32 {
    return min(vector.x, min(vector.y, vector.z));
}

fn unit_vector(angle: f32) -> vec2f {
    return vec2f(cos(angle), sin(angle));
}

// A quarter turn anticlockwise, with y up.
fn perpendicular(vector: vec2f) -> vec2f {
    return vec2f(-vector.y, vector.x);
}

fn rotate(vector: vec2f, angle: f32) -> vec2f {
    return vector * cos(angle) + perpendicular(vector) * sin(angle);
}

// A direction at twice its angle, with its length kept. In this form d and -d agree, so directions that have no head
// or tail can be summed and filtered. Such a vector is called an orientation.
fn double_angle(direction: vec2f) -> vec2f {
    let squared = vec2f(direction.x * direction.x - direction.y * direction.y, 2.0 * direction.x * direction.y);
    return squared / max(length(direction), 1e-12);
}

// One of the two unit directions that have this orientation.
fn halve_angle(orientation: vec2f) -> vec2f {
    return unit_vector(0.5 * atan2(orientation.y, orientation.x + 1e-12));
}

// The `index`th of `count` points spread evenly over the unit disc, from its centre outwards.
fn spiral_point(index: i32, count: i32) -> vec2f {
    let radius = sqrt((f32(index) + 0.5) / f32(count));
    return unit_vector(f32(index) * GOLDEN_ANGLE) * radius;
}

fn pack4x16float(value: vec4f) -> vec2u {
    return vec2u(pack2x16float(value.xy), pack2x16float(value.zw));
}

fn unpack4x16float(words: vec2u) -> vec4f {
    return vec4f(unpack2x16float(words.x), unpack2x16float(words.y));
}
