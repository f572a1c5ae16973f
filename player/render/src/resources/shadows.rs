//! The shadow maps that all models share, and the nodes of each model that are drawn into them.

use wgpu::Buffer;

use crate::gpu::Gpu;
use crate::gpu::textures::{DEPTH, TargetArray};

/// The coarse nodes that cast one model's shadows.
pub struct Casters {
    /// The centre and the radius of each.
    pub spheres: Buffer,
    /// Indirect draw arguments: one triangle for each caster.
    pub draw_arguments: Buffer,
}

impl Casters {
    pub fn new(gpu: &Gpu, capacity: usize) -> Self {
        Self {
            spheres: gpu.storage::<[f32; 4]>("casters", capacity),
            draw_arguments: gpu.storage::<[u32; 4]>("caster_draw_arguments", 1),
        }
    }
}

/// Two depth maps. The first looks from the light. The second looks up from under the ground, and darkens the ground
/// where a model is close above it.
pub struct ShadowMaps {
    pub maps: TargetArray,
    /// The direction of the light that the maps were drawn for, if their casters had all loaded and stood still.
    drawn_for: Option<[f32; 3]>,
}

impl ShadowMaps {
    const COUNT: u32 = 2;

    pub fn new(gpu: &Gpu, side: u32) -> Self {
        Self { maps: TargetArray::new(&gpu.device, "shadow_maps", [side; 2], Self::COUNT, DEPTH), drawn_for: None }
    }

    /// Has the next frame draw both maps.
    pub fn invalidate(&mut self) {
        self.drawn_for = None;
    }

    /// Returns how many of the maps, from the first, a frame with this `light` must draw, and counts them as drawn.
    pub fn take_stale(&mut self, light: [f32; 3], are_casters_changing: bool) -> usize {
        let stale_count = match self.drawn_for {
            _ if are_casters_changing => Self::COUNT,
            None => Self::COUNT,
            Some(drawn_for) if drawn_for != light => 1,
            Some(_) => 0,
        };
        self.drawn_for = (!are_casters_changing).then_some(light);
        stale_count as usize
    }
}
