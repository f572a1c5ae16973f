//! Small geometry that several stages share.

use nalgebra::{Matrix3, Vector3};

pub type V3 = Vector3<f32>;

/// The direction of `v`, or `fallback` where it has none.
pub fn unit_or(v: V3, fallback: V3) -> V3 {
    let scaled = v / v.amax(); // Squaring first would underflow on very small models.
    if scaled.iter().all(|lane| lane.is_finite()) { scaled.normalize() } else { fallback }
}

/// `v` or `-v`, whichever agrees with `reference`.
pub fn aligned(v: V3, reference: &V3) -> V3 {
    if v.dot(reference) < 0.0 { -v } else { v }
}

/// Two unit tangents of `normal`. The first is level, so that it is the calm default for strokes.
pub fn tangents(normal: &V3) -> [V3; 2] {
    let level = if normal.y.abs() < 0.9 { V3::y().cross(normal) } else { normal.cross(&V3::z()) }.normalize();
    [level, normal.cross(&level)]
}

/// The `index`th of `count` directions spread evenly over the sphere, from the top down.
pub fn spiral_direction(index: usize, count: usize) -> V3 {
    const GOLDEN_ANGLE: f32 = 2.399_963;
    let y = 1.0 - (2 * index + 1) as f32 / count as f32;
    let (sin, cos) = (index as f32 * GOLDEN_ANGLE).sin_cos();
    let ring = (1.0 - y * y).sqrt();
    V3::new(ring * cos, y, ring * sin)
}

/// The value that `share` of `values` lie under, or 0 if there are none.
pub fn percentile(values: impl IntoIterator<Item = f32>, share: f32) -> f32 {
    let mut values: Vec<f32> = values.into_iter().collect();
    let Some(last) = values.len().checked_sub(1) else { return 0.0 };
    *values.select_nth_unstable_by((last as f64 * f64::from(share)).round() as usize, f32::total_cmp).1
}

/// An evenly spread subset of about `count` of `values`, for statistics.
pub fn sparse<T>(values: &[T], count: usize) -> impl Iterator<Item = &T> + Clone {
    values.iter().step_by((values.len() / count).max(1))
}

/// An axis-aligned box.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Box3 {
    pub min: V3,
    pub max: V3,
}

impl Box3 {
    pub const EMPTY: Self =
        Self { min: V3::new(f32::MAX, f32::MAX, f32::MAX), max: V3::new(f32::MIN, f32::MIN, f32::MIN) };

    pub fn around<'a>(points: impl IntoIterator<Item = &'a V3>) -> Self {
        points.into_iter().fold(Self::EMPTY, |bounds, point| bounds.union(Self::ball(*point, 0.0)))
    }

    pub fn ball(centre: V3, radius: f32) -> Self {
        Self { min: centre, max: centre }.widened(radius)
    }

    /// The box that leaves out `share` of `points` on each side.
    pub fn middle(points: &[V3], share: f32) -> Self {
        let corner = |share| V3::from_fn(|axis, _| percentile(sparse(points, 50_000).map(|p| p[axis]), share));
        Self { min: corner(share), max: corner(1.0 - share) }
    }

    /// The box around `points`, cut back to `slack` times the width of their middle 98% on each side.
    pub fn without_outliers(points: &[V3], slack: f32) -> Self {
        let (middle, all) = (Self::middle(points, 0.01), Self::around(points));
        let reach = middle.widened(slack * middle.extent().max());
        Self { min: all.min.sup(&reach.min), max: all.max.inf(&reach.max) }
    }

    pub fn widened(self, margin: f32) -> Self {
        Self { min: self.min.add_scalar(-margin), max: self.max.add_scalar(margin) }
    }

    pub fn union(self, other: Self) -> Self {
        Self { min: self.min.inf(&other.min), max: self.max.sup(&other.max) }
    }

    pub fn contains(&self, point: &V3) -> bool {
        *point >= self.min && *point <= self.max
    }

    pub fn centre(&self) -> V3 {
        (self.min + self.max) / 2.0
    }

    pub fn extent(&self) -> V3 {
        self.max - self.min
    }
}

