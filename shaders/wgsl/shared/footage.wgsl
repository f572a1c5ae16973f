// The photo or video that is being painted.

#import history
#import tracking

// Whether this pass paints a photo or a video.
override IS_FOOTAGE: bool;

struct Footage {
    // From a position in the picture to the footage's texture.
    uv_scale: vec2f,
    uv_offset: vec2f,
    // The share of the footage's detail that strokes see.
    emphasis: f32,
    padding_a: u32,
    padding_b: vec2u,
}

// How the footage lies in the picture. Unused for a model or a backdrop.
@group(1) @binding(auto) var<uniform> footage: Footage;
// How the footage has moved as a whole. Unused for a model or a backdrop.
@group(1) @binding(auto) var<uniform> tracking: Tracking;

// How many frames have come since strokes started afresh, as they also do at a scene cut.
fn frames_since_reset() -> u32 {
    return history.generation - select(0u, tracking.scene_cut_generation, IS_FOOTAGE);
}

// How far the footage has slid, in picture heights. What is not a stroke, such as noise, keeps to the footage by this.
fn footage_drift() -> vec2f {
    return select(vec2f(0.0), tracking.drift, IS_FOOTAGE);
}
