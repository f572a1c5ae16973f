//! The ways in which a GPU fails, each with the remedy that fits it.

use crate::error::describe;

const NO_ADAPTER: &str = if cfg!(target_family = "wasm") {
    "this browser has WebGPU, but offers no GPU for it; turn on hardware acceleration"
} else {
    "no GPU was found; install a Vulkan, Metal or Direct3D 12 driver (on Debian, mesa-vulkan-drivers also works with no GPU)"
};

/// Why the GPU cannot paint.
///
/// Each `description` is wgpu's own, on one line, with the call that failed and the labels of its resources. Each
/// `adapter` is the name of the GPU. The details for a bug report go to the [`log`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs, reason = "the fields are described once, above")]
pub enum GpuError {
    /// No backend offers an adapter.
    #[error("{NO_ADAPTER}")]
    NoAdapter { description: String },
    /// The adapter cannot open a device with WebGPU's default limits.
    #[error("{adapter} cannot paint ({description}); update its driver")]
    NoDevice { adapter: String, description: String },
    /// The adapter cannot present to the window or the canvas.
    #[error("{adapter} cannot draw in this window; update its driver, or use `impasto render`")]
    UnsupportedSurface { adapter: String },
    /// An allocation failed.
    #[error("the GPU ran out of memory ({description}); close other programs that use it, or paint a smaller picture")]
    OutOfMemory { description: String },
    /// A texture, a buffer or a dispatch was larger than the device allows.
    #[error("the GPU was asked for more than its limits allow ({description}); paint a smaller picture")]
    OverLimit { description: String },
    /// A call broke the rules of WebGPU.
    #[error("the GPU refused an invalid command ({description}); this is a bug in Impasto, so please report it")]
    Validation { description: String },
    /// A valid call failed within wgpu or the driver, as when a shader cannot be translated.
    #[error("the GPU's driver had an internal error ({description}); update it, and report this if it happens again")]
    Internal { description: String },
    /// The device was reset or removed, or gave no answer.
    #[error("the GPU was lost ({description}); start again, and update its driver if this happens again")]
    DeviceLost { description: String },
}

impl From<wgpu::Error> for GpuError {
    fn from(error: wgpu::Error) -> Self {
        match error {
            // The message of this variant says only "Out of Memory". The call and its label are in the source.
            wgpu::Error::OutOfMemory { source } => Self::OutOfMemory { description: one_line(&describe(&*source)) },
            wgpu::Error::Internal { description, .. } => Self::Internal { description: one_line(&description) },
            wgpu::Error::Validation { description, .. } => {
                let description = one_line(&description);
                if mentions_limit(&description) {
                    Self::OverLimit { description }
                } else {
                    Self::Validation { description }
                }
            }
        }
    }
}

/// WebGPU reports an exceeded limit as a validation error like any other, so only the text tells them apart.
fn mentions_limit(description: &str) -> bool {
    let mut words = description.split(|character: char| !character.is_alphabetic());
    words.any(|word| word == "limit" || word == "maximum")
}

/// Joins the lines of wgpu's tree of causes, without its headings.
pub fn one_line(description: &str) -> String {
    let is_heading = |line: &str| ["", "Validation Error", "Caused by:"].contains(&line);
    let lines: Vec<_> = description.lines().map(str::trim).filter(|line| !is_heading(line)).collect();
    lines.join(": ")
}
