//! What a hand has done to a model's surface: combed strokes, as in Yan et al. 2008, §6.5, and importance, as in
//! Chi and Lee 2006, §5.1.
//!
//! Both are lists of dabs in the model's own space, and are laid on each page as it loads. So they hold at every
//! level, on a scan of any size and on a skin that moves, and the asset stays as it is.

use nalgebra::Vector3;

use crate::gpu::data::{Node, snorm};

type V3 = Vector3<f32>;

/// Dabs on a model, in its own space and oldest first. The default has none.
#[doc(alias = "SurfaceEdits")]
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct Touches {
    /// Each is `[x, y, z, radius, dx, dy, dz]`, and ends with the direction that strokes take.
    pub comb: Vec<[f32; 7]>,
    /// Each is `[x, y, z, radius, importance]`. At an importance of 1 a place gets the finest strokes and no
    /// abstraction, and 0 erases.
    pub importance: Vec<[f32; 5]>,
}

/// A centre and a radius.
pub type Ball = (V3, f32);

fn reaches(dab: &[f32], (centre, radius): Ball) -> bool {
    (V3::from_column_slice(&dab[..3]) - centre).norm() < dab[3] + radius
}

/// 1 through the middle of a dab, and 0 from its rim on.
fn weight(dab: &[f32], point: V3) -> f32 {
    let inside = (1.0 - (V3::from_column_slice(&dab[..3]) - point).norm_squared() / (dab[3] * dab[3])).max(0.0);
    let share = (inside / 0.7).min(1.0);
    share * share * (3.0 - 2.0 * share)
}

fn unpacked([x, y, z, _]: [i8; 4]) -> V3 {
    Vector3::new(x, y, z).cast() / 127.0
}

/// Turns a direction along the surface, and returns how far the comb decided it.
fn comb(dabs: &[&[f32; 7]], point: V3, normal: [i8; 4], direction: &mut [i8; 4]) -> f32 {
    let (normal, mut own, mut combed) = (unpacked(normal), unpacked(*direction), 0.0f32);
    for (dab, weight) in dabs.iter().map(|dab| (dab, weight(*dab, point))).filter(|(_, weight)| *weight > 0.0) {
        let wanted = V3::from_column_slice(&dab[4..]);
        let Some(wanted) = (wanted - normal * wanted.dot(&normal)).try_normalize(1e-20) else { continue };
        // A direction is a line, so it turns by the shorter way.
        own = (own * own.dot(&wanted).signum()).lerp(&wanted, weight).try_normalize(1e-6).unwrap_or(wanted);
        combed = combed.max(weight);
    }
    if combed > 0.0 {
        direction[..3].copy_from_slice(own.map(snorm).as_slice());
    }
    combed
}

/// The dabs of either list, after the start that they share.
fn differing<'a, const N: usize>(a: &'a [[f32; N]], b: &'a [[f32; N]]) -> impl Iterator<Item = &'a [f32]> {
    let shared = a.iter().zip(b).take_while(|(a, b)| a == b).count();
    a[shared..].iter().chain(&b[shared..]).map(|dab| &dab[..])
}

impl Touches {
    /// Lays them on the `nodes` of a page at `origin`, which lie within `ball`.
    pub(crate) fn lay(&self, nodes: &mut [Node], origin: V3, ball: Ball) {
        let combs: Vec<_> = self.comb.iter().filter(|dab| reaches(*dab, ball)).collect();
        let marks: Vec<_> = self.importance.iter().filter(|dab| reaches(*dab, ball)).collect();
        for node in nodes.iter_mut().filter(|_| combs.len() + marks.len() > 0) {
            let [centre, anchor] = [node.centre, node.anchor].map(|offset| origin + V3::from(offset));
            comb(&combs, anchor, node.anchor_normal_j, &mut node.anchor_axis_curvature);
            let combed = comb(&combs, centre, node.normal_cone, &mut node.direction_flags);
            let importance =
                marks.iter().fold(0.0, |own, dab| own + (dab[4].clamp(0.0, 1.0) - own) * weight(*dab, centre));
            node.direction_flags[3] |=
                (((15.0 * importance + 0.5) as u8) << 1 | ((7.0 * combed + 0.5) as u8) << 5) as i8;
        }
    }

    /// Whether these and `other` differ anywhere in a ball.
    pub(crate) fn differ_in(&self, other: &Self, ball: Ball) -> bool {
        let mut dabs = differing(&self.comb, &other.comb).chain(differing(&self.importance, &other.importance));
        dabs.any(|dab| reaches(dab, ball))
    }
}
