//! Paints pictures of a loaded scene into memory.

use std::time::Duration;

use impasto_render::{Camera, Image, Painter};
use impasto_scene::{GpuContext, LoadedScene, SceneRenderer};

use crate::error::{Error, Result};

/// A painter with a scene's models, and the GPU that it runs on.
pub struct OffscreenPainter {
    pub painter: Painter,
    pub gpu: GpuContext,
    scene: LoadedScene,
    pub size: [u32; 2],
    /// The samples across and down each pixel.
    pub supersample: u32,
}

impl OffscreenPainter {
    /// `footage_frame` is what the scene's footage shows at first.
    pub fn new(gpu: GpuContext, scene: LoadedScene, footage_frame: Option<&Image>, size: [u32; 2]) -> Result<Self> {
        let renderer = SceneRenderer::new(&gpu, wgpu::TextureFormat::Rgba8Unorm, &scene, footage_frame)?;
        Ok(Self { painter: renderer.painter, gpu, scene, size, supersample: 1 })
    }

    /// Returns premultiplied RGBA pixels. `on_tile` is called after each tile, with the number of tiles in the picture.
    pub fn paint(&mut self, camera: Camera, scene_time: Duration, on_tile: impl FnMut(usize)) -> Result<Vec<u8>> {
        let shot = self.scene.shot(camera, scene_time);
        let pixels = self
            .painter
            .picture(&shot, self.size, self.supersample, on_tile)
            .map_err(|source| Error::Asset { name: self.scene.model_files(), source })?;
        self.gpu.check()?;
        Ok(pixels.ok_or_else(|| self.gpu.failure())?)
    }
}

/// The width over the height.
pub fn aspect_of([width, height]: [u32; 2]) -> f64 {
    f64::from(width) / f64::from(height)
}
