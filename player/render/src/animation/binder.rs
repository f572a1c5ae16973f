//! Binds a node to the triangle that it lies on, through a bounding volume hierarchy of the rest pose.

use std::sync::Arc;

use super::clip::Animation;
use crate::gpu::data::SkinBinding;

type Vector = nalgebra::Vector3<f32>;

const LEAF_TRIANGLES: usize = 4;
/// Penalties on a triangle's squared distance, in squared spacings: for a normal at right angles to the node's, and
/// for belonging to another part. They decide between surfaces that nearly touch, as lips do.
const NORMAL_PENALTY: f32 = 0.05;
const PART_PENALTY: f32 = 1.0;

#[derive(Clone, Copy)]
struct Aabb {
    low: Vector,
    high: Vector,
}

impl Aabb {
    const EMPTY: Self =
        Self { low: Vector::new(f32::MAX, f32::MAX, f32::MAX), high: Vector::new(f32::MIN, f32::MIN, f32::MIN) };

    fn including(self, point: Vector) -> Self {
        Self { low: self.low.inf(&point), high: self.high.sup(&point) }
    }

    fn distance_squared(&self, point: Vector) -> f32 {
        (point.sup(&self.low).inf(&self.high) - point).norm_squared()
    }
}

pub struct SkinBinder {
    animation: Arc<Animation>,
    /// The first box is around all triangles, and those around the halves of box i are at 2i + 1 and 2i + 2.
    boxes: Vec<Aabb>,
    /// The triangles' indices, in the order of the hierarchy's leaves.
    order: Vec<u32>,
}

/// A branch of the hierarchy that a search has still to visit.
struct Branch<'a> {
    box_index: usize,
    triangles: &'a [u32],
    distance_squared: f32,
}

impl SkinBinder {
    pub fn new(animation: Arc<Animation>) -> Self {
        let count = animation.triangles.len();
        let boxes = vec![Aabb::EMPTY; 2 * count.div_ceil(LEAF_TRIANGLES).next_power_of_two()];
        let mut binder = Self { animation, boxes, order: Vec::new() };
        let mut order: Vec<u32> = (0..count as u32).collect();
        binder.build(0, &mut order);
        Self { order, ..binder }
    }

    fn corners(&self, triangle: u32) -> [Vector; 3] {
        self.animation.triangles[triangle as usize].map(|vertex| self.animation.rest.positions[vertex as usize])
    }

    /// Fills in a box, and splits its triangles at their median along its longest side.
    fn build(&mut self, box_index: usize, triangles: &mut [u32]) {
        let bounds = triangles.iter().flat_map(|&triangle| self.corners(triangle)).fold(Aabb::EMPTY, Aabb::including);
        self.boxes[box_index] = bounds;
        if triangles.len() <= LEAF_TRIANGLES {
            return;
        }
        let axis = (bounds.high - bounds.low).imax();
        let half = triangles.len() / 2;
        let position_of = |&triangle: &u32| self.corners(triangle).iter().map(|corner| corner[axis]).sum::<f32>();
        triangles.select_nth_unstable_by(half, |a, b| position_of(a).total_cmp(&position_of(b)));
        let (first, second) = triangles.split_at_mut(half);
        self.build(2 * box_index + 1, first);
        self.build(2 * box_index + 2, second);
    }

    /// The nearest point of the mesh. Among surfaces within a `spacing`, one of the same `part` and `normal` wins.
    pub fn bind(&self, point: Vector, normal: Vector, part: Option<u16>, spacing: f32) -> SkinBinding {
        let branch = |box_index: usize, triangles| Branch {
            box_index,
            triangles,
            distance_squared: self.boxes[box_index].distance_squared(point),
        };
        let mut best = SkinBinding::default();
        let mut least_cost = f32::INFINITY;
        let mut stack = Vec::with_capacity(32);
        stack.push(Branch { box_index: 0, triangles: &self.order, distance_squared: 0.0 });
        while let Some(Branch { box_index, triangles, distance_squared }) = stack.pop() {
            if distance_squared >= least_cost {
                continue;
            }
            if triangles.len() > LEAF_TRIANGLES {
                let (first, second) = triangles.split_at(triangles.len() / 2);
                let first = branch(2 * box_index + 1, first);
                let second = branch(2 * box_index + 2, second);
                // The nearer half is searched first.
                stack.extend(if first.distance_squared < second.distance_squared {
                    [second, first]
                } else {
                    [first, second]
                });
                continue;
            }
            for &triangle in triangles {
                let [a, b, c] = self.corners(triangle);
                let [u, v] = nearest_on_triangle(b - a, c - a, point - a);
                let distance_squared = (a + (b - a) * u + (c - a) * v - point).norm_squared();
                let alignment = normal.dot(&(b - a).cross(&(c - a)).normalize());
                let is_other_part = part.is_some_and(|part| part != self.animation.parts[triangle as usize]);
                let penalty = NORMAL_PENALTY * (1.0 - alignment) + PART_PENALTY * f32::from(is_other_part);
                let cost = distance_squared + penalty.max(0.0) * spacing * spacing;
                if cost < least_cost {
                    let weights = [u, v].map(|weight| (weight * f32::from(u16::MAX)) as u16);
                    best = SkinBinding { corners: self.animation.triangles[triangle as usize], weights };
                    least_cost = cost;
                }
            }
        }
        best
    }
}

/// The shares of two edges from a triangle's corner that lead to its point nearest to `point`.
fn nearest_on_triangle(first: Vector, second: Vector, point: Vector) -> [f32; 2] {
    let normal = first.cross(&second);
    let u = point.cross(&second).dot(&normal) / normal.norm_squared();
    let v = first.cross(&point).dot(&normal) / normal.norm_squared();
    if u >= 0.0 && v >= 0.0 && u + v <= 1.0 {
        return [u, v];
    }
    let share_along = |edge: Vector, start: Vector| ((point - start).dot(&edge) / edge.norm_squared()).clamp(0.0, 1.0);
    let along_third = share_along(second - first, first);
    let on_edges = [
        [share_along(first, Vector::zeros()), 0.0],
        [0.0, share_along(second, Vector::zeros())],
        [1.0 - along_third, along_third],
    ];
    let distance_squared = |[u, v]: [f32; 2]| (first * u + second * v - point).norm_squared();
    on_edges.into_iter().min_by(|&a, &b| distance_squared(a).total_cmp(&distance_squared(b))).unwrap_or_default()
}

#[test]
fn the_nearest_point_is_on_the_face_an_edge_or_a_corner() {
    let nearest = |x, y| nearest_on_triangle(Vector::x() * 2.0, Vector::y() * 2.0, Vector::new(x, y, 5.0));
    assert_eq!(nearest(0.5, 1.0), [0.25, 0.5]);
    assert_eq!(nearest(1.0, -3.0), [0.5, 0.0]);
    assert_eq!(nearest(3.0, 3.0), [0.5, 0.5]);
    assert_eq!(nearest(-1.0, 7.0), [0.0, 1.0]);
}
