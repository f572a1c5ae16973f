//! Finds a GPU, and turns its failures into messages.

use std::sync::{Arc, OnceLock};

use anyhow::{Result, anyhow, bail};

const NO_ADAPTER: &str = if cfg!(target_family = "wasm") {
    "this browser has WebGPU, but offers no GPU for it; turn on hardware acceleration"
} else {
    "no GPU was found; install a Vulkan, Metal or Direct3D 12 driver (on Debian, mesa-vulkan-drivers also works with no GPU)"
};

/// An open GPU.
#[derive(Clone)]
pub struct Graphics {
    adapter: wgpu::Adapter,
    /// The device.
    pub device: wgpu::Device,
    /// Its queue.
    pub queue: wgpu::Queue,
    failure: Arc<OnceLock<String>>,
}

impl Graphics {
    /// wgpu checks each indirect call with a pass of its own. Ours are within their buffers, so only Direct3D needs
    /// that pass, which also tells its shaders the size of the call.
    #[cfg(not(target_family = "wasm"))]
    pub(crate) fn instance(mut descriptor: wgpu::InstanceDescriptor) -> wgpu::Instance {
        descriptor.flags.set(wgpu::InstanceFlags::VALIDATION_INDIRECT_CALL, cfg!(windows));
        wgpu::Instance::new(descriptor)
    }

    /// Opens a GPU for painting to files.
    #[cfg(not(target_family = "wasm"))]
    pub fn headless() -> Result<Self> {
        let instance = Self::instance(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
        pollster::block_on(Self::open(&instance, None))
    }

    /// Opens one that can draw on a `surface`.
    pub async fn open(instance: &wgpu::Instance, surface: Option<&wgpu::Surface<'_>>) -> Result<Self> {
        let power_preference = wgpu::PowerPreference::from_env().unwrap_or(wgpu::PowerPreference::HighPerformance);
        let options =
            wgpu::RequestAdapterOptions { power_preference, compatible_surface: surface, ..Default::default() };
        let adapter = instance.request_adapter(&options).await.map_err(|_| anyhow!(NO_ADAPTER))?;
        // All but the uploads is allocated once, so large blocks would gain nothing.
        let memory_hints = wgpu::MemoryHints::MemoryUsage;
        let required_features = adapter.features() & wgpu::Features::TIMESTAMP_QUERY;
        let descriptor = wgpu::DeviceDescriptor { memory_hints, required_features, ..Default::default() };
        let (device, queue) = adapter
            .request_device(&descriptor)
            .await
            .map_err(|error| anyhow!("{} cannot paint ({error}); update its driver", adapter.get_info().name))?;
        // Left alone, wgpu panics, even when it is only out of memory.
        let failure = Arc::new(OnceLock::new());
        let first = Arc::clone(&failure);
        device.on_uncaptured_error(Arc::new(move |error| drop(first.set(error.to_string()))));
        let first = Arc::clone(&failure);
        device.set_device_lost_callback(move |_, cause| drop(first.set(format!("it was lost: {cause}"))));
        Ok(Self { adapter, device, queue, failure })
    }

    /// The name of the GPU, or of the software that stands in for one.
    pub fn name(&self) -> String {
        self.adapter.get_info().name
    }

    /// A texture to paint into, and to show or read back, as 8-bit RGBA.
    pub fn create_picture(&self, [width, height]: [u32; 2]) -> wgpu::Texture {
        self.device.create_texture(&wgpu::TextureDescriptor {
            label: Some("frame"),
            size: wgpu::Extent3d { width, height, depth_or_array_layers: 1 },
            mip_level_count: 1,
            sample_count: 1,
            dimension: wgpu::TextureDimension::D2,
            format: wgpu::TextureFormat::Rgba8Unorm,
            usage: wgpu::TextureUsages::RENDER_ATTACHMENT
                | wgpu::TextureUsages::COPY_SRC
                | wgpu::TextureUsages::TEXTURE_BINDING,
            view_formats: &[],
        })
    }

    /// How to draw on a `surface` of `size`, in 8 bits that are not converted.
    pub fn configuration(
        &self,
        surface: &wgpu::Surface,
        [width, height]: [u32; 2],
    ) -> Result<wgpu::SurfaceConfiguration> {
        let Some(config) = surface.get_default_config(&self.adapter, width, height) else {
            bail!("{} cannot draw in this window; update its driver, or use `impasto render`", self.name());
        };
        let is_plain = |format: &_| matches!(format, wgpu::TextureFormat::Bgra8Unorm | wgpu::TextureFormat::Rgba8Unorm);
        let format =
            surface.get_capabilities(&self.adapter).formats.into_iter().find(is_plain).unwrap_or(config.format);
        Ok(wgpu::SurfaceConfiguration { format, present_mode: wgpu::PresentMode::AutoVsync, ..config })
    }

    /// Fails if any work so far did.
    pub fn check(&self) -> Result<()> {
        match self.failure.get() {
            Some(cause) => bail!("the GPU failed ({}); try a smaller --size, or update its driver", cause.trim()),
            None => Ok(()),
        }
    }
}
