// What the caller asked of this frame, beside its camera.

struct Shot {
    // The colour under all paint, in premultiplied sRGB.
    background: vec4f,
    // The time since the start.
    seconds: f32,
    // What the frame shows: one of the `VIEW_` constants.
    view: u32,
    padding: vec2u,
}

// The settings of this frame.
@group(0) @binding(auto) var<uniform> shot: Shot;
