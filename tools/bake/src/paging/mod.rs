//! Cuts a hierarchy into pages.
//!
//! Pages form a tree too: the children of one page's spheres fill a few pages of the level below. Each of those
//! is a compact patch, so a close-up loads little beyond what it shows.

mod partition;
mod writer;

pub use writer::{LevelSource, PageWriter, WrittenPage};
