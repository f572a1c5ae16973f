//! The demo's scene: sunflowers in a jug, and fruit on a cloth. Lengths are in decimetres.

use std::f32::consts::{PI, TAU};

use impasto_formats::color::linear_from_srgb;
use impasto_formats::hash::{noise, random};
use impasto_import::{Mesh, Part};
use nalgebra::{Isometry3, Point3, UnitQuaternion, Vector3};

type V3 = Vector3<f32>;
type Pose = Isometry3<f32>;

fn paint(hex: u32) -> V3 {
    let [_, red, green, blue] = hex.to_be_bytes();
    linear_from_srgb([red, green, blue]).into()
}

fn blend(from: u32, to: u32, share: f32) -> V3 {
    paint(from).lerp(&paint(to), share.clamp(0.0, 1.0))
}

/// At `place`, with the shape's own Y axis along `axis`.
fn pose(place: impl Into<V3>, axis: impl Into<V3>) -> Pose {
    Pose::from_parts(place.into().into(), UnitQuaternion::rotation_between(&V3::y(), &axis.into()).unwrap_or_default())
}

/// A Catmull–Rom curve through `points`, for `t` from 0 to 1.
fn spline(points: &[[f32; 3]], t: f32) -> V3 {
    let along = t.clamp(0.0, 1.0) * (points.len() - 1) as f32;
    let [a, b, c, d] =
        [0, 1, 2, 3].map(|step| V3::from(points[(along as usize + step).saturating_sub(1).min(points.len() - 1)]));
    let t = along.fract();
    b + ((c - a) + ((2.0 * a - 5.0 * b + 4.0 * c - d) + (3.0 * (b - c) + d - a) * t) * t) * (0.5 * t)
}

/// A grid over the unit square, whose `point` gives each position and colour.
fn sheet(steps: u32, pose: Pose, point: impl Fn(f32, f32) -> (V3, V3)) -> Part {
    let mut part = Part::default();
    for (row, column) in (0..=steps).flat_map(|row| (0..=steps).map(move |column| (row, column))) {
        let (position, color) = point(column as f32 / steps as f32, row as f32 / steps as f32);
        part.positions.push((pose * Point3::from(position)).cast().into());
        part.colors.push(color.push(1.0).into());
        if row < steps && column < steps {
            let (here, above) = (row * (steps + 1) + column, (row + 1) * (steps + 1) + column);
            part.triangles.extend([[here, here + 1, above + 1], [here, above + 1, above]]);
        }
    }
    part
}

/// A shape turned about Y. `profile` gives its radius and height from bottom to top, and its colour.
fn turned(steps: u32, pose: Pose, profile: impl Fn(f32, f32) -> (f32, f32, V3)) -> Part {
    sheet(steps, pose, |around, up| {
        let turn = TAU * around.fract();
        let (radius, height, color) = profile(turn, up);
        (V3::new(radius * turn.sin(), height, radius * turn.cos()), color)
    })
}

fn tube(path: &[[f32; 3]], radius: f32, color: u32) -> Part {
    sheet(28, Pose::identity(), |around, along| {
        let tangent = (spline(path, along + 0.01) - spline(path, along - 0.01)).normalize();
        let side = tangent.cross(&V3::new(0.1, 0.0, 1.0)).normalize();
        (
            spline(path, along) + (side * (TAU * around).cos() + tangent.cross(&side) * (TAU * around).sin()) * radius,
            paint(color),
        )
    })
}

/// A petal or a leaf that grows along X, lies across Z and curls down by `droop`.
fn blade(pose: Pose, length: f32, width: f32, droop: f32, colors: [u32; 2]) -> Part {
    sheet(10, pose, |across, along| {
        let side = (2.0 * across - 1.0) * width * (PI * (0.08 + 0.92 * along).powf(0.85)).sin();
        (
            V3::new(length * along, 0.45 * side.abs() - droop * length * along * along, side),
            blend(colors[0], colors[1], 1.6 * along),
        )
    })
}

