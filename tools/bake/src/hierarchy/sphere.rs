//! A parent sphere from its children.

use std::f32::consts::PI;

use impasto_formats::asset::Node;

use crate::math::{Place, V3, aligned, unit_or};

/// Children overlap one another, so a parent need not reach their far edges. Summing whole radii
/// would swell every level more than the last.
const CHILD_RADIUS_SHARE: f32 = 0.8;

/// The normal of `child` as it counts towards a mean: a two-sided one may be turned over.
fn normal_towards(child: &Node, reference: &V3) -> V3 {
    if child.two_sided { aligned(child.normal.into(), reference) } else { child.normal.into() }
}

/// The arc cosine, within 0.0001 (Abramowitz and Stegun, 4.4.45).
fn angle_of(cosine: f32) -> f32 {
    let x = cosine.abs().min(1.0);
    let acute = (1.0 - x).sqrt() * (1.570_728_8 + x * (-0.212_114_4 + x * (0.074_261 - 0.018_729_3 * x)));
    if cosine < 0.0 { PI - acute } else { acute }
}

/// Means are by area. The region and the part are those of the largest child.
pub fn enclose(children: &[Node]) -> Node {
    let largest = children.iter().max_by(|a, b| a.size.total_cmp(&b.size)).expect("a family has a child");
    if children.len() == 1 {
        return *largest;
    }
    let (origin, reference) = (Place::from(largest.centre), V3::from(largest.normal));
    let offset_of = |child: &Node| (Place::from(child.centre) - origin).cast::<f32>();
    let area: f32 = children.iter().map(|child| child.size * child.size).sum();
    let [mut offset, mut normal, mut color, mut scalars, mut line] = [V3::zeros(); 5];
    for child in children.iter() {
        let share = child.size * child.size / area;
        offset += offset_of(child) * share;
        normal += normal_towards(child, &reference) * share;
        color += V3::from(child.color.map(f32::from)) * share;
        scalars += V3::new(child.openness, child.curvature, child.j) * share;
        // The lines' tensor, applied to one of them: d and −d agree, and there is no angle to work out.
        line += V3::from(child.direction) * (V3::from(child.direction).dot(&V3::from(largest.direction)) * share);
    }
    let normal = unit_or(normal, reference);
    let (mut radius, mut cone, mut two_sided) = (largest.radius, 0.0f32, false);
    for child in children {
        radius = radius.max((offset_of(child) - offset).norm() + CHILD_RADIUS_SHARE * child.radius);
        cone = cone.max(angle_of(normal_towards(child, &normal).dot(&normal)) + child.cone);
        two_sided |= child.two_sided;
    }
    Node {
        centre: (origin + offset.cast()).into(),
        size: area.sqrt(),
        radius,
        normal: normal.into(),
        cone: cone.min(PI),
        two_sided,
        direction: unit_or(line - normal * normal.dot(&line), largest.direction.into()).into(),
        color: color.map(|channel| (channel + 0.5) as u8).into(),
        openness: scalars.x,
        curvature: scalars.y,
        j: scalars.z,
        ..*largest
    }
}
