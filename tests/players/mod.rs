//! The painter in the browser, in other programs, and as an interactive player drives it.

#[cfg(target_os = "linux")]
mod browser;
mod embedding;
mod streaming;
