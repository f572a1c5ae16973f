//! Draws all models from the light and from under the ground. See `shadow.wgsl`.

use impasto_formats::asset::PAGE_NODES_MAX;
use wgpu::TextureView;

use super::cut::SPLATS_MAX;
use crate::Stage;
use crate::gpu::{DEPTH, Drawing, Encoder, Gpu, Kernel, Raster, Slot::*};
use crate::pool::Pool;

const MAP_SIDE: f64 = 384.0;

/// The spheres of one model that cast its shadows.
pub struct CasterPass {
    pub room: usize,
    draw: wgpu::Buffer,
    emit: Kernel,
    drawings: [Drawing; 2],
}

impl CasterPass {
    /// The most that a pool's copies have, from `level` up.
    pub fn room_for(pool: &Pool, level: u8) -> usize {
        let levels = &pool.model.manifest().levels[level.into()..];
        let spheres = levels.iter().fold(0, |sum: u64, &nodes| sum.saturating_add(nodes));
        spheres.saturating_mul(pool.room.copies as u64).clamp(1, pool.spheres_max().min(SPLATS_MAX) as u64) as usize
    }

    pub fn new(gpu: &Gpu, pool: &Pool, room: usize) -> Self {
        let (casters, draw) = (gpu.storage::<[f32; 4]>("casters", room), gpu.storage::<u32>("caster draw", 4));
        let drawing = |map: usize| {
            let raster = Raster {
                shader: "shadow",
                vertex: Some("disc"),
                fragment: "round_off",
                depth: Some((wgpu::CompareFunction::Less, true)),
                constants: &[("MAP", map as f64)],
                ..Raster::default()
            };
            gpu.drawing(raster, &[Frame, Casters(&casters)])
        };
        let slots = [Frame, Nodes(&pool.nodes), Pages(&pool.pages), Draw(&draw), Casters(&casters)];
        Self {
            emit: gpu.kernel(["cut", "emit_casters"], &[], &slots),
            drawings: std::array::from_fn(drawing),
            draw,
            room,
        }
    }
}

pub struct ShadowPass {
    pub maps: TextureView,
    layers: Vec<TextureView>,
    /// The light that the maps were drawn for, once every caster was loaded.
    drawn_for: Option<[f32; 3]>,
}

impl ShadowPass {
    pub fn new(gpu: &Gpu, stage: &Stage) -> Self {
        let side = (MAP_SIDE * stage.shadow_detail) as u32;
        let (maps, layers) = gpu.targets("shadow", [side, side, 2], DEPTH);
        Self { maps, layers, drawn_for: None }
    }

    /// The next frame draws both maps.
    pub fn forget(&mut self) {
        self.drawn_for = None;
    }

    /// Draws only the maps that have changed. The one from under the ground never does, unless the casters do.
    /// Each of `models` comes with the number of its pages.
    pub fn record(
        &mut self,
        encoder: &mut Encoder,
        models: &[(&CasterPass, usize)],
        are_changing: bool,
        light: [f32; 3],
    ) {
        let stale = match std::mem::replace(&mut self.drawn_for, (!are_changing).then_some(light)) {
            Some(before) if !are_changing && before == light => return,
            Some(_) if !are_changing => &self.layers[..1],
            _ => &self.layers[..],
        };
        for (casters, pages) in models {
            encoder.clear_buffer(&casters.draw, 0, None);
            casters.emit.run(&mut encoder.compute_pass("shadow"), PAGE_NODES_MAX, *pages);
        }
        for (number, map) in stale.iter().enumerate() {
            let mut pass = encoder.render_pass("shadow", &[], true, Some((map, Some(1.0))));
            for (casters, _) in models {
                casters.drawings[number].select(&mut pass);
                pass.draw_indirect(&casters.draw, 0);
            }
        }
    }
}
