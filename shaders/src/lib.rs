//! Impasto's WGSL: one shader for each pass of a frame, in `wgsl/FOLDER/PASS.wgsl`.
//!
//! The files are WGSL with three additions:
//!
//! - A line `#import NAME` brings in `wgsl/shared/NAME.wgsl`, once. `#import constants` brings in `src/constants.rs`.
//! - `@binding(auto)` is given a number, since the renderer binds resources by name. Group 0 holds what the whole frame
//!   shares, group 1 what belongs to one drawable (a model, the backdrop or footage), and group 2 the pass's own
//!   inputs and outputs.
//! - An `override` is a switch, which is made a constant before the shader is compiled.

#[doc(hidden)]
pub mod constants;
#[doc(hidden)]
mod shader;
#[cfg(test)]
mod tests;

#[doc(hidden)]
pub use shader::{Binding, Shader, Switch, SwitchError};

/// Other names that [`source`] and [`specialised`] accept, since programs that use version 0.1.0 may pass them.
const ALIASES: &[(&str, &str)] = &[
    ("backdrop", "backdrop_reference_image"),
    ("bare", "bare_strokes"),
    ("bear", "generate_candidates"),
    ("blur", "downsample"),
    ("budget", "fit_budget"),
    ("cut", "lod_cut"),
    ("develop", "video_reference_image"),
    ("drawing", "video_edges"),
    ("edges", "surface_edges"),
    ("finish", "light_relief"),
    ("flow", "edge_tensor"),
    ("inspect", "inspect_gbuffer"),
    ("merge", "depth_composite"),
    ("offer", "strokes_from_particles"),
    ("paint", "draw_strokes"),
    ("place", "select_strokes"),
    ("scan", "prefix_sum"),
    ("shade", "model_reference_image"),
    ("shadow", "shadow_maps"),
    ("shape", "fit_strokes"),
    ("sift", "cull_nodes"),
    ("slice", "draw_slices"),
    ("stretch", "upscale"),
    ("surface", "splat_gbuffer"),
    ("swarm", "update_particles"),
    ("swatch", "pam_swatches"),
    ("tam", "tam_swatches"),
    ("trace", "strokes_from_edges"),
    ("track", "track_footage"),
];

fn find(name: &str) -> &'static Shader {
    let alias = ALIASES.iter().find(|(alias, _)| *alias == name);
    Shader::named(alias.map_or(name, |(_, shader)| shader))
}

/// The name of every shader.
pub fn names() -> impl Iterator<Item = &'static str> {
    Shader::all().iter().map(|shader| shader.name)
}

/// The whole source of a shader.
///
/// # Panics
/// If `name` is not one of [`names`].
pub fn source(name: &str) -> String {
    find(name).source.clone()
}

/// The whole source of a shader, with each `override` made a constant: the value in `switches`, or else 0.
///
/// This is for looking at shaders, and passes over a switch that the shader lacks. The renderer refuses one.
pub fn specialised(name: &str, switches: &[(&str, f64)]) -> String {
    find(name).specialise_with(|switch| {
        let given = switches.iter().find(|(name, _)| *name == switch);
        given.map_or(0.0, |(_, value)| *value)
    })
}

/// The name and the source of every shader, once with all its switches at 0 and once with them at 1.
#[doc(hidden)]
pub fn variants() -> Vec<(String, String)> {
    let mut variants = Vec::new();
    for shader in Shader::all() {
        for value in [0.0, 1.0] {
            variants.push((format!("{} with switches at {value}", shader.name), shader.specialise_with(|_| value)));
        }
    }
    variants
}
