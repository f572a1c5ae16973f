//! How evenly points are spread.

use std::num::NonZero;

use kiddo::{ImmutableKdTree, SquaredEuclidean};

/// The standard deviation of the distance to the nearest neighbour, over its mean.
pub fn unevenness(points: &[[f64; 3]]) -> f64 {
    let tree = ImmutableKdTree::<f64, 3>::new_from_slice(points).expect("there are few enough points");
    let itself_and_nearest = NonZero::new(2).expect("two is not zero");
    let gap =
        |point| tree.query(point).nearest_n::<SquaredEuclidean<f64>>(itself_and_nearest).execute()[1].distance.sqrt();
    let gaps = nalgebra::DVector::from_iterator(points.len(), points.iter().map(gap));
    gaps.variance().sqrt() / gaps.mean()
}
