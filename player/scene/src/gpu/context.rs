//! Opens a GPU device.

use std::sync::Arc;

use super::error::{GpuError, one_line};
use super::error_log::{ErrorLog, build_report, device_report};

/// An open GPU. A clone shares the device.
#[derive(Clone)]
pub struct GpuContext {
    /// The device, which has WebGPU's default limits.
    pub device: wgpu::Device,
    /// The device's queue.
    pub queue: wgpu::Queue,
    adapter: wgpu::Adapter,
    errors: Arc<ErrorLog>,
}

impl GpuContext {
    /// Creates a wgpu instance that checks indirect calls only on Windows.
    ///
    /// wgpu checks each indirect call with a pass of its own. Ours stay within their buffers, so only Direct3D needs
    /// that pass, which also tells its shaders the size of the call.
    #[cfg(not(target_family = "wasm"))]
    pub fn create_instance(mut descriptor: wgpu::InstanceDescriptor) -> wgpu::Instance {
        descriptor.flags.set(wgpu::InstanceFlags::VALIDATION_INDIRECT_CALL, cfg!(windows));
        wgpu::Instance::new(descriptor)
    }

    /// Opens a GPU for painting to files.
    #[cfg(not(target_family = "wasm"))]
    pub fn headless() -> Result<Self, GpuError> {
        let instance = Self::create_instance(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
        pollster::block_on(Self::open(&instance, None))
    }

    /// Opens a GPU that can draw on `surface`, if one is given.
    pub async fn open(instance: &wgpu::Instance, surface: Option<&wgpu::Surface<'_>>) -> Result<Self, GpuError> {
        let options = wgpu::RequestAdapterOptions {
            power_preference: wgpu::PowerPreference::from_env().unwrap_or(wgpu::PowerPreference::HighPerformance),
            compatible_surface: surface,
            ..Default::default()
        };
        let adapter = instance.request_adapter(&options).await.map_err(|error| {
            log::error!("{}: {error}", build_report());
            GpuError::NoAdapter { description: error.to_string() }
        })?;
        let adapter_info = adapter.get_info();

        let descriptor = wgpu::DeviceDescriptor {
            // Everything but the uploads is allocated once, so large blocks would gain nothing.
            memory_hints: wgpu::MemoryHints::MemoryUsage,
            required_features: adapter.features() & wgpu::Features::TIMESTAMP_QUERY,
            ..Default::default()
        };
        let (device, queue) = adapter.request_device(&descriptor).await.map_err(|error| {
            log::error!("{}", device_report(&adapter_info, &adapter.limits(), adapter.features()));
            GpuError::NoDevice { adapter: adapter_info.name.clone(), description: error.to_string() }
        })?;

        let errors = Arc::new(ErrorLog::new(device_report(&adapter_info, &device.limits(), device.features())));
        record_errors(&device, &errors);
        Ok(Self { device, queue, adapter, errors })
    }

    /// The name of the GPU, or of the software that stands in for one.
    pub fn name(&self) -> String {
        self.adapter.get_info().name
    }

    /// The longest side that a texture or a surface can have, in pixels.
    pub fn texture_side_max(&self) -> u32 {
        self.device.limits().max_texture_dimension_2d
    }

    /// Creates an 8-bit RGBA texture to paint into, which can then be shown or read back.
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

    /// How to configure a `surface` of this size. It prefers an 8-bit format with no sRGB conversion.
    pub fn surface_configuration(
        &self,
        surface: &wgpu::Surface,
        [width, height]: [u32; 2],
    ) -> Result<wgpu::SurfaceConfiguration, GpuError> {
        let Some(mut configuration) = surface.get_default_config(&self.adapter, width, height) else {
            return Err(GpuError::UnsupportedSurface { adapter: self.name() });
        };
        let formats = surface.get_capabilities(&self.adapter).formats;
        let is_unconverted =
            |format: &_| matches!(format, wgpu::TextureFormat::Bgra8Unorm | wgpu::TextureFormat::Rgba8Unorm);
        if let Some(format) = formats.into_iter().find(is_unconverted) {
            configuration.format = format;
        }
        configuration.present_mode = wgpu::PresentMode::AutoVsync;
        Ok(configuration)
    }

    /// Fails with the first error of any work so far.
    pub fn check(&self) -> Result<(), GpuError> {
        match self.errors.first() {
            Some(error) => Err(error),
            None => Ok(()),
        }
    }

    /// Says why a readback gave nothing: the first error so far, or else that the device is lost.
    pub fn failure(&self) -> GpuError {
        self.errors.first().unwrap_or_else(|| {
            let error = GpuError::DeviceLost { description: "it stopped answering".into() };
            self.errors.record(error.clone());
            error
        })
    }
}

/// Sends a device's errors to `errors`. Without a handler wgpu panics, even when it is only out of memory.
fn record_errors(device: &wgpu::Device, errors: &Arc<ErrorLog>) {
    let uncaptured_errors = Arc::clone(errors);
    device.on_uncaptured_error(Arc::new(move |error: wgpu::Error| uncaptured_errors.record(error.into())));

    let loss_errors = Arc::clone(errors);
    device.set_device_lost_callback(move |reason, message| {
        let description = if message.is_empty() { format!("{reason:?}") } else { one_line(&message) };
        loss_errors.record(GpuError::DeviceLost { description });
    });
}
