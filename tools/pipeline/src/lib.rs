//! Bakes, learns and paints any input that Impasto reads, to memory or to files, with no window. The `impasto` command
//! is built on this library.
//!
//! An [`Input`] is what to paint: a mesh, a scan, a photo, a video, an asset, a scene file or a published site. Its
//! [`scene`](Input::scene) holds the style, the size and the camera. A [`Pipeline`] does the work. It bakes the models
//! and learns the paintings that the scene names, and keeps the results in a cache.
//!
//! ```no_run
//! use impasto_pipeline::{Input, PaintOptions, Pipeline};
//!
//! let mut input = Input::open("statue.glb")?;
//! input.scene.style = "watercolor".into();
//! input.scene.size = Some([1280, 720]);
//!
//! let pipeline = Pipeline::default();
//! let still = pipeline.paint_still(&input, &PaintOptions::default())?;
//! assert_eq!(still.picture.dimensions(), (1280, 720));
//! pipeline.paint_to_file(&input, "turntable.mp4", &PaintOptions::default())?;
//! # Ok::<(), impasto_pipeline::Error>(())
//! ```
//!
//! The library prints nothing, installs no signal handler and never exits the process. An [`Observer`] hears of
//! progress and warnings. Parallel work runs on the caller's rayon pool. Painting needs a GPU or a software driver,
//! and video needs `ffmpeg` and `ffprobe` on the path.

mod bake;
mod baking_source;
mod byte_size;
mod cache;
mod convert;
mod error;
mod file_kind;
mod footage;
mod input;
mod learn;
mod limits;
mod numbering;
mod observer;
mod paint;
mod pipeline;
mod resolve;
mod sink;
mod site;
mod stamp;

pub use image;
pub use impasto_bake::Report as BakeReport;
pub use impasto_formats as formats;
pub use impasto_import::Up;
pub use impasto_pam::Learned;
pub use impasto_render::Stats;

pub use bake::BakeOptions;
pub use error::{Error, ModelFeature, Result};
pub use input::{Input, InputOptions};
pub use learn::LearnOptions;
pub use observer::{Notice, Observer, Warning};
pub use paint::{Frame, Frames, PaintOptions, PaintReport};
pub use pipeline::Pipeline;

/// Compiles the examples of the library's page in the docs.
#[cfg(doctest)]
#[doc = include_str!("../../../docs/library.md")]
struct LibraryPage;

/// What only the `impasto` command needs. Any release may change it.
#[doc(hidden)]
pub mod internal {
    pub use crate::bake::ClusterDelegate;
    pub use crate::baking_source::BakingSource;
    pub use crate::byte_size::parse_memory;
    pub use crate::file_kind::{is_asset, is_pam};
    pub use crate::footage::FrameSource;
    pub use crate::numbering::Numbering;
    pub use crate::observer::{ProgressScope, warn_of_files};
    pub use crate::resolve::ResolvedInput;
    pub use crate::sink::PictureSink;
    pub use crate::site::WebPlayer;

    pub mod limits {
        pub use crate::limits::*;
    }
}