fn jug(parts: &mut Vec<Part>, x: f32, z: f32) {
    let outline = [
        [0.0, 0.0],
        [0.42, 0.0],
        [0.5, 0.1],
        [0.72, 0.55],
        [0.7, 1.0],
        [0.42, 1.45],
        [0.38, 1.7],
        [0.48, 1.92],
        [0.41, 1.9],
        [0.3, 1.55],
    ];
    let outline = outline.map(|[radius, height]| [radius, height, 0.0]);
    parts.push(turned(200, pose([x, 0.0, z], V3::y()), |turn, up| {
        let point = spline(&outline, up);
        let is_cream =
            (point.y - 0.82).abs() < 0.24 && (point.y - 0.82 - 0.1 * (7.0 * turn).sin()).abs() > 0.055 || point.y > 1.8;
        (point.x, point.y, if is_cream { paint(0xf3ead2) } else { blend(0x1f4596, 0x3f7fc4, point.y / 1.8) })
    }));
    let handle = [[-0.36, 1.62], [-0.72, 1.7], [-1.05, 1.4], [-0.98, 0.95], [-0.68, 0.62]];
    parts.push(tube(&handle.map(|[out, height]| [x + out, height, z]), 0.075, 0x2a58a8));
}

fn sunflower(parts: &mut Vec<Part>, seed: u32, root: V3, head: V3, facing: V3, size: f32) {
    let facing = facing.normalize();
    let bend = root.lerp(&head, 0.6) - facing * 0.22 + V3::y() * 0.12;
    parts.push(tube(&[root, bend, head - facing * 0.05].map(Into::into), 0.035, 0x5c8a32));
    let head = pose(head, facing);
    parts.push(turned(40, head, |turn, up| {
        let (radius, height) = (0.46 * size * (PI * up).sin(), -0.16 * size * (PI * up).cos());
        let seeds = blend(0x9c4f14, 0x3a2010, 5.0 * (up - 0.55) + 0.5 * noise(seed, 4.0 * turn, 20.0 * up));
        (radius, height, if up < 0.45 { paint(0x55802e) } else { seeds })
    }));
    for petal in 0..30 {
        let chance = |stream| random(seed * 100 + petal, stream);
        let turn = Pose::rotation(V3::y() * TAU * (petal as f32 + 0.5 * chance(0)) / 30.0);
        let lift = Pose::new(V3::x() * 0.38 * size, V3::z() * (0.05 + 0.3 * (petal % 2) as f32 + 0.2 * chance(1)));
        let tip = if chance(2) < 0.6 { 0xffd21e } else { 0xffb812 };
        parts.push(blade(
            head * turn * lift,
            size * (0.6 + 0.22 * chance(3)),
            0.125 * size,
            0.5 * chance(4),
            [0xe88a08, tip],
        ));
    }
    let leaf = Pose::new(root.lerp(&bend, 0.6), V3::y() * (-facing.z.atan2(2.0 * facing.x)))
        * Pose::rotation(V3::new(0.5, 0.0, 0.3));
    parts.push(blade(leaf, 0.85, 0.24, 0.7, [0x2f6a34, 0x6fa040]));
}

/// A ball whose top and bottom are pushed out by `poles`, or in where that is negative.
fn fruit(pose: Pose, radius: f32, stretch: f32, poles: f32, color: impl Fn(f32, f32) -> V3) -> Part {
    turned(if radius < 0.15 { 14 } else { 48 }, pose, |turn, up| {
        let (ring, height) = ((PI * up).sin(), -(PI * up).cos());
        (radius * ring, radius * height * (stretch + poles * (-9.0 * ring * ring).exp()), color(turn, up))
    })
}

fn apple(parts: &mut Vec<Part>, place: [f32; 3], lean: f32, colors: [u32; 2]) {
    let pose = pose(place, [lean, 1.0, 0.35]);
    let streaks =
        |turn: f32, up: f32| blend(colors[0], colors[1], 2.2 * (up - 0.75) + 0.7 * noise(3, 3.0 * turn, 2.0 * up));
    parts.push(fruit(pose, 0.33, 0.95, -0.3, streaks));
    parts.push(tube(
        &[[0.0, 0.2, 0.0], [0.01, 0.32, 0.0], [0.06, 0.41, 0.0]].map(|p| (pose * Point3::from(p)).into()),
        0.018,
        0x4a2c16,
    ));
}

