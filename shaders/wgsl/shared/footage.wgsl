// What a pass does differently on a photo or a video.

#import drawable

// Whether this pass paints a photo or a video.
override IS_FOOTAGE: bool;

// How many frames have come since strokes started afresh, as they also do at a scene cut.
fn frames_since_reset() -> u32 {
    return drawable.history.generation - select(0u, drawable.tracking.scene_cut_generation, IS_FOOTAGE);
}

// How far the footage has slid, in picture heights. What is not a stroke, such as noise, keeps to the footage by this.
fn footage_drift() -> vec2f {
    return select(vec2f(0.0), drawable.tracking.drift, IS_FOOTAGE);
}
