//! Grows regions from the valleys of the J map.
//!
//! JSEG hands every remaining point to some region, which swallows any feature narrower than its
//! window. Here a region grows only over its own classes, and what is left forms regions by class.

use crate::neighbours::Graph;
use crate::sets::Sets;

/// A window that lies on a straight border has a J near 0.6. Below half that, it is a valley.
const VALLEY_J: f32 = 0.3;
/// Growth crosses only the band in which J is raised, so it takes few steps.
const GROWTH_STEPS: usize = 4;

/// The region of each point, numbered in the order of their first points.
pub fn grow(graph: &Graph, classes: &[u8], j: &[f32]) -> Vec<u32> {
    let mut sets = Sets::new(j.len());
    // The window around a lone thin line is symmetric, so its J is low, but that beside it is not.
    let calm = graph.blur(j);
    let mut grown: Vec<bool> =
        (0..j.len()).map(|point| j[point].max(calm[point]) < VALLEY_J && mixes(graph, classes, point)).collect();
    join_where(&mut sets, graph, |point, other| grown[point] && grown[other]);

    let mut waiting: Vec<usize> = (0..j.len()).filter(|&point| !grown[point]).collect();
    waiting.sort_by(|&a, &b| j[a].total_cmp(&j[b]));
    for _ in 0..GROWTH_STEPS {
        waiting.retain(|&point| {
            if let Some(other) = graph.adjacent(point).find(|&other| grown[other] && classes[other] == classes[point]) {
                sets.join(point, other);
                grown[point] = true;
            }
            !grown[point]
        });
    }
    join_where(&mut sets, graph, |point, other| !grown[point] && !grown[other] && classes[point] == classes[other]);
    sets.into_labels()
}

/// Whether a point is amid one class or a true mix, rather than on a line that runs through others.
fn mixes(graph: &Graph, classes: &[u8], point: usize) -> bool {
    let changes = |point: usize| graph.nearest(point, 4).filter(|&other| classes[other] != classes[point]).count();
    changes(point) == 0 || graph.nearest(point, usize::MAX).filter(|&other| changes(other) == 0).count() <= 2
}

fn join_where(sets: &mut Sets, graph: &Graph, belong: impl Fn(usize, usize) -> bool) {
    for point in 0..sets.len() {
        for other in graph.nearest(point, 4).filter(|&other| belong(point, other)) {
            sets.join(point, other);
        }
    }
}
