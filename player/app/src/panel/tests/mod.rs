//! Drives the panel by its widgets, on a real editor with a real GPU but no window. `tests/window` has the real one.

mod camera;
mod harness;
mod opening;
mod saving;
mod source;
mod styles;
mod timeline;
mod tools;
