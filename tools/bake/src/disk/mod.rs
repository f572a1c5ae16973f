//! What a bake keeps on disk between its steps.

mod scratch;
mod store;

pub use scratch::Scratch;
pub use store::{Gathered, Located, Margin, Shelf, shelve, unshelve};