/// A weighted sum of outer products: a covariance, or a mean of lines in which d and −d agree.
#[derive(Clone, Copy, Debug, Default)]
pub struct Tensor {
    squares: V3,
    /// yz, zx and xy.
    products: V3,
}

impl Tensor {
    pub fn line(v: V3, weight: f32) -> Self {
        Self { squares: v.component_mul(&v) * weight, products: V3::new(v.y * v.z, v.z * v.x, v.x * v.y) * weight }
    }

    pub fn trace(&self) -> f32 {
        self.squares.sum()
    }

    /// 1 when all the weight is on one axis, 1/2 for a disc and 1/3 for a ball.
    pub fn concentration(&self) -> f32 {
        (self.matrix() / self.trace()).norm_squared()
    }

    /// The weight along unit `v`.
    pub fn along(&self, v: &V3) -> f32 {
        v.dot(&(self.matrix() * v))
    }

    fn matrix(&self) -> Matrix3<f32> {
        let (s, p) = (self.squares, self.products);
        Matrix3::new(s.x, p.z, p.y, p.z, s.y, p.x, p.y, p.x, s.z)
    }

    /// The axis of most weight. Repeated squaring finds it much faster than a full decomposition.
    pub fn major_axis(&self) -> V3 {
        let mut power = self.matrix() / self.trace();
        for _ in 0..5 {
            power *= power;
        }
        unit_or(power.column(power.diagonal().imax()).into(), V3::x())
    }

    /// The axis of least weight, which is the major axis of the adjugate.
    pub fn minor_axis(&self) -> V3 {
        // A trace of level spread makes the answer "up" for points on a line.
        let (s, p) = (self.squares / self.trace() + V3::new(2e-5, 1e-6, 2e-5), self.products / self.trace());
        let squares = V3::new(s.y * s.z - p.x * p.x, s.z * s.x - p.y * p.y, s.x * s.y - p.z * p.z);
        let products = V3::new(p.y * p.z - s.x * p.x, p.z * p.x - s.y * p.y, p.x * p.y - s.z * p.z);
        Self { squares, products }.major_axis()
    }

    /// The unit line of most weight among the tangents of `normal`.
    pub fn major_tangent(&self, normal: &V3) -> V3 {
        let [u, v] = tangents(normal);
        let matrix = self.matrix();
        let (along_u, along_v) = (matrix * u, matrix * v);
        let (sin, cos) = (0.5 * (2.0 * along_u.dot(&v)).atan2(along_u.dot(&u) - along_v.dot(&v))).sin_cos();
        u * cos + v * sin
    }
}

impl std::ops::Add for Tensor {
    type Output = Self;

    fn add(self, other: Self) -> Self {
        Self { squares: self.squares + other.squares, products: self.products + other.products }
    }
}

impl std::ops::Mul<f32> for Tensor {
    type Output = Self;

    fn mul(self, factor: f32) -> Self {
        Self { squares: self.squares * factor, products: self.products * factor }
    }
}

impl std::iter::Sum for Tensor {
    fn sum<I: Iterator<Item = Self>>(terms: I) -> Self {
        terms.fold(Self::default(), |sum, term| sum + term)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn opposite_lines_reinforce_each_other() {
        let line = V3::new(0.6, 0.0, 0.8);
        let sum = Tensor::line(line, 1.0) + Tensor::line(-line, 1.0) + Tensor::line(V3::new(0.8, 0.0, -0.6), 1.0);
        assert!(sum.major_axis().dot(&line).abs() > 0.9999);
        assert!(sum.major_tangent(&V3::y()).dot(&line).abs() > 0.9999);
        assert!(sum.minor_axis().y.abs() > 0.9999);
    }
}
