//! Turns counts into the index at which each count's items start.

use super::encoder::Encoder;
use super::pass::Pass;

/// Replaces each `u32` of `counts` with the sum of those before it.
pub fn record(encoder: &mut Encoder, counts: &wgpu::Buffer) {
    Pass::without_drawable("prefix_sum").output("counts", counts).dispatch(encoder, "prefix_sum", [1; 3]);
}