fn fruits(parts: &mut Vec<Part>) {
    let bowl = [[0.0, 0.0], [0.42, 0.0], [0.4, 0.14], [0.8, 0.36], [1.0, 0.64], [0.93, 0.63], [0.7, 0.38], [0.0, 0.24]]
        .map(|[r, h]| [r, h, 0.0]);
    parts.push(turned(120, pose([1.15, 0.0, -0.1], V3::y()), |_, up| {
        let point = spline(&bowl, up);
        (point.x, point.y, paint(if (0.44..0.53).contains(&point.y) { 0x1f7f78 } else { 0xefe6d4 }))
    }));
    for place in [[0.75, 0.68, 0.15], [1.5, 0.7, -0.4], [1.12, 1.12, -0.15], [0.85, 0.68, -0.5]] {
        parts.push(fruit(pose(place, V3::y()), 0.32, 0.96, -0.05, |_, up| blend(0xe8600c, 0xff9418, up)));
    }
    apple(parts, [1.42, 0.7, 0.25], 0.3, [0x86b02c, 0xd6dc58]);
    apple(parts, [-1.35, 0.35, 0.95], -0.3, [0xb81420, 0xf0a030]);
    apple(parts, [-0.68, 0.35, 1.35], 0.4, [0xc41c1c, 0xe86828]);
    for (place, axis) in [([0.2, 0.29, 1.1], [1.0, 0.1, 0.3]), ([2.15, 0.24, 0.7], [1.0, 0.1, -1.2])] {
        parts.push(fruit(pose(place, axis), 0.24, 1.25, 0.25, |_, up| blend(0xf2c818, 0xfbe448, up)));
    }
    for grape in 0..46 {
        let (along, turn) = (grape as f32 / 46.0, grape as f32 * 2.4);
        let girth = 0.27 * (1.0 - 0.75 * along);
        let place =
            [0.85 + 0.85 * along, 0.14 + girth * (1.0 + turn.sin()) * 0.8, 1.15 + 0.3 * along + girth * turn.cos()];
        parts.push(fruit(pose(place, V3::x()), 0.1, 1.12, 0.0, |_, _| blend(0x3c1c5c, 0x94488c, random(grape, 0))));
    }
}

fn cloth() -> Part {
    sheet(220, Pose::new(V3::new(-0.15, 0.012, 0.55), V3::y() * 0.25), |u, v| {
        let folds = (1.0 - (2.0 * noise(5, 5.0 * u + 2.0 * v, 1.5 * v) - 1.0).abs()).powi(3);
        let hem = 0.22 * (noise(6, 4.0 * u, 4.0 * v) - 0.5);
        let is_stripe = [0.07, 0.115, 0.885, 0.93].iter().any(|at| (u - at).abs() < 0.012);
        (
            V3::new(3.9 * (u - 0.5) + hem, 0.09 * folds, 2.5 * (0.5 - v) + hem),
            paint(if is_stripe { 0xc23a30 } else { 0xeee8de }),
        )
    })
}

pub fn mesh() -> Mesh {
    let mut parts = vec![cloth()];
    jug(&mut parts, -0.55, -0.2);
    let flowers = [
        ([-1.3, 2.55, 0.1], [-0.35, 0.3, 1.0], 0.56),
        ([-0.5, 3.1, -0.25], [0.15, 0.45, 1.0], 0.6),
        ([0.42, 2.6, -0.1], [0.9, 0.3, 1.0], 0.54),
        ([-0.35, 2.2, 0.42], [0.5, -0.05, 1.0], 0.44),
        ([-0.7, 2.6, -0.95], [-0.3, 0.4, -1.0], 0.52),
    ];
    for (seed, (head, facing, size)) in (1..).zip(flowers) {
        sunflower(&mut parts, seed, V3::new(-0.55, 1.55, -0.2), head.into(), facing.into(), size);
    }
    fruits(&mut parts);
    Mesh { parts }
}
