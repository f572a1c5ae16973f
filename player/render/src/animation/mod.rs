//! Plays a rig's clip. The CPU poses the rig's few vertices, and the pass `pose` carries the many nodes along.
//!
//! A node is bound to the nearest triangle as its page loads. So pages hold nothing for animation, and moving joints,
//! skins and morph targets are one mechanism.

mod binder;
mod clip;
mod keys;
mod skinning;
mod staging;

pub use binder::SkinBinder;
pub use clip::Animation;
pub use staging::staging_for;
