// How this frame relates to the one before, for what is carried from frame to frame.

struct History {
    view_from_previous_view: mat4x4f,
    previous_view_from_model: mat4x4f,
    previous_focal: f32,
    // The time since the last frame.
    step_seconds: f32,
    // How many frames particles have been carried through. 0 is a fresh start.
    generation: u32,
    // Mixed into every random choice, and 0 while frames are coherent.
    shuffle: u32,
    // Whether the footage differs from the last frame's.
    has_footage_moved: u32,
    padding_a: u32,
    padding_b: vec2u,
}

// The drawable's link to its last frame.
@group(1) @binding(auto) var<uniform> history: History;
