//! Brings results back from the GPU, and waits for them. A frame itself never does.

use wgpu::{Buffer, CommandEncoder, Device, Queue};

fn fetch(
    device: &Device,
    queue: &Queue,
    size: u64,
    copy: impl FnOnce(&mut CommandEncoder, &Buffer),
) -> Option<Vec<u8>> {
    let usage = wgpu::BufferUsages::MAP_READ | wgpu::BufferUsages::COPY_DST;
    let staging = device.create_buffer(&wgpu::BufferDescriptor {
        label: Some("readback"),
        size,
        usage,
        mapped_at_creation: false,
    });
    let mut encoder = device.create_command_encoder(&Default::default());
    copy(&mut encoder, &staging);
    queue.submit([encoder.finish()]);
    staging.map_async(wgpu::MapMode::Read, .., |_| {});
    device.poll(wgpu::PollType::wait_indefinitely()).ok()?;
    Some(staging.get_mapped_range(..).ok()?.to_vec())
}

pub(crate) fn read_buffer<T: bytemuck::Pod>(device: &Device, queue: &Queue, buffer: &Buffer) -> Option<Vec<T>> {
    let bytes = fetch(device, queue, buffer.size(), |encoder, staging| {
        encoder.copy_buffer_to_buffer(buffer, 0, staging, 0, None)
    })?;
    Some(bytemuck::pod_collect_to_vec(&bytes))
}

/// The rows of a colour texture with `COPY_SRC` usage, top first, or `None` if the GPU was lost.
///
/// It waits for the GPU, which a browser cannot do.
pub fn read_pixels(device: &Device, queue: &Queue, texture: &wgpu::Texture) -> Option<Vec<u8>> {
    let row = texture.format().block_copy_size(None)? * texture.width();
    let padded_row = row.next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
    let bytes = fetch(device, queue, u64::from(padded_row) * u64::from(texture.height()), |encoder, buffer| {
        let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(padded_row), ..Default::default() };
        encoder.copy_texture_to_buffer(
            texture.as_image_copy(),
            wgpu::TexelCopyBufferInfo { buffer, layout },
            texture.size(),
        );
    })?;
    Some(bytes.chunks(padded_row as usize).flat_map(|padded| &padded[..row as usize]).copied().collect())
}

/// The size of an optical flow, and for each of its texels how many of them it moved, rightwards and downwards.
pub type Flow = ([u32; 2], Vec<[f32; 2]>);

pub(crate) fn read_flow(device: &Device, queue: &Queue, motion: &wgpu::Texture) -> Option<Flow> {
    // A half float's bits, put where a float has its own, are too small by the difference of their biases.
    let widened =
        |half: u16| f32::from_bits(u32::from(half & 0x8000) << 16 | u32::from(half & 0x7fff) << 13) * 2f32.powi(112);
    let texels: Vec<[u16; 4]> = bytemuck::pod_collect_to_vec(&read_pixels(device, queue, motion)?);
    Some(([motion.width(), motion.height()], texels.into_iter().map(|[x, y, ..]| [x, y].map(widened)).collect()))
}
