//! The demo's model: sunflowers in a jug, and fruit on a cloth. Lengths are in decimetres, and Y is up.

use std::f32::consts::{PI, TAU};

use impasto_formats::hash::{noise, random};
use impasto_import::{Mesh, Part};
use nalgebra::Point3;

use super::shapes::{Blade, Fruit, Pose, ProfilePoint, Vec3, Vertex, blend, color, lathe, pose, spline, surface, tube};

const JUG_X: f32 = -0.55;
const JUG_Z: f32 = -0.2;
/// Where the stems start, inside the jug's neck.
const STEM_ROOT: Vec3 = Vec3::new(JUG_X, 1.55, JUG_Z);

struct Sunflower {
    /// The centre of the flower's head.
    head: Vec3,
    /// The way that the head looks. Its length is arbitrary.
    facing: Vec3,
    size: f32,
}

const SUNFLOWERS: [Sunflower; 5] = [
    Sunflower { head: Vec3::new(-1.3, 2.55, 0.1), facing: Vec3::new(-0.35, 0.3, 1.0), size: 0.56 },
    Sunflower { head: Vec3::new(-0.5, 3.1, -0.25), facing: Vec3::new(0.15, 0.45, 1.0), size: 0.6 },
    Sunflower { head: Vec3::new(0.42, 2.6, -0.1), facing: Vec3::new(0.9, 0.3, 1.0), size: 0.54 },
    Sunflower { head: Vec3::new(-0.35, 2.2, 0.42), facing: Vec3::new(0.5, -0.05, 1.0), size: 0.44 },
    Sunflower { head: Vec3::new(-0.7, 2.6, -0.95), facing: Vec3::new(-0.3, 0.4, -1.0), size: 0.52 },
];

struct Apple {
    position: [f32; 3],
    /// How far its axis leans towards +X.
    lean: f32,
    skin_color: u32,
    /// The colour of the streaks around the stalk.
    streak_color: u32,
}

const APPLES: [Apple; 3] = [
    Apple { position: [1.42, 0.7, 0.25], lean: 0.3, skin_color: 0x86b02c, streak_color: 0xd6dc58 },
    Apple { position: [-1.35, 0.35, 0.95], lean: -0.3, skin_color: 0xb81420, streak_color: 0xf0a030 },
    Apple { position: [-0.68, 0.35, 1.35], lean: 0.4, skin_color: 0xc41c1c, streak_color: 0xe86828 },
];

pub fn mesh() -> Mesh {
    let mut parts = vec![cloth(), jug_body(), jug_handle()];
    for (seed, sunflower) in (1..).zip(&SUNFLOWERS) {
        parts.extend(sunflower.parts(seed));
    }
    parts.push(bowl());
    parts.extend(oranges());
    for apple in &APPLES {
        parts.extend(apple.parts());
    }
    parts.extend(lemons());
    parts.extend(grapes());
    Mesh { parts }
}

/// A white cloth with folds, a wavy hem and red stripes.
fn cloth() -> Part {
    const WIDTH: f32 = 3.9;
    const DEPTH: f32 = 2.5;
    const FOLD_HEIGHT: f32 = 0.09;
    /// The stripes' middles and half of their width, as shares of the cloth's width.
    const STRIPES: [f32; 4] = [0.07, 0.115, 0.885, 0.93];
    const STRIPE_HALF_WIDTH: f32 = 0.012;
    let pose = Pose::new(Vec3::new(-0.15, 0.012, 0.55), Vec3::y() * 0.25);
    surface(220, pose, |u, v| {
        let ridge = 1.0 - (2.0 * noise(5, 5.0 * u + 2.0 * v, 1.5 * v) - 1.0).abs();
        let waver = 0.22 * (noise(6, 4.0 * u, 4.0 * v) - 0.5);
        let is_stripe = STRIPES.iter().any(|stripe| (u - stripe).abs() < STRIPE_HALF_WIDTH);
        Vertex {
            position: Vec3::new(WIDTH * (u - 0.5) + waver, FOLD_HEIGHT * ridge.powi(3), DEPTH * (0.5 - v) + waver),
            color: color(if is_stripe { 0xc23a30 } else { 0xeee8de }),
        }
    })
}

