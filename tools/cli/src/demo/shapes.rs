//! The parametric surfaces that the demo's still life is made of. Colours are written as `0xRRGGBB` in sRGB.

use std::f32::consts::{PI, TAU};

use impasto_formats::color::linear_from_srgb;
use impasto_import::Part;
use nalgebra::{Isometry3, Point3, UnitQuaternion, Vector3};

pub type Vec3 = Vector3<f32>;
pub type LinearRgb = Vector3<f32>;
/// The transform from a shape's own space to the scene's.
pub type Pose = Isometry3<f32>;

pub fn color(hex: u32) -> LinearRgb {
    let [_, red, green, blue] = hex.to_be_bytes();
    linear_from_srgb([red, green, blue]).into()
}

/// The colour that is `share` of the way between two others. The share is clamped to 0 and 1.
pub fn blend(from: u32, to: u32, share: f32) -> LinearRgb {
    color(from).lerp(&color(to), share.clamp(0.0, 1.0))
}

/// Puts a shape at `position`, with its Y axis along `axis`.
pub fn pose(position: impl Into<Vec3>, axis: impl Into<Vec3>) -> Pose {
    let rotation = UnitQuaternion::rotation_between(&Vec3::y(), &axis.into()).unwrap_or_default();
    Pose::from_parts(position.into().into(), rotation)
}

/// The point of a Catmull–Rom curve through `points`, for `along` from 0 to 1.
pub fn spline(points: &[[f32; 3]], along: f32) -> Vec3 {
    let last = points.len() - 1;
    let along_points = along.clamp(0.0, 1.0) * last as f32;
    // The two points before and the two after, with the ends of the curve repeated.
    let [a, b, c, d] = [0, 1, 2, 3].map(|offset| {
        let index = (along_points as usize + offset).saturating_sub(1).min(last);
        Vec3::from(points[index])
    });
    let t = along_points.fract();
    let linear = c - a;
    let quadratic = 2.0 * a - 5.0 * b + 4.0 * c - d;
    let cubic = 3.0 * (b - c) + d - a;
    b + (linear + (quadratic + cubic * t) * t) * (0.5 * t)
}

pub struct Vertex {
    pub position: Vec3,
    pub color: LinearRgb,
}

/// A grid of `steps` by `steps` quads. `vertex_at` maps the unit square onto the surface.
pub fn surface(steps: u32, pose: Pose, vertex_at: impl Fn(f32, f32) -> Vertex) -> Part {
    let mut part = Part::default();
    let row_len = steps + 1;
    for row in 0..=steps {
        for column in 0..=steps {
            let vertex = vertex_at(column as f32 / steps as f32, row as f32 / steps as f32);
            part.positions.push((pose * Point3::from(vertex.position)).cast().into());
            part.colors.push(vertex.color.push(1.0).into());
            if row < steps && column < steps {
                let here = row * row_len + column;
                let above = here + row_len;
                part.triangles.push([here, here + 1, above + 1]);
                part.triangles.push([here, above + 1, above]);
            }
        }
    }
    part
}

/// A point of the outline of a surface of revolution.
pub struct ProfilePoint {
    pub radius: f32,
    pub height: f32,
    pub color: LinearRgb,
}

/// A surface of revolution about Y. `profile` takes the angle about the axis in radians, and a parameter that runs from
/// 0 at the bottom of the outline to 1 at its top.
pub fn lathe(steps: u32, pose: Pose, profile: impl Fn(f32, f32) -> ProfilePoint) -> Part {
    surface(steps, pose, |around, up| {
        // The last column wraps to exactly the first, which closes the seam.
        let angle = TAU * around.fract();
        let ProfilePoint { radius, height, color } = profile(angle, up);
        Vertex { position: Vec3::new(radius * angle.sin(), height, radius * angle.cos()), color }
    })
}

/// A tube along the spline through `path`.
pub fn tube(path: &[[f32; 3]], radius: f32, hex_color: u32) -> Part {
    const STEPS: u32 = 28;
    /// Half of the step of the central difference that gives the tangent.
    const TANGENT_STEP: f32 = 0.01;
    /// A direction that none of the scene's tubes runs along.
    const REFERENCE: Vec3 = Vec3::new(0.1, 0.0, 1.0);
    surface(STEPS, Pose::identity(), |around, along| {
        let tangent = (spline(path, along + TANGENT_STEP) - spline(path, along - TANGENT_STEP)).normalize();
        let normal = tangent.cross(&REFERENCE).normalize();
        let binormal = tangent.cross(&normal);
        let angle = TAU * around;
        let outwards = normal * angle.cos() + binormal * angle.sin();
        Vertex { position: spline(path, along) + outwards * radius, color: color(hex_color) }
    })
}

/// A petal or a leaf, which grows along X and lies across Z.
pub struct Blade {
    pub length: f32,
    pub half_width: f32,
    /// How far the tip curls down, as a share of the length.
    pub droop: f32,
    pub base_color: u32,
    pub tip_color: u32,
}

impl Blade {
    pub fn at(&self, pose: Pose) -> Part {
        const STEPS: u32 = 10;
        /// How steeply the two halves rise from the midrib.
        const FOLD: f32 = 0.45;
        surface(STEPS, pose, |across, along| {
            let outline = (PI * (0.08 + 0.92 * along).powf(0.85)).sin();
            let sideways = (2.0 * across - 1.0) * self.half_width * outline;
            let height = FOLD * sideways.abs() - self.droop * self.length * along * along;
            Vertex {
                position: Vec3::new(self.length * along, height, sideways),
                color: blend(self.base_color, self.tip_color, 1.6 * along),
            }
        })
    }
}

/// The shape of a fruit: a ball that is stretched along Y.
pub struct Fruit {
    pub radius: f32,
    /// The height over the width.
    pub stretch: f32,
    /// How far the poles are pushed out, as in a lemon. A negative value pushes them in, as in an apple.
    pub pole_bulge: f32,
}

impl Fruit {
    /// `color_at` takes the same arguments as the profile of a [`lathe`].
    pub fn at(&self, pose: Pose, color_at: impl Fn(f32, f32) -> LinearRgb) -> Part {
        let is_small = self.radius < 0.15;
        let steps = if is_small { 14 } else { 48 };
        lathe(steps, pose, |angle, up| {
            let unit_radius = (PI * up).sin();
            let unit_height = -(PI * up).cos();
            let near_pole = (-9.0 * unit_radius * unit_radius).exp();
            ProfilePoint {
                radius: self.radius * unit_radius,
                height: self.radius * unit_height * (self.stretch + self.pole_bulge * near_pole),
                color: color_at(angle, up),
            }
        })
    }
}
