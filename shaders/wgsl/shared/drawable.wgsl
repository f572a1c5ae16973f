// Bind group 1's uniform for all that changes from frame to frame about one drawable. `style` is the other.

#import tracking

// The model that is being painted. The backdrop and footage are given the whole stage as their model.
struct Model {
    // The bounding ball of the model's first copy, in the world.
    centre: vec3f,
    radius: f32,
    // The distance in the world between shadow casters, and between leaf nodes.
    shadow_spacing: f32,
    finest_spacing: f32,
    // Whether normals point out of the surface, as those of a mesh do. A scan's may point either way.
    has_oriented_normals: u32,
    padding: u32,
}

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

// How a photo or a video lies in the picture.
struct Footage {
    // From a position in the picture to the footage's texture.
    uv_scale: vec2f,
    uv_offset: vec2f,
    // The share of the footage's detail that strokes see.
    emphasis: f32,
    padding_a: u32,
    padding_b: vec2u,
}

// Each member is written by itself. A model and the backdrop do not use the last two.
struct Drawable {
    model: Model,
    history: History,
    footage: Footage,
    tracking: Tracking,
}

@group(1) @binding(auto) var<uniform> drawable: Drawable;
