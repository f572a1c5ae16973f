//! Finds the triangle that a sphere lies on, through a tree of boxes.

use std::sync::Arc;

use super::{Animation, V3};
use crate::gpu::data::SkinBinding;

const LEAF_TRIANGLES: usize = 4;

/// The triangles as they were baked.
pub struct Skin {
    animation: Arc<Animation>,
    /// The box around all is the first, and those around the halves of box i are 2i + 1 and 2i + 2.
    boxes: Vec<[V3; 2]>,
    order: Vec<u32>,
}

impl Skin {
    pub fn new(animation: Arc<Animation>) -> Self {
        let count = animation.triangles.len();
        let boxes = vec![Default::default(); 2 * count.div_ceil(LEAF_TRIANGLES).next_power_of_two()];
        let (mut skin, mut order) =
            (Self { animation, boxes, order: Vec::new() }, (0..count as u32).collect::<Vec<_>>());
        skin.divide(0, &mut order);
        Self { order, ..skin }
    }

    fn corners(&self, triangle: u32) -> [V3; 3] {
        self.animation.triangles[triangle as usize].map(|vertex| self.animation.rest[vertex as usize])
    }

    fn divide(&mut self, number: usize, triangles: &mut [u32]) {
        let corners = triangles.iter().flat_map(|&triangle| self.corners(triangle));
        let [low, high] =
            corners.fold([f32::MAX, f32::MIN].map(V3::repeat), |[low, high], at| [low.inf(&at), high.sup(&at)]);
        self.boxes[number] = [low, high];
        if triangles.len() > LEAF_TRIANGLES {
            let (axis, half) = ((high - low).imax(), triangles.len() / 2);
            let along = |&triangle: &u32| self.corners(triangle).iter().map(|corner| corner[axis]).sum::<f32>();
            triangles.select_nth_unstable_by(half, |a, b| along(a).total_cmp(&along(b)));
            let (first, second) = triangles.split_at_mut(half);
            self.divide(2 * number + 1, first);
            self.divide(2 * number + 2, second);
        }
    }

    /// Where two surfaces are within a `spacing`, as lips are, the one of the same part and normal is taken.
    pub fn tie(&self, point: V3, normal: V3, part: Option<u16>, spacing: f32) -> SkinBinding {
        let gap =
            |number: usize| (point.sup(&self.boxes[number][0]).inf(&self.boxes[number][1]) - point).norm_squared();
        let (mut best, mut least) = (SkinBinding::default(), f32::INFINITY);
        let mut pending = Vec::with_capacity(32);
        pending.push((0.0, 0, self.order.as_slice()));
        while let Some((bound, number, triangles)) = pending.pop() {
            if bound >= least {
                continue;
            }
            if triangles.len() > LEAF_TRIANGLES {
                let (first, second) = triangles.split_at(triangles.len() / 2);
                let [a, b] =
                    [(2 * number + 1, first), (2 * number + 2, second)].map(|(half, own)| (gap(half), half, own));
                pending.extend(if a.0 < b.0 { [b, a] } else { [a, b] });
                continue;
            }
            for &triangle in triangles {
                let [a, b, c] = self.corners(triangle);
                let [u, v] = nearest_on(b - a, c - a, point - a);
                let is_foreign = part.is_some_and(|part| part != self.animation.parts[triangle as usize]);
                let unlike = 0.05 * (1.0 - normal.dot(&(b - a).cross(&(c - a)).normalize())) + f32::from(is_foreign);
                let cost = (a + (b - a) * u + (c - a) * v - point).norm_squared() + unlike.max(0.0) * spacing * spacing;
                if cost < least {
                    let weights = [u, v].map(|weight| (weight * 65_535.0) as u16);
                    (best, least) =
                        (SkinBinding { corners: self.animation.triangles[triangle as usize], weights }, cost);
                }
            }
        }
        best
    }
}

/// The shares of two edges that lead to the point of their triangle nearest to `point`.
fn nearest_on(first: V3, second: V3, point: V3) -> [f32; 2] {
    let normal = first.cross(&second);
    let [u, v] = [point.cross(&second), first.cross(&point)].map(|area| area.dot(&normal) / normal.norm_squared());
    if u >= 0.0 && v >= 0.0 && u + v <= 1.0 {
        return [u, v];
    }
    let along = |edge: V3, from: V3| ((point - from).dot(&edge) / edge.norm_squared()).clamp(0.0, 1.0);
    let across = along(second - first, first);
    let on_edges = [[along(first, V3::zeros()), 0.0], [0.0, along(second, V3::zeros())], [1.0 - across, across]];
    let gap = |[u, v]: [f32; 2]| (first * u + second * v - point).norm_squared();
    on_edges.into_iter().min_by(|&a, &b| gap(a).total_cmp(&gap(b))).unwrap_or_default()
}

#[test]
fn the_nearest_point_is_on_the_face_an_edge_or_a_corner() {
    let nearest = |x, y| nearest_on(V3::x() * 2.0, V3::y() * 2.0, V3::new(x, y, 5.0));
    let found = [nearest(0.5, 1.0), nearest(1.0, -3.0), nearest(3.0, 3.0), nearest(-1.0, 7.0)];
    assert_eq!(found, [[0.25, 0.5], [0.5, 0.0], [0.5, 0.5], [0.0, 1.0]]);
}
