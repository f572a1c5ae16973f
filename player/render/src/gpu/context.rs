//! The caller's device, with what all passes share.

use std::sync::{Mutex, MutexGuard, PoisonError};

use bytemuck::Pod;
use wgpu::util::DeviceExt;
use wgpu::{Buffer, BufferUsages, TextureFormat, TextureView};

use super::bindings::FrameBindings;
use super::data;
use super::pipelines::PipelineCache;
use super::software::STROKES_PER_SLICE;
use super::stopwatch::Stopwatch;
use super::textures::{self, Blanks};

/// The most strokes that one drawable can have.
pub const STROKES_MAX: usize = 1 << 19;

pub struct Gpu {
    pub device: wgpu::Device,
    pub queue: wgpu::Queue,
    /// Whether the concessions of `software.rs` apply.
    pub is_software: bool,
    pub bindings: FrameBindings,
    pub blanks: Blanks,
    /// Stands in for a buffer that a shader declares but that this frame does not have. It holds one of any record.
    pub blank_buffer: Buffer,
    pub stopwatch: Stopwatch,
    /// The indices of as many quads as one draw of strokes can have.
    pub(super) quad_indices: Buffer,
    /// The arguments of the current slice of a draw.
    pub(super) slice: Buffer,
    pipelines: Mutex<PipelineCache>,
}

impl Gpu {
    pub fn new(device: &wgpu::Device, queue: &wgpu::Queue, is_software: bool) -> Self {
        let blanks = Blanks::new(device);
        Self {
            device: device.clone(),
            queue: queue.clone(),
            is_software,
            bindings: FrameBindings::new(device, &blanks),
            blanks,
            blank_buffer: storage_buffer(device, "blank", size_of::<data::Particle>()),
            stopwatch: Stopwatch::default(),
            quad_indices: quad_indices(device, if is_software { STROKES_PER_SLICE } else { STROKES_MAX }),
            slice: storage_buffer(device, "slice", size_of::<data::Slice>()),
            pipelines: Mutex::new(PipelineCache::new(device)),
        }
    }

    /// A storage buffer of `count` values, all zero.
    pub fn storage<T>(&self, label: &str, count: usize) -> Buffer {
        storage_buffer(&self.device, label, count * size_of::<T>())
    }

    /// A texture that one pass draws into and a later one reads.
    pub fn target(&self, label: &str, size: [u32; 2], format: TextureFormat) -> TextureView {
        textures::target(&self.device, label, size, format)
    }

    /// Writes `values` to the start of `buffer`, before any pass that has not been submitted yet.
    pub fn write<T: Pod>(&self, buffer: &Buffer, values: &[T]) {
        self.queue.write_buffer(buffer, 0, bytemuck::cast_slice(values));
    }

    /// Lets go of the resources that only cached bind groups still hold. See [`PipelineCache::end_frame`].
    pub fn end_frame(&self) {
        self.pipelines().end_frame();
    }

    /// Drops every cached bind group, so that resources which are about to be replaced are freed at once.
    pub fn drop_bind_groups(&self) {
        self.pipelines().drop_bind_groups();
    }

    #[cfg(test)]
    pub fn pipeline_count(&self) -> usize {
        self.pipelines().pipeline_count()
    }

    pub(super) fn pipelines(&self) -> MutexGuard<'_, PipelineCache> {
        self.pipelines.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn storage_buffer(device: &wgpu::Device, label: &str, bytes: usize) -> Buffer {
    device.create_buffer(&wgpu::BufferDescriptor {
        label: Some(label),
        size: bytes as u64,
        usage: BufferUsages::STORAGE | BufferUsages::INDIRECT | BufferUsages::COPY_DST | BufferUsages::COPY_SRC,
        mapped_at_creation: false,
    })
}

/// An index buffer of `count` quads. One indexed draw is far faster in browsers than instancing.
pub fn quad_indices(device: &wgpu::Device, count: usize) -> Buffer {
    let indices_of = |quad: u32| [0, 1, 2, 2, 1, 3].map(|corner| 4 * quad + corner);
    let indices: Vec<[u32; 6]> = (0..count as u32).map(indices_of).collect();
    device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
        label: Some("quad_indices"),
        contents: bytemuck::cast_slice(&indices),
        usage: BufferUsages::INDEX,
    })
}
