//! Where every GPU pass begins, so that each is labelled, can be timed, and can be kept to part of its target.

use wgpu::{Buffer, CommandEncoder, ComputePass, LoadOp, StoreOp, TextureFormat, TextureView};

use super::context::Gpu;

#[derive(Clone, Copy)]
pub struct DepthAttachment<'a> {
    pub view: &'a TextureView,
    /// The value to clear the depth to, or `None` to keep it.
    pub clear_to: Option<f32>,
}

/// What a render pass draws into.
#[derive(Clone, Copy)]
pub struct Attachments<'a> {
    pub colors: &'a [&'a TextureView],
    /// Whether the colours are first cleared to transparent black.
    pub clears_colors: bool,
    pub depth: Option<DepthAttachment<'a>>,
}

impl<'a> Attachments<'a> {
    pub fn cleared(colors: &'a [&'a TextureView]) -> Self {
        Self { colors, clears_colors: true, depth: None }
    }

    pub fn kept(colors: &'a [&'a TextureView]) -> Self {
        Self { colors, clears_colors: false, depth: None }
    }

    pub fn with_cleared_depth(self, view: &'a TextureView, value: f32) -> Self {
        Self { depth: Some(DepthAttachment { view, clear_to: Some(value) }), ..self }
    }

    pub fn with_kept_depth(self, view: &'a TextureView) -> Self {
        Self { depth: Some(DepthAttachment { view, clear_to: None }), ..self }
    }

    /// The same attachments, for a pass that goes on from where another stopped.
    pub fn continued(self) -> Self {
        let depth = self.depth.map(|depth| DepthAttachment { clear_to: None, ..depth });
        Self { colors: self.colors, clears_colors: false, depth }
    }

    pub fn color_formats(&self) -> Vec<TextureFormat> {
        self.colors.iter().map(|view| view.texture().format()).collect()
    }
}

pub struct Encoder<'a> {
    pub gpu: &'a Gpu,
    commands: CommandEncoder,
    /// Consecutive dispatches share one of wgpu's compute passes, since each of those costs time on the CPU, and on
    /// Metal two of a limited number of command buffers.
    open_compute_pass: Option<ComputePass<'static>>,
    /// If set, render passes touch only so many columns and rows, from the top left.
    pub scissor: Option<[u32; 2]>,
}

impl<'a> Encoder<'a> {
    pub fn new(gpu: &'a Gpu) -> Self {
        let commands = gpu.device.create_command_encoder(&Default::default());
        Self { gpu, commands, open_compute_pass: None, scissor: None }
    }

    /// Submits all that has been recorded. More may be recorded after it.
    pub fn submit(&mut self) {
        let next = self.gpu.device.create_command_encoder(&Default::default());
        let recorded = std::mem::replace(self.commands(), next);
        self.gpu.queue.submit([recorded.finish()]);
    }

    /// wgpu's encoder, outside any pass.
    pub fn commands(&mut self) -> &mut CommandEncoder {
        self.open_compute_pass = None;
        &mut self.commands
    }

    /// Sets all of `buffer` to zero.
    pub fn clear(&mut self, buffer: &Buffer) {
        self.commands().clear_buffer(buffer, 0, None);
    }

    /// Sets the `u32` at the byte `offset` to zero.
    pub fn clear_word(&mut self, buffer: &Buffer, offset: usize) {
        self.commands().clear_buffer(buffer, offset as u64, Some(size_of::<u32>() as u64));
    }

    /// Copies one `u32` between two buffers. The offsets are in bytes.
    pub fn copy_word(&mut self, from: &Buffer, from_offset: usize, to: &Buffer, to_offset: usize) {
        self.commands().copy_buffer_to_buffer(from, from_offset as u64, to, to_offset as u64, size_of::<u32>() as u64);
    }

    /// Has `record` add one dispatch to a compute pass, under `label`.
    pub fn compute(&mut self, label: &'static str, record: impl FnOnce(&mut ComputePass)) {
        // Timestamps belong to a whole pass, so a dispatch that is timed needs one to itself.
        if let Some(queries) = self.gpu.stopwatch.reserve(label) {
            let timestamp_writes = Some(wgpu::ComputePassTimestampWrites {
                query_set: &queries.set,
                beginning_of_pass_write_index: Some(queries.start),
                end_of_pass_write_index: Some(queries.end),
            });
            record(
                &mut self
                    .commands()
                    .begin_compute_pass(&wgpu::ComputePassDescriptor { label: Some(label), timestamp_writes }),
            );
            return;
        }
        let begin = || self.commands.begin_compute_pass(&Default::default()).forget_lifetime();
        let pass = self.open_compute_pass.get_or_insert_with(begin);
        pass.push_debug_group(label);
        record(pass);
        pass.pop_debug_group();
    }

    pub fn render_pass(&mut self, label: &'static str, attachments: Attachments) -> wgpu::RenderPass<'_> {
        let load = if attachments.clears_colors { LoadOp::Clear(wgpu::Color::TRANSPARENT) } else { LoadOp::Load };
        let ops = wgpu::Operations { load, store: StoreOp::Store };
        let attach =
            |&view| Some(wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target: None, ops });
        let color_attachments: Vec<_> = attachments.colors.iter().map(attach).collect();
        let depth_stencil_attachment = attachments.depth.map(|depth| wgpu::RenderPassDepthStencilAttachment {
            view: depth.view,
            depth_ops: Some(wgpu::Operations {
                load: depth.clear_to.map_or(LoadOp::Load, LoadOp::Clear),
                store: StoreOp::Store,
            }),
            stencil_ops: None,
        });
        let queries = self.gpu.stopwatch.reserve(label);
        let timestamp_writes = queries.as_ref().map(|queries| wgpu::RenderPassTimestampWrites {
            query_set: &queries.set,
            beginning_of_pass_write_index: Some(queries.start),
            end_of_pass_write_index: Some(queries.end),
        });
        let scissor = self.scissor;
        let mut pass = self.commands().begin_render_pass(&wgpu::RenderPassDescriptor {
            label: Some(label),
            color_attachments: &color_attachments,
            depth_stencil_attachment,
            timestamp_writes,
            ..Default::default()
        });
        if let Some([columns, rows]) = scissor {
            pass.set_scissor_rect(0, 0, columns, rows);
        }
        pass
    }
}
