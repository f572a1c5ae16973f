//! A uniform buffer that knows its type.

use std::marker::PhantomData;

use bytemuck::Pod;
use wgpu::BufferUsages;

pub struct Uniform<T> {
    pub buffer: wgpu::Buffer,
    contents: PhantomData<T>,
}

impl<T: Pod> Uniform<T> {
    /// A buffer of zeros.
    pub fn new(device: &wgpu::Device, label: &str) -> Self {
        let buffer = device.create_buffer(&wgpu::BufferDescriptor {
            label: Some(label),
            size: size_of::<T>() as u64,
            // A software rasteriser reads some uniforms as storage buffers.
            usage: BufferUsages::UNIFORM | BufferUsages::STORAGE | BufferUsages::COPY_DST | BufferUsages::COPY_SRC,
            mapped_at_creation: false,
        });
        Self { buffer, contents: PhantomData }
    }

    pub fn write(&self, queue: &wgpu::Queue, value: &T) {
        queue.write_buffer(&self.buffer, 0, bytemuck::bytes_of(value));
    }
}