/// A blue jug with a cream rim, and a cream band around its belly through which a blue wave runs.
fn jug_body() -> Part {
    /// Radius and height, from the middle of the base, up the outside and down into the neck.
    const OUTLINE: [[f32; 2]; 10] = [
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
    const BAND_HEIGHT: f32 = 0.82;
    const RIM_HEIGHT: f32 = 1.8;
    let outline = OUTLINE.map(|[radius, height]| [radius, height, 0.0]);
    lathe(200, pose([JUG_X, 0.0, JUG_Z], Vec3::y()), |angle, up| {
        let point = spline(&outline, up);
        let height = point.y;
        let is_in_band = (height - BAND_HEIGHT).abs() < 0.24;
        let is_off_wave = (height - BAND_HEIGHT - 0.1 * (7.0 * angle).sin()).abs() > 0.055;
        let is_cream = (is_in_band && is_off_wave) || height > RIM_HEIGHT;
        let color = if is_cream { color(0xf3ead2) } else { blend(0x1f4596, 0x3f7fc4, height / RIM_HEIGHT) };
        ProfilePoint { radius: point.x, height, color }
    })
}

fn jug_handle() -> Part {
    /// The offset along X from the jug's axis, and the height.
    const PATH: [[f32; 2]; 5] = [[-0.36, 1.62], [-0.72, 1.7], [-1.05, 1.4], [-0.98, 0.95], [-0.68, 0.62]];
    let path = PATH.map(|[offset, height]| [JUG_X + offset, height, JUG_Z]);
    tube(&path, 0.075, 0x2a58a8)
}

impl Sunflower {
    const PETAL_COUNT: u32 = 30;

    /// The stem, the disc, the petals and one leaf.
    fn parts(&self, seed: u32) -> Vec<Part> {
        let facing = self.facing.normalize();
        let stem_bend = STEM_ROOT.lerp(&self.head, 0.6) - facing * 0.22 + Vec3::y() * 0.12;
        let stem_path = [STEM_ROOT, stem_bend, self.head - facing * 0.05].map(Into::into);
        let head_pose = pose(self.head, facing);

        let mut parts = vec![tube(&stem_path, 0.035, 0x5c8a32), self.disc(head_pose, seed)];
        for petal in 0..Self::PETAL_COUNT {
            parts.push(self.petal(head_pose, seed, petal));
        }
        parts.push(leaf(STEM_ROOT.lerp(&stem_bend, 0.6), facing));
        parts
    }

    /// A flattened ball, green behind and with brown seeds in front.
    fn disc(&self, head_pose: Pose, seed: u32) -> Part {
        lathe(40, head_pose, |angle, up| {
            let is_back = up < 0.45;
            let darkness = 5.0 * (up - 0.55) + 0.5 * noise(seed, 4.0 * angle, 20.0 * up);
            ProfilePoint {
                radius: 0.46 * self.size * (PI * up).sin(),
                height: -0.16 * self.size * (PI * up).cos(),
                color: if is_back { color(0x55802e) } else { blend(0x9c4f14, 0x3a2010, darkness) },
            }
        })
    }

    fn petal(&self, head_pose: Pose, seed: u32, petal: u32) -> Part {
        let variation = |stream| random(seed * 100 + petal, stream);
        let slot = petal as f32 + 0.5 * variation(0);
        let around_disc = Pose::rotation(Vec3::y() * TAU * slot / Self::PETAL_COUNT as f32);
        // Every other petal is raised, which makes two rings.
        let lift = 0.05 + 0.3 * (petal % 2) as f32 + 0.2 * variation(1);
        let on_rim = Pose::new(Vec3::x() * 0.38 * self.size, Vec3::z() * lift);
        let blade = Blade {
            length: self.size * (0.6 + 0.22 * variation(3)),
            half_width: 0.125 * self.size,
            droop: 0.5 * variation(4),
            base_color: 0xe88a08,
            tip_color: if variation(2) < 0.6 { 0xffd21e } else { 0xffb812 },
        };
        blade.at(head_pose * around_disc * on_rim)
    }
}

/// A leaf that grows from `position` on a stem, roughly the way that its flower is `facing`.
fn leaf(position: Vec3, facing: Vec3) -> Part {
    let heading = -facing.z.atan2(2.0 * facing.x);
    let tilt = Pose::rotation(Vec3::new(0.5, 0.0, 0.3));
    let blade = Blade { length: 0.85, half_width: 0.24, droop: 0.7, base_color: 0x2f6a34, tip_color: 0x6fa040 };
    blade.at(Pose::new(position, Vec3::y() * heading) * tilt)
}

/// A cream bowl with a teal band.
fn bowl() -> Part {
    /// Radius and height, from the middle of the base, up the outside and down the inside.
    const OUTLINE: [[f32; 2]; 8] =
        [[0.0, 0.0], [0.42, 0.0], [0.4, 0.14], [0.8, 0.36], [1.0, 0.64], [0.93, 0.63], [0.7, 0.38], [0.0, 0.24]];
    let outline = OUTLINE.map(|[radius, height]| [radius, height, 0.0]);
    lathe(120, pose([1.15, 0.0, -0.1], Vec3::y()), |_, up| {
        let point = spline(&outline, up);
        let is_in_band = (0.44..0.53).contains(&point.y);
        ProfilePoint { radius: point.x, height: point.y, color: color(if is_in_band { 0x1f7f78 } else { 0xefe6d4 }) }
    })
}

fn oranges() -> [Part; 4] {
    const ORANGE: Fruit = Fruit { radius: 0.32, stretch: 0.96, pole_bulge: -0.05 };
    const POSITIONS: [[f32; 3]; 4] = [[0.75, 0.68, 0.15], [1.5, 0.7, -0.4], [1.12, 1.12, -0.15], [0.85, 0.68, -0.5]];
    POSITIONS.map(|position| ORANGE.at(pose(position, Vec3::y()), |_, up| blend(0xe8600c, 0xff9418, up)))
}

impl Apple {
    /// The fruit and its stalk.
    fn parts(&self) -> [Part; 2] {
        const APPLE: Fruit = Fruit { radius: 0.33, stretch: 0.95, pole_bulge: -0.3 };
        const STALK_PATH: [[f32; 3]; 3] = [[0.0, 0.2, 0.0], [0.01, 0.32, 0.0], [0.06, 0.41, 0.0]];
        let pose = pose(self.position, [self.lean, 1.0, 0.35]);
        let fruit = APPLE.at(pose, |angle, up| {
            let streak = 2.2 * (up - 0.75) + 0.7 * noise(3, 3.0 * angle, 2.0 * up);
            blend(self.skin_color, self.streak_color, streak)
        });
        let stalk_path = STALK_PATH.map(|point| (pose * Point3::from(point)).into());
        [fruit, tube(&stalk_path, 0.018, 0x4a2c16)]
    }
}

fn lemons() -> [Part; 2] {
    const LEMON: Fruit = Fruit { radius: 0.24, stretch: 1.25, pole_bulge: 0.25 };
    let poses = [pose([0.2, 0.29, 1.1], [1.0, 0.1, 0.3]), pose([2.15, 0.24, 0.7], [1.0, 0.1, -1.2])];
    poses.map(|pose| LEMON.at(pose, |_, up| blend(0xf2c818, 0xfbe448, up)))
}

/// A bunch that lies on the cloth: a spiral of grapes that narrows towards its tip.
fn grapes() -> Vec<Part> {
    const GRAPE: Fruit = Fruit { radius: 0.1, stretch: 1.12, pole_bulge: 0.0 };
    const GRAPE_COUNT: u32 = 46;
    /// In radians. Turning by this from one grape to the next spreads them evenly.
    const GOLDEN_ANGLE: f32 = 2.4;
    let mut parts = Vec::new();
    for grape in 0..GRAPE_COUNT {
        let along = grape as f32 / GRAPE_COUNT as f32;
        let angle = grape as f32 * GOLDEN_ANGLE;
        let bunch_radius = 0.27 * (1.0 - 0.75 * along);
        let x = 0.85 + 0.85 * along;
        let y = 0.14 + bunch_radius * (1.0 + angle.sin()) * 0.8;
        let z = 1.15 + 0.3 * along + bunch_radius * angle.cos();
        let color = blend(0x3c1c5c, 0x94488c, random(grape, 0));
        parts.push(GRAPE.at(pose([x, y, z], Vec3::x()), |_, _| color));
    }
    parts
}
