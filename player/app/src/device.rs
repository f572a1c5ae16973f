//! Finds a GPU, and turns its failures into messages.

use std::sync::{Arc, OnceLock};

use anyhow::{Context, Result, anyhow, bail};
use impasto_render::{Image, Look, Model, Painter};

const NO_ADAPTER: &str = "no GPU was found; install a Vulkan, Metal or Direct3D 12 driver (on Debian, mesa-vulkan-drivers also works with no GPU)";

/// An open GPU.
pub struct Graphics {
    pub(crate) adapter: wgpu::Adapter,
    /// The device.
    pub device: wgpu::Device,
    /// Its queue.
    pub queue: wgpu::Queue,
    failure: Arc<OnceLock<String>>,
}

impl Graphics {
    /// Opens a GPU for painting to files.
    pub fn headless() -> Result<Self> {
        Self::open(&wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env()), None)
    }

    pub(crate) fn open(instance: &wgpu::Instance, surface: Option<&wgpu::Surface>) -> Result<Self> {
        let power_preference = wgpu::PowerPreference::from_env().unwrap_or(wgpu::PowerPreference::HighPerformance);
        let options =
            wgpu::RequestAdapterOptions { power_preference, compatible_surface: surface, ..Default::default() };
        let adapter = pollster::block_on(instance.request_adapter(&options)).map_err(|_| anyhow!(NO_ADAPTER))?;
        // All but the uploads is allocated once, so large blocks would gain nothing.
        let descriptor = wgpu::DeviceDescriptor { memory_hints: wgpu::MemoryHints::MemoryUsage, ..Default::default() };
        let (device, queue) = pollster::block_on(adapter.request_device(&descriptor))
            .map_err(|error| anyhow!("{} cannot paint ({error}); update its driver", adapter.get_info().name))?;
        // Left alone, wgpu panics, even when it is only out of memory.
        let failure = Arc::new(OnceLock::new());
        let first = Arc::clone(&failure);
        device.on_uncaptured_error(Arc::new(move |error| drop(first.set(error.to_string()))));
        Ok(Self { adapter, device, queue, failure })
    }

    /// The name of the GPU, or of the software that stands in for one.
    pub fn name(&self) -> String {
        self.adapter.get_info().name
    }

    /// A texture to paint into and read back, as 8-bit RGBA.
    pub fn create_picture(&self, [width, height]: [u32; 2]) -> wgpu::Texture {
        self.device.create_texture(&wgpu::TextureDescriptor {
            label: Some("frame"),
            size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format: wgpu::TextureFormat::Rgba8Unorm,
            usage: wgpu::TextureUsages::RENDER_ATTACHMENT | wgpu::TextureUsages::COPY_SRC,
            view_formats: &[],
        })
    }

    /// A painter of a model, of footage that starts with `frame`, or of the one before the other.
    pub fn painter(
        &self,
        format: wgpu::TextureFormat,
        model: Option<Model>,
        frame: Option<&Image>,
        look: &Look,
    ) -> Result<Painter> {
        let Some(model) = model else {
            return Ok(Painter::of_footage(
                &self.device,
                &self.queue,
                format,
                frame.context("there is nothing to paint")?,
                look,
            )?);
        };
        let mut painter = Painter::new(&self.device, &self.queue, format, model, look)?;
        frame.into_iter().for_each(|frame| painter.show(frame));
        Ok(painter)
    }

    /// Fails if any work so far did.
    pub fn check(&self) -> Result<()> {
        match self.failure.get() {
            Some(cause) => bail!("the GPU failed ({}); try a smaller --size, or update its driver", cause.trim()),
            None => Ok(()),
        }
    }
}
