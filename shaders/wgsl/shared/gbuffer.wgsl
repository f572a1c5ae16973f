// Reads the G-buffer's sums.

// How much of a texel the surface covers, by the sums in the surface's guide.
fn coverage_of(guide: vec4f) -> f32 {
    return smoothstep(0.0, 0.7, guide.w);
}
