//! Poses an animated model's spheres, and finds how its skin has moved. See `pose.wgsl`.

use std::sync::Arc;

use impasto_formats::asset::PAGE_NODES_MAX;
use wgpu::util::DeviceExt;
use wgpu::{Buffer, TextureView};

use crate::animation::Animation;
use crate::gpu::{DEPTH, Drawing, Encoder, Gpu, HALF_FLOATS, Kernel, Raster, Slot::*};
use crate::gpu_data::Vertex;
use crate::pool::Pool;

pub struct PosePass {
    animation: Arc<Animation>,
    /// This frame's, then the last one's.
    vertices: [Buffer; 2],
    /// What the first of those holds.
    posed: Vec<Vertex>,
    pose: Kernel,
}

impl PosePass {
    /// `None` if the model stands still.
    pub fn new(gpu: &Gpu, pool: &Pool) -> Option<Self> {
        let (animation, [unposed, ties]) = pool.model.animation.clone().zip(pool.unposed.as_ref())?;
        let vertices = [(); 2].map(|()| gpu.storage::<Vertex>("vertices", animation.vertex_count()));
        let slots = [Nodes(unposed), Pages(&pool.pages), Splats(&pool.nodes), Anchors(ties), Vertices(&vertices[0])];
        Some(Self { pose: gpu.kernel(["pose"; 2], &[], &slots), animation, vertices, posed: Vec::new() })
    }

    /// Returns the farthest that any of the model then is from where it was baked.
    pub fn advance(&mut self, gpu: &Gpu, seconds: f64, keeps_last: bool) -> f64 {
        let (posed, farthest) = self.animation.vertices_at(seconds);
        if keeps_last {
            gpu.queue.write_buffer(&self.vertices[1], 0, bytemuck::cast_slice(&self.posed));
        }
        gpu.queue.write_buffer(&self.vertices[0], 0, bytemuck::cast_slice(&posed));
        self.posed = posed;
        farthest
    }

    pub fn record(&self, encoder: &mut Encoder, pages: usize) {
        self.pose.run(&mut encoder.compute_pass("pose"), PAGE_NODES_MAX, pages);
    }
}

/// For each place of the last frame, how far the skin there has moved.
pub struct SkinMotionPass {
    pub motion: TextureView,
    depths: TextureView,
    indices: Buffer,
    drawing: Drawing,
}

impl SkinMotionPass {
    pub fn new(gpu: &Gpu, pose: &PosePass, size: [u32; 2]) -> Self {
        let depth = Some((wgpu::CompareFunction::Greater, true));
        let raster = Raster { vertex: Some("as_it_was"), depth, ..Raster::fill("pose", "skin_motion") };
        let indices = wgpu::util::BufferInitDescriptor {
            label: Some("triangles"),
            contents: bytemuck::cast_slice(&pose.animation.triangles),
            usage: wgpu::BufferUsages::INDEX,
        };
        Self {
            motion: gpu.target("skin motion", size, HALF_FLOATS),
            depths: gpu.target("skin depths", size, DEPTH),
            indices: gpu.device.create_buffer_init(&indices),
            drawing: gpu.drawing(raster, &[Frame, Vertices(&pose.vertices[0]), EarlierVertices(&pose.vertices[1])]),
        }
    }

    pub fn record(&self, encoder: &mut Encoder) {
        let mut pass = encoder.render_pass("skin motion", &[&self.motion], true, Some((&self.depths, Some(0.0))));
        self.drawing.select(&mut pass);
        pass.set_index_buffer(self.indices.slice(..), wgpu::IndexFormat::Uint32);
        pass.draw_indexed(0..(self.indices.size() / 4) as u32, 0, 0..1);
    }
}
