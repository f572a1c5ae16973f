//! Finds a GPU, and turns its failures into errors and bug reports.

mod context;
mod error;
mod error_log;
#[cfg(all(test, not(target_family = "wasm")))]
mod tests;

pub use context::GpuContext;
pub use error::GpuError;
