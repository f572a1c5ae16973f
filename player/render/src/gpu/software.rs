//! The two concessions to a software rasteriser, whose memory is the process's own. A real GPU gets neither.
//!
//! 1. Long draws are cut into slices; see `draw_slices.rs`.
//! 2. Some uniforms are bound as storage buffers. Lavapipe 22 compiles a copy of a shader that branches on a uniform
//!    each time that it runs, and keeps every copy: a megabyte a frame. It leaves storage buffers alone, but is slow
//!    to read them.

use impasto_shaders::Shader;

/// The most strokes in one slice of a draw.
pub const STROKES_PER_SLICE: usize = 8192;

/// Every uniform. Those that control the most code come first, since a shader may have no room
/// for more than two.
const BRANCHED_ON: [&str; 3] = ["style", "view", "drawable"];

/// The uniforms of `shader` that are to be bound as storage buffers, if it has room for so many more of those.
pub fn uniforms_as_storage(shader: &Shader, room: usize) -> Vec<&'static str> {
    // The canvas's shaders run for the most pixels, and so are written never to branch on a uniform alone.
    if shader.folder == "canvas" && shader.name != "inspect_gbuffer" {
        return Vec::new();
    }
    let is_declared = |name: &&str| shader.bindings.iter().any(|binding| binding.name == *name);
    BRANCHED_ON.into_iter().filter(is_declared).take(room).collect()
}

pub fn declare_as_storage(source: &str, uniform: &str) -> String {
    source.replace(&format!("var<uniform> {uniform}:"), &format!("var<storage, read> {uniform}:"))
}
