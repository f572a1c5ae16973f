//! How evenly points are spread.

use std::num::NonZero;

use kiddo::{ImmutableKdTree, SquaredEuclidean};
use nalgebra::DVector;

/// The standard deviation of the distance to the nearest neighbour, over the mean of that distance.
pub fn unevenness(points: &[[f64; 3]]) -> f64 {
    let tree = ImmutableKdTree::<f64, 3>::new_from_slice(points).expect("there are few enough points");
    let itself_and_nearest = NonZero::new(2).expect("two is not zero");
    let distance_to_nearest = |point| {
        let found = tree.query(point).nearest_n::<SquaredEuclidean<f64>>(itself_and_nearest).execute();
        found[1].distance.sqrt()
    };
    let distances = DVector::from_iterator(points.len(), points.iter().map(distance_to_nearest));
    distances.variance().sqrt() / distances.mean()
}
