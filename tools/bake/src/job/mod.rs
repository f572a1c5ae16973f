//! What is to be baked, the steps that it takes, and what those need of memory and disk.

mod budget;
mod spec;
mod step;

pub use budget::{MEMORY_MIN, Needs, parallel_tasks_max, require_serial_memory};
pub use spec::JobSpec;
pub use step::Step;
