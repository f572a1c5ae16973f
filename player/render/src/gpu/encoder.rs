//! Where every pass begins, so that each can be timed and kept to part of its target.

use std::ops::{Deref, DerefMut};

use wgpu::{CommandEncoder, TextureView};

use super::{Gpu, Stopwatch};

pub struct Encoder {
    commands: CommandEncoder,
    stopwatch: Stopwatch,
    /// Render passes touch only so many columns and rows, from the top left.
    pub scissor: Option<[u32; 2]>,
}

impl Gpu {
    pub fn encoder(&self) -> Encoder {
        let commands = self.device.create_command_encoder(&Default::default());
        Encoder { commands, stopwatch: self.stopwatch.clone(), scissor: None }
    }

    pub fn submit(&self, encoder: Encoder) {
        self.queue.submit([encoder.commands.finish()]);
    }
}

impl Encoder {
    pub fn compute_pass(&mut self, label: &'static str) -> wgpu::ComputePass<'_> {
        let lap = self.stopwatch.lap(label);
        let timestamp_writes = lap.as_ref().map(|(query_set, first)| wgpu::ComputePassTimestampWrites {
            query_set,
            beginning_of_pass_write_index: Some(*first),
            end_of_pass_write_index: Some(first + 1),
        });
        self.commands.begin_compute_pass(&wgpu::ComputePassDescriptor { label: Some(label), timestamp_writes })
    }

    /// Clears `targets` to nothing if it `is_first`. The depth buffer is cleared too if a value is given, and else kept.
    pub fn render_pass(
        &mut self,
        label: &'static str,
        targets: &[&TextureView],
        is_first: bool,
        depth: Option<(&TextureView, Option<f32>)>,
    ) -> wgpu::RenderPass<'_> {
        let kept = wgpu::Operations { load: wgpu::LoadOp::Load, store: wgpu::StoreOp::Store };
        let (ops, lap) = (if is_first { Default::default() } else { kept }, self.stopwatch.lap(label));
        let attach =
            |&view| Some(wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target: None, ops });
        let mut pass = self.commands.begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some(label),
            color_attachments: &targets.iter().map(attach).collect::<Vec<_>>(),
            depth_stencil_attachment: depth.map(|(view, clear)| wgpu::RenderPassDepthStencilAttachment {
                view,
                depth_ops: Some(wgpu::Operations {
                    load: clear.map_or(wgpu::LoadOp::Load, wgpu::LoadOp::Clear),
                    store: wgpu::StoreOp::Store,
                }),
                stencil_ops: None,
            }),
            timestamp_writes: lap.as_ref().map(|(query_set, first)| wgpu::RenderPassTimestampWrites {
                query_set,
                beginning_of_pass_write_index: Some(*first),
                end_of_pass_write_index: Some(first + 1),
            }),
            ..Default::default()
        });
        self.scissor.into_iter().for_each(|[columns, rows]| pass.set_scissor_rect(0, 0, columns, rows));
        pass
    }
}

impl Deref for Encoder {
    type Target = CommandEncoder;

    fn deref(&self) -> &CommandEncoder {
        &self.commands
    }
}

impl DerefMut for Encoder {
    fn deref_mut(&mut self) -> &mut CommandEncoder {
        &mut self.commands
    }
}
