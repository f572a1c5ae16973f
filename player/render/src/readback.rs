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

/// The rows of a four-byte texture with `COPY_SRC` usage, top first, or `None` if the GPU was lost.
pub fn read_pixels(device: &Device, queue: &Queue, texture: &wgpu::Texture) -> Option<Vec<u8>> {
    let row = 4 * texture.width();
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
