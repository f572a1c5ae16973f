//! The posed mesh of an animated model.

use wgpu::util::DeviceExt;
use wgpu::{Buffer, TextureView};

use crate::animation::Animation;
use crate::gpu::textures::{DEPTH, HALF_FLOATS};
use crate::gpu::{Gpu, data};

pub struct SkinBuffers {
    pub vertices: Buffer,
    /// Written only while particles need to follow the skin.
    pub previous_vertices: Buffer,
    /// The index buffer of the mesh's triangles.
    pub triangles: Buffer,
    /// What `vertices` holds.
    posed: Vec<data::SkinVertex>,
}

impl SkinBuffers {
    pub fn new(gpu: &Gpu, animation: &Animation) -> Self {
        let triangles = gpu.device.create_buffer_init(&wgpu::util::BufferInitDescriptor {
            label: Some("skin_triangles"),
            contents: bytemuck::cast_slice(&animation.triangles),
            usage: wgpu::BufferUsages::INDEX,
        });
        Self {
            vertices: gpu.storage::<data::SkinVertex>("vertices", animation.vertex_count()),
            previous_vertices: gpu.storage::<data::SkinVertex>("previous_vertices", animation.vertex_count()),
            triangles,
            posed: Vec::new(),
        }
    }

    pub fn upload(&mut self, gpu: &Gpu, posed: Vec<data::SkinVertex>, keeps_previous: bool) {
        if keeps_previous {
            gpu.write(&self.previous_vertices, &self.posed);
        }
        gpu.write(&self.vertices, &posed);
        self.posed = posed;
    }
}

/// For each texel of the previous frame, how far the skin there has moved since.
pub struct SkinMotion {
    pub motion_vectors: TextureView,
    pub depth: TextureView,
}

impl SkinMotion {
    pub fn new(gpu: &Gpu, size: [u32; 2]) -> Self {
        Self {
            motion_vectors: gpu.target("skin_motion_vectors", size, HALF_FLOATS),
            depth: gpu.target("skin_depth", size, DEPTH),
        }
    }
}
