//! Draws the model from the light and from under the ground. See `shadow.wgsl`.

use impasto_formats::asset::PAGE_NODES_MAX;

use crate::gpu::{DEPTH, Drawing, Gpu, Kernel, Raster, Slot::*, compute_pass, render_pass, target_descriptor};
use crate::pool::{Pool, Selection};
use crate::scene::shadow_level;

const MAP_SIDE: u32 = 384;

pub struct ShadowPass {
    pub maps: wgpu::TextureView,
    draw: wgpu::Buffer,
    emit: Kernel,
    layers: [(Drawing, wgpu::TextureView); 2],
    /// The light that the maps were drawn for, once every caster was loaded.
    drawn_for: Option<[f32; 3]>,
}

impl ShadowPass {
    pub fn new(gpu: &Gpu, pool: &Pool) -> Self {
        let manifest = &pool.manifest;
        let levels = &manifest.levels[shadow_level(manifest).into()..];
        let room = levels
            .iter()
            .fold(0, |sum: u64, &nodes| sum.saturating_add(nodes))
            .clamp(1, (pool.slots * PAGE_NODES_MAX) as u64);
        let casters = gpu.storage::<[f32; 4]>("casters", room as usize);
        let draw = gpu.storage::<u32>("caster draw", 4);
        let maps = gpu.device.create_texture(&target_descriptor("shadow", [MAP_SIDE, MAP_SIDE, 2], DEPTH));
        let layer = |map: usize| {
            let view = wgpu::TextureViewDescriptor {
                dimension: Some(wgpu::TextureViewDimension::D2),
                base_array_layer: map as u32,
                array_layer_count: Some(1),
                ..Default::default()
            };
            let raster = Raster {
                shader: "shadow",
                vertex: Some("disc"),
                fragment: "round_off",
                depth: Some((wgpu::CompareFunction::Less, true)),
                constants: &[("MAP", map as f64)],
                ..Raster::default()
            };
            (gpu.drawing(raster, &[Frame, Casters(&casters)]), maps.create_view(&view))
        };
        Self {
            emit: gpu.kernel(
                ["cut", "emit_casters"],
                &[],
                &[Frame, Nodes(&pool.nodes), Pages(&pool.pages), Draw(&draw), Casters(&casters)],
            ),
            layers: std::array::from_fn(layer),
            maps: maps.create_view(&Default::default()),
            draw,
            drawn_for: None,
        }
    }

    /// Draws only the maps that have changed. The one from under the ground never does, unless the model moves.
    pub fn record(&mut self, encoder: &mut wgpu::CommandEncoder, selection: &Selection, light: [f32; 3]) {
        let stale = match std::mem::replace(&mut self.drawn_for, (!selection.are_casters_changing).then_some(light)) {
            Some(before) if before == light => return,
            Some(_) if !selection.are_casters_changing => &self.layers[..1],
            _ => &self.layers[..],
        };
        encoder.clear_buffer(&self.draw, 0, None);
        self.emit.run(&mut compute_pass(encoder, "casters"), PAGE_NODES_MAX, selection.pages.len());
        for (drawing, map) in stale {
            let mut pass = render_pass(encoder, "shadow", &[], true, Some((map, Some(1.0))));
            drawing.select(&mut pass);
            pass.draw_indirect(&self.draw, 0);
        }
    }
}
