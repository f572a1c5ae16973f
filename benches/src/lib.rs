//! Measures of Impasto's quality. The benchmarks print them, and the tests hold them to limits.

pub mod boundaries;
pub mod brushwork;
pub mod command;
pub mod flow;
mod intensity;
pub mod motion;
pub mod spacing;
pub mod steadiness;
pub mod stream;
