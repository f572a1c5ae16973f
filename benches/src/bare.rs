//! Bare textured quads, which no frame of as many strokes can beat.

use std::time::Instant;

use anyhow::Result;
use impasto_player::Graphics;
use wgpu::util::DeviceExt;

const SHADER: &str = "
@group(0) @binding(0) var brush: texture_2d<f32>;
@group(0) @binding(1) var smooth_sampler: sampler;
struct Corner { @builtin(position) position: vec4f, @location(0) uv: vec2f }
@vertex fn corner(@builtin(vertex_index) vertex: u32) -> Corner {
    let uv = vec2f(f32(vertex & 1u), f32((vertex >> 1u) & 1u));
    let place = vec2f((vertex / 4u) * vec2u(3242174889u, 2447445414u)) / 2147483648.0 - 1.0;
    return Corner(vec4f(place + (uv - 0.5) * SIZE, 0.0, 1.0), uv);
}
@fragment fn lay(corner: Corner) -> @location(0) vec4f { return textureSample(brush, smooth_sampler, corner.uv); }";

/// The milliseconds of each of some `frames` of `count` blended quads, `side` pixels wide, in one indexed draw.
pub fn times(graphics: &Graphics, size: [u32; 2], count: u32, side: f32, frames: usize) -> Result<Vec<f64>> {
    let Graphics { device, queue, .. } = graphics;
    let [width, height] = size.map(|pixels| 2.0 * side / pixels as f32);
    let source = wgpu::ShaderSource::Wgsl(format!("const SIZE = vec2f({width}, {height});{SHADER}").into());
    let (module, target) = (
        &device.create_shader_module(wgpu::ShaderModuleDescriptor { label: None, source }),
        graphics.create_picture(size),
    );
    let blended = wgpu::ColorTargetState { blend: Some(wgpu::BlendState::ALPHA_BLENDING), ..target.format().into() };
    let pipeline = device.create_render_pipeline(&wgpu::RenderPipelineDescriptor {
        label: None,
        layout: None,
        vertex: wgpu::VertexState { module, entry_point: None, compilation_options: Default::default(), buffers: &[] },
        fragment: Some(wgpu::FragmentState {
            module,
            entry_point: None,
            compilation_options: Default::default(),
            targets: &[Some(blended)],
        }),
        primitive: Default::default(),
        depth_stencil: None,
        multisample: Default::default(),
        multiview_mask: None,
        cache: None,
    });
    let brush = wgpu::TextureDescriptor {
        label: None,
        size: wgpu::Extent3d { width: 32, height: 32, depth_or_array_layers: 1 },
        mip_level_count: 1,
        sample_count: 1,
        dimension: wgpu::TextureDimension::D2,
        format: target.format(),
        usage: wgpu::TextureUsages::TEXTURE_BINDING,
        view_formats: &[],
    };
    let brush = device
        .create_texture_with_data(queue, &brush, Default::default(), &[128; 4096])
        .create_view(&Default::default());
    let linear = wgpu::FilterMode::Linear;
    let sampler = device.create_sampler(&wgpu::SamplerDescriptor {
        mag_filter: linear,
        min_filter: linear,
        ..Default::default()
    });
    let entries = [(0, wgpu::BindingResource::TextureView(&brush)), (1, wgpu::BindingResource::Sampler(&sampler))]
        .map(|(binding, resource)| wgpu::BindGroupEntry { binding, resource });
    let bindings = device.create_bind_group(&wgpu::BindGroupDescriptor {
        label: None,
        layout: &pipeline.get_bind_group_layout(0),
        entries: &entries,
    });
    let indices: Vec<u8> = (0..count)
        .flat_map(|quad| [0, 1, 2, 2, 1, 3].map(|corner| 4 * quad + corner))
        .flat_map(u32::to_le_bytes)
        .collect();
    let indices = device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
        label: None,
        contents: &indices,
        usage: wgpu::BufferUsages::INDEX,
    });

    let view = &target.create_view(&Default::default());
    let frame = |_| {
        let (start, mut encoder) = (Instant::now(), device.create_command_encoder(&Default::default()));
        let attachment =
            wgpu::RenderPassColorAttachment { view, depth_slice: None, resolve_target: None, ops: Default::default() };
        let mut pass = encoder.begin_render_pass(&wgpu::RenderPassDescriptor {
            color_attachments: &[Some(attachment)],
            ..Default::default()
        });
        pass.set_pipeline(&pipeline);
        pass.set_bind_group(0, &bindings, &[]);
        pass.set_index_buffer(indices.slice(..), wgpu::IndexFormat::Uint32);
        pass.draw_indexed(0..6 * count, 0, 0..1);
        drop(pass);
        queue.submit([encoder.finish()]);
        device.poll(wgpu::PollType::wait_indefinitely())?;
        graphics.check().map(|()| start.elapsed().as_secs_f64() * 1e3)
    };
    (0..frames).map(frame).collect()
}
