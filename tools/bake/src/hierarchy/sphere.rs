//! A parent sphere from its children.

use std::f32::consts::PI;

use impasto_formats::asset::Node;

use crate::math::{Place, Tensor, V3, aligned, unit_or};

/// Children overlap one another, so a parent need not reach their far edges. Summing whole radii
/// would swell every level more than the last.
const CHILD_RADIUS_SHARE: f32 = 0.8;

/// The normal of `child` as it counts towards a mean: a two-sided one may be turned over.
fn normal_towards(child: &Node, reference: &V3) -> V3 {
    if child.two_sided { aligned(child.normal.into(), reference) } else { child.normal.into() }
}

/// Means are by area. The region is that of the largest child.
pub fn enclose<'a>(children: impl Iterator<Item = &'a Node> + Clone) -> Node {
    let largest = children.clone().max_by(|a, b| a.size.total_cmp(&b.size)).expect("a family has a child");
    let (origin, reference) = (Place::from(largest.centre), V3::from(largest.normal));
    let offset_of = |child: &Node| (Place::from(child.centre) - origin).cast::<f32>();
    let area: f32 = children.clone().map(|child| child.size * child.size).sum();
    let [mut offset, mut normal, mut color, mut scalars] = [V3::zeros(); 4];
    let mut lines = Tensor::default();
    for child in children.clone() {
        let share = child.size * child.size / area;
        offset += offset_of(child) * share;
        normal += normal_towards(child, &reference) * share;
        color += V3::from(child.color.map(f32::from)) * share;
        scalars += V3::new(child.openness, child.curvature, child.j) * share;
        lines = lines + Tensor::line(child.direction.into(), share);
    }
    let normal = unit_or(normal, reference);
    let (mut radius, mut cone, mut two_sided) = (largest.radius, 0.0f32, false);
    for child in children {
        radius = radius.max((offset_of(child) - offset).norm() + CHILD_RADIUS_SHARE * child.radius);
        cone = cone.max(normal_towards(child, &normal).dot(&normal).clamp(-1.0, 1.0).acos() + child.cone);
        two_sided |= child.two_sided;
    }
    Node {
        centre: (origin + offset.cast()).into(),
        size: area.sqrt(),
        radius,
        normal: normal.into(),
        cone: cone.min(PI),
        two_sided,
        direction: lines.major_tangent(&normal).into(),
        color: color.map(|channel| (channel + 0.5) as u8).into(),
        openness: scalars.x,
        curvature: scalars.y,
        j: scalars.z,
        ..*largest
    }
}
