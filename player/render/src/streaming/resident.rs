//! What the CPU remembers of the pages that are on the GPU.

use std::collections::HashMap;
use std::sync::Arc;

use nalgebra::Vector3;

use super::request::{PageKey, PageRequest};
use super::touches::Ball;

pub type ResidentPages = HashMap<PageKey, ResidentPage>;

pub struct ResidentPage {
    pub slot: usize,
    /// What the positions of the page's nodes are relative to, in the model's space.
    pub origin: Vector3<f64>,
    pub node_count: usize,
    /// The page's size in the asset.
    pub bytes: u64,
    pub children: Vec<Arc<PageRequest>>,
    /// Around the centres and the anchors of the page's nodes.
    pub ball: Ball,
    /// Whether an edit has changed the page, so that it must be loaded again. It is painted as it is until then.
    pub is_stale: bool,
    /// How far the page has faded in over its parent, from 0 to 1, in each copy of the model.
    pub fade_in: Vec<f32>,
    /// The number of the last walk that visited the page.
    pub last_walk: u64,
}
