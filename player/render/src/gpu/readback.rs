//! Brings results back from the GPU, and waits for them. A frame itself never does.

use wgpu::{Buffer, CommandEncoder, Device, Queue};

/// Has `copy` fill a staging buffer of `size` bytes, and returns those bytes, or `None` if the GPU was lost.
fn read_through_staging(
    device: &Device,
    queue: &Queue,
    size: u64,
    copy: impl FnOnce(&mut CommandEncoder, &Buffer),
) -> Option<Vec<u8>> {
    let staging = device.create_buffer(&wgpu::BufferDescriptor {
        label: Some("readback"),
        size,
        usage: wgpu::BufferUsages::MAP_READ | wgpu::BufferUsages::COPY_DST,
        mapped_at_creation: false,
    });
    let mut encoder = device.create_command_encoder(&Default::default());
    copy(&mut encoder, &staging);
    queue.submit([encoder.finish()]);
    staging.map_async(wgpu::MapMode::Read, .., |_| {});
    device.poll(wgpu::PollType::wait_indefinitely()).ok()?;
    Some(staging.get_mapped_range(..).ok()?.to_vec())
}

/// All the values in `buffer`, or `None` if the GPU was lost.
pub fn read_buffer<T: bytemuck::Pod>(device: &Device, queue: &Queue, buffer: &Buffer) -> Option<Vec<T>> {
    let bytes = read_through_staging(device, queue, buffer.size(), |encoder, staging| {
        encoder.copy_buffer_to_buffer(buffer, 0, staging, 0, None);
    })?;
    Some(bytemuck::pod_collect_to_vec(&bytes))
}

/// The rows of a colour texture with `COPY_SRC` usage, top first, or `None` if the GPU was lost.
///
/// This waits for the GPU, which a browser cannot do.
pub fn read_pixels(device: &Device, queue: &Queue, texture: &wgpu::Texture) -> Option<Vec<u8>> {
    let row_bytes = texture.format().block_copy_size(None)? * texture.width();
    let padded_row_bytes = row_bytes.next_multiple_of(wgpu::COPY_BYTES_PER_ROW_ALIGNMENT);
    let size = u64::from(padded_row_bytes) * u64::from(texture.height());
    let bytes = read_through_staging(device, queue, size, |encoder, buffer| {
        let layout = wgpu::TexelCopyBufferLayout { bytes_per_row: Some(padded_row_bytes), ..Default::default() };
        let destination = wgpu::TexelCopyBufferInfo { buffer, layout };
        encoder.copy_texture_to_buffer(texture.as_image_copy(), destination, texture.size());
    })?;
    let rows = bytes.chunks(padded_row_bytes as usize);
    Some(rows.flat_map(|padded| &padded[..row_bytes as usize]).copied().collect())
}

/// The texels of an `Rgba16Float` texture, top row first, or `None` if the GPU was lost.
pub fn read_half_floats(device: &Device, queue: &Queue, texture: &wgpu::Texture) -> Option<Vec<[f32; 4]>> {
    let texels: Vec<[u16; 4]> = bytemuck::pod_collect_to_vec(&read_pixels(device, queue, texture)?);
    Some(texels.into_iter().map(|texel| texel.map(|bits| half::f16::from_bits(bits).to_f32())).collect())
}
