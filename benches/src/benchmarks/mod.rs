//! The benchmarks of the program, by subject. Each prints a Markdown table, and keeps its files in a temporary
//! `folder`.
//!
//! Where a benchmark compares times, the things compared take turns, so that a machine whose speed drifts favours none.

mod cost;
pub mod degenerate;
pub mod footage;
pub mod gallery;
pub mod large_scans;
pub mod learning;
pub mod models;
pub mod open3d;
pub mod stills;
pub mod styles;
