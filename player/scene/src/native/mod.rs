//! What a browser does not have: local files, blocking requests, and files to write.

mod cleanup;
mod desktop_source;
mod files;
mod http;
mod output;
mod output_error;
mod remote;
mod still;

pub use cleanup::{CleanupGuard, before_first_guard, clean_up_and_exit, wait_if_exiting};
pub use desktop_source::{DesktopSource, Footage, FrameFeed, WorkProgress};
pub use files::{FileKind, FileSource, open_asset, open_pam, scene_file};
pub use output::{AtomicFile, check_apart, check_writable, create_folder, folder_of};
pub use output_error::OutputError;
pub use still::{unpremultiply, write_still};
