//! Remembers a device's errors, and logs what a bug report needs.

use std::sync::{Mutex, PoisonError};

use super::error::GpuError;

/// One failed resource makes every later use of it fail too, so errors after the first few say nothing new.
pub const LOGGED_ERRORS_MAX: usize = 8;

/// The errors of one device.
pub struct ErrorLog {
    /// The description of the GPU, which is logged before the first error.
    device_report: String,
    /// The distinct errors, in the order in which they came.
    errors: Mutex<Vec<GpuError>>,
}

impl ErrorLog {
    pub fn new(device_report: String) -> Self {
        Self { device_report, errors: Mutex::default() }
    }

    /// Records and logs an error, unless it is a repeat.
    pub fn record(&self, error: GpuError) {
        let mut errors = self.errors.lock().unwrap_or_else(PoisonError::into_inner);
        if errors.len() == LOGGED_ERRORS_MAX || errors.contains(&error) {
            return;
        }
        if errors.is_empty() {
            log::error!("{}", self.device_report);
        }
        log::error!("{error}");
        errors.push(error);
    }

    /// The first error, which is the likely cause of any others.
    pub fn first(&self) -> Option<GpuError> {
        self.errors.lock().unwrap_or_else(PoisonError::into_inner).first().cloned()
    }
}

/// The version of Impasto, and the platform that it was built for.
pub fn build_report() -> String {
    let system = if cfg!(target_family = "wasm") { "browser" } else { std::env::consts::OS };
    format!("Impasto {} ({system}, {})", env!("CARGO_PKG_VERSION"), std::env::consts::ARCH)
}

/// Describes the build, an adapter, and the `limits` and `features` in force, on several lines.
pub fn device_report(adapter: &wgpu::AdapterInfo, limits: &wgpu::Limits, features: wgpu::Features) -> String {
    let wgpu::AdapterInfo { name, device_type, backend, vendor, device, driver, driver_info, .. } = adapter;
    let feature_names: Vec<_> = features.iter_names().map(|(name, _)| name).collect();
    let lines = [
        build_report(),
        format!("adapter: {name} ({device_type:?}, vendor {vendor:#06x}, device {device:#06x})"),
        format!("backend: {backend:?}"),
        format!("driver: {driver} {driver_info}"),
        format!("features: [{}]", feature_names.join(", ")),
        format!("max_texture_dimension_2d: {}", limits.max_texture_dimension_2d),
        format!("max_texture_array_layers: {}", limits.max_texture_array_layers),
        format!("max_buffer_size: {}", limits.max_buffer_size),
        format!("max_storage_buffer_binding_size: {}", limits.max_storage_buffer_binding_size),
        format!("max_storage_buffers_per_shader_stage: {}", limits.max_storage_buffers_per_shader_stage),
        format!("max_compute_invocations_per_workgroup: {}", limits.max_compute_invocations_per_workgroup),
        format!("max_compute_workgroups_per_dimension: {}", limits.max_compute_workgroups_per_dimension),
    ];
    lines.join("\n  ")
}
