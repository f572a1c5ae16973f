//! Uniform buffers, and typed parts of them that are written separately.

use std::marker::PhantomData;

use bytemuck::Pod;
use wgpu::{Buffer, BufferUsages};

/// A buffer for one `T`, all zero.
pub fn uniform_buffer<T>(device: &wgpu::Device, label: &str) -> Buffer {
    device.create_buffer(&wgpu::BufferDescriptor {
        label: Some(label),
        size: size_of::<T>() as u64,
        // A software rasteriser reads uniforms as storage buffers.
        usage: BufferUsages::UNIFORM | BufferUsages::STORAGE | BufferUsages::COPY_DST,
        mapped_at_creation: false,
    })
}

/// A `T` within a uniform buffer.
pub struct Uniform<T> {
    buffer: Buffer,
    offset: u64,
    contents: PhantomData<T>,
}

impl<T: Pod> Uniform<T> {
    /// `offset` is in bytes.
    pub fn new(buffer: &Buffer, offset: usize) -> Self {
        Self { buffer: buffer.clone(), offset: offset as u64, contents: PhantomData }
    }

    pub fn write(&self, queue: &wgpu::Queue, value: &T) {
        queue.write_buffer(&self.buffer, self.offset, bytemuck::bytes_of(value));
    }

    /// Takes the value from the start of `source`, which an earlier pass wrote.
    pub fn copy_from(&self, commands: &mut wgpu::CommandEncoder, source: &Buffer) {
        commands.copy_buffer_to_buffer(source, 0, &self.buffer, self.offset, size_of::<T>() as u64);
    }
}
