//! What a user has painted on a model's surface: combed directions, as in Yan et al. 2008, §6.5, and importance, as in
//! Chi and Lee 2006, §5.1.
//!
//! Both are lists of dabs in the model's own space, and are applied to each page as it loads. So they hold at every
//! level, on a scan of any size and on a skin that moves, and the asset stays as it is.

use crate::gpu::data::{Node, snorm};

type Vector = nalgebra::Vector3<f32>;

/// The last byte of a node's `direction_flags`.
/// Bit 0: two-sided. Bits 1–4: importance. Bits 5–7: how far it is combed.
const IMPORTANCE_SHIFT: u32 = 1;
const IMPORTANCE_MAX: f32 = 15.0;
const COMBED_SHIFT: u32 = 5;
const COMBED_MAX: f32 = 7.0;
/// A dab has its full weight wherever 1 − (distance / radius)² is at least this.
const DAB_PLATEAU: f32 = 0.7;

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

#[derive(Clone, Copy)]
pub struct Ball {
    pub centre: Vector,
    pub radius: f32,
}

impl Ball {
    /// The ball that either kind of dab starts with.
    fn of_dab(dab: &[f32]) -> Self {
        Self { centre: Vector::from_column_slice(&dab[..3]), radius: dab[3] }
    }

    fn overlaps(&self, other: &Self) -> bool {
        (self.centre - other.centre).norm() < self.radius + other.radius
    }

    /// 1 through the middle of the ball, falling smoothly to 0 at its surface.
    fn weight_at(&self, point: Vector) -> f32 {
        let depth = (1.0 - (self.centre - point).norm_squared() / (self.radius * self.radius)).max(0.0);
        let t = (depth / DAB_PLATEAU).min(1.0);
        t * t * (3.0 - 2.0 * t)
    }
}

fn unpacked([x, y, z, _]: [i8; 4]) -> Vector {
    nalgebra::Vector3::new(x, y, z).cast() / 127.0
}

/// Turns a packed direction along the surface at `point`, and returns how far the comb decided it, from 0 to 1.
fn comb(dabs: &[&[f32; 7]], point: Vector, packed_normal: [i8; 4], packed_direction: &mut [i8; 4]) -> f32 {
    let normal = unpacked(packed_normal);
    let mut direction = unpacked(*packed_direction);
    let mut combed = 0.0f32;
    for dab in dabs {
        let weight = Ball::of_dab(*dab).weight_at(point);
        if weight <= 0.0 {
            continue;
        }
        let stroke = Vector::from_column_slice(&dab[4..]);
        let Some(wanted) = (stroke - normal * stroke.dot(&normal)).try_normalize(1e-20) else { continue };
        // A direction is a line, so it turns by the shorter way.
        let aligned = direction * direction.dot(&wanted).signum();
        direction = aligned.lerp(&wanted, weight).try_normalize(1e-6).unwrap_or(wanted);
        combed = combed.max(weight);
    }
    if combed > 0.0 {
        packed_direction[..3].copy_from_slice(direction.map(snorm).as_slice());
    }
    combed
}

fn importance_at(dabs: &[&[f32; 5]], point: Vector) -> f32 {
    let mut importance = 0.0;
    for dab in dabs {
        importance += (dab[4].clamp(0.0, 1.0) - importance) * Ball::of_dab(*dab).weight_at(point);
    }
    importance
}

/// The dabs of either list, after the start that the lists share.
fn differing_dabs<'a, const N: usize>(a: &'a [[f32; N]], b: &'a [[f32; N]]) -> impl Iterator<Item = &'a [f32]> {
    let shared = a.iter().zip(b).take_while(|(a, b)| a == b).count();
    a[shared..].iter().chain(&b[shared..]).map(|dab| &dab[..])
}

impl Touches {
    /// Applies the dabs to a page's `nodes`, whose positions are relative to the centre of `ball` and lie within it.
    pub(crate) fn apply(&self, nodes: &mut [Node], ball: Ball) {
        let comb_dabs: Vec<_> = self.comb.iter().filter(|dab| Ball::of_dab(*dab).overlaps(&ball)).collect();
        let importance_dabs: Vec<_> = self.importance.iter().filter(|dab| Ball::of_dab(*dab).overlaps(&ball)).collect();
        if comb_dabs.is_empty() && importance_dabs.is_empty() {
            return;
        }
        for node in nodes {
            let centre = ball.centre + Vector::from(node.centre);
            let anchor = ball.centre + Vector::from(node.anchor);
            comb(&comb_dabs, anchor, node.anchor_normal_j, &mut node.anchor_axis_curvature);
            let combed = comb(&comb_dabs, centre, node.normal_cone, &mut node.direction_flags);
            let combed_bits = (COMBED_MAX * combed + 0.5) as u8;
            let importance_bits = (IMPORTANCE_MAX * importance_at(&importance_dabs, centre) + 0.5) as u8;
            node.direction_flags[3] |= ((importance_bits << IMPORTANCE_SHIFT) | (combed_bits << COMBED_SHIFT)) as i8;
        }
    }

    /// Whether these touches and `other` differ anywhere in a ball.
    pub(crate) fn differ_in(&self, other: &Self, ball: Ball) -> bool {
        let mut dabs =
            differing_dabs(&self.comb, &other.comb).chain(differing_dabs(&self.importance, &other.importance));
        dabs.any(|dab| Ball::of_dab(dab).overlaps(&ball))
    }
}
