//! Makes a parent sphere from its children.

use std::f32::consts::PI;

use impasto_formats::asset::Node;

use crate::math::{DVec3, Vec3, flip_towards, normalise_or};

/// Children overlap one another, so a parent need reach only this share of the way to their far edges.
/// Summing whole radii would swell every level more than the last.
const CHILD_RADIUS_SHARE: f32 = 0.8;

/// The normal of `child` as it counts towards a mean: a two-sided one is turned to the side of `reference`.
fn normal_towards(child: &Node, reference: &Vec3) -> Vec3 {
    if child.two_sided { flip_towards(child.normal.into(), reference) } else { child.normal.into() }
}

/// The arc cosine, within 0.0001 (Abramowitz and Stegun, 4.4.45).
fn fast_acos(cosine: f32) -> f32 {
    let x = cosine.abs().min(1.0);
    let polynomial = 1.570_728_8 + x * (-0.212_114_4 + x * (0.074_261 - 0.018_729_3 * x));
    let acute = (1.0 - x).sqrt() * polynomial;
    if cosine < 0.0 { PI - acute } else { acute }
}

/// The means of a family, weighted by area.
#[derive(Default)]
struct Means {
    /// From the centre of the largest child.
    offset: Vec3,
    normal: Vec3,
    direction: Vec3,
    color: Vec3,
    ambient_occlusion: f32,
    curvature: f32,
    j: f32,
}

/// The parent of `children`. Its means are weighted by area, and its region and part are the largest child's.
pub fn enclose(children: &[Node]) -> Node {
    let largest = children.iter().max_by(|a, b| a.size.total_cmp(&b.size)).expect("a family has a child");
    if children.len() == 1 {
        return *largest;
    }
    let origin = DVec3::from(largest.centre);
    let largest_normal = Vec3::from(largest.normal);
    let largest_direction = Vec3::from(largest.direction);
    let offset_of = |child: &Node| (DVec3::from(child.centre) - origin).cast::<f32>();

    let area: f32 = children.iter().map(|child| child.size * child.size).sum();
    let mut mean = Means::default();
    for child in children {
        let share = child.size * child.size / area;
        mean.offset += offset_of(child) * share;
        mean.normal += normal_towards(child, &largest_normal) * share;
        mean.color += Vec3::from(child.color.map(f32::from)) * share;
        mean.ambient_occlusion += child.openness * share;
        mean.curvature += child.curvature * share;
        mean.j += child.j * share;
        // This sum is the tensor of the directions, applied to the largest child's direction. So d and −d agree,
        // and there is no angle to work out.
        let direction = Vec3::from(child.direction);
        mean.direction += direction * (direction.dot(&largest_direction) * share);
    }
    let normal = normalise_or(mean.normal, largest_normal);
    let tangent_direction = mean.direction - normal * normal.dot(&mean.direction);

    let mut radius = largest.radius;
    let mut cone = 0.0f32;
    let mut two_sided = false;
    for child in children {
        let distance = (offset_of(child) - mean.offset).norm();
        radius = radius.max(distance + CHILD_RADIUS_SHARE * child.radius);
        let tilt = fast_acos(normal_towards(child, &normal).dot(&normal));
        cone = cone.max(tilt + child.cone);
        two_sided |= child.two_sided;
    }
    Node {
        centre: (origin + mean.offset.cast()).into(),
        size: area.sqrt(),
        radius,
        normal: normal.into(),
        cone: cone.min(PI),
        two_sided,
        direction: normalise_or(tangent_direction, largest_direction).into(),
        color: mean.color.map(|channel| (channel + 0.5) as u8).into(),
        openness: mean.ambient_occlusion,
        curvature: mean.curvature,
        j: mean.j,
        ..*largest
    }
}
