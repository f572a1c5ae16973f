//! What the `impasto` command reads, writes, prints and refuses.

mod cache;
mod contract;
mod large_scans;
mod learning;
mod publishing;
mod safety;
mod video;
