//! Spatial structures over points: boxes, Morton order, a bounding volume hierarchy, and the graph of
//! nearest neighbours.

mod aabb;
mod bvh;
mod knn_graph;
mod morton;

pub use aabb::Aabb;
pub use bvh::{Packet, PointBvh};
pub use knn_graph::KnnGraph;
pub use morton::MortonOrder;
