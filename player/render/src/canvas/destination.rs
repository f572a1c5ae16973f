//! Where a finished canvas goes, and how its colours are encoded there.

use impasto_shaders::constants::{TARGET_LINEAR, TARGET_SRGB_BY_HARDWARE, TARGET_SRGB_BY_SHADER};
use wgpu::{TextureFormat, TextureView};

use crate::gpu::{Encoder, Pass};
use crate::resources::{GBuffer, LayerTargets};

#[derive(Clone, Copy)]
pub enum Destination<'a> {
    /// The finished picture.
    Target(&'a TextureView),
    /// The layer with this index, which `depth_composite` will combine with the others.
    Layer(&'a LayerTargets, usize),
}

/// The two entry points of a shader that finishes a canvas.
pub struct EntryPoints {
    pub into_target: &'static str,
    pub into_layer: &'static str,
}

impl Destination<'_> {
    /// Runs `pass` for every pixel. A layer takes its distances from `gbuffer`, or lies behind all others without one.
    pub fn fill(self, encoder: &mut Encoder, pass: Pass, entry_points: EntryPoints, gbuffer: Option<&GBuffer>) {
        match self {
            Self::Target(target) => {
                let pass = pass.switch("TARGET_ENCODING", target_encoding(target)).switch("HAS_DEPTH", false);
                pass.fill(encoder, entry_points.into_target, &[target]);
            }
            Self::Layer(targets, index) => {
                let depth = gbuffer.map_or(&encoder.gpu.blanks.depth, |gbuffer| &gbuffer.depth);
                let outputs = [&targets.colors.layers[index], &targets.distances.layers[index]];
                pass.switch("TARGET_ENCODING", TARGET_SRGB_BY_SHADER)
                    .switch("HAS_DEPTH", gbuffer.is_some())
                    .input("gbuffer_depth", depth)
                    .fill(encoder, entry_points.into_layer, &outputs);
            }
        }
    }
}

/// The value of the switch `TARGET_ENCODING`. By convention, floating-point targets hold linear light.
pub fn target_encoding(target: &TextureView) -> u32 {
    match target.texture().format() {
        TextureFormat::Rgba16Float | TextureFormat::Rgba32Float | TextureFormat::Rg11b10Ufloat => TARGET_LINEAR,
        format if format.is_srgb() => TARGET_SRGB_BY_HARDWARE,
        _ => TARGET_SRGB_BY_SHADER,
    }
}
