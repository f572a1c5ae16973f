//! What the tests share: a folder to work in, generated inputs, measures of pictures, a web host and a browser.

mod animated_pipe;
#[cfg(target_os = "linux")]
mod chromium;
mod fixtures;
mod host;
mod images;
mod measures;
mod models;
mod pam_quality;
mod process;
mod scene_painter;
mod shared_data;
mod steadiness;
mod styles;
mod test_dir;

pub use animated_pipe::animated_pipe;
#[cfg(target_os = "linux")]
pub use chromium::{Chromium, Drag};
pub use host::{Host, HostBehavior, REQUEST_TRIES};
pub use images::*;
pub use measures::*;
pub use models::*;
pub use pam_quality::*;
pub use process::*;
pub use scene_painter::*;
pub use shared_data::*;
pub use steadiness::*;
pub use styles::*;
pub use test_dir::*;
