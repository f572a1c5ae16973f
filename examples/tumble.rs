//! Painted models fall and tumble under rapier's physics, as in Hanson and Todd, "Object-Space Painterly Rendering
//! for WebGL". Each keeps its strokes as it rolls.
//!
//! `tumble FOLDER FRAMES MODEL.impasto...` writes numbered pictures, at 30 a second. It is built only with
//! `cargo build --release --workspace --features physics`.

use std::fs::File;
use std::time::Duration;

use anyhow::{Context, Result, bail};
use impasto_formats::asset::Asset;
use impasto_formats::hash::random;
use impasto_formats::style::{Style, built_in};
use impasto_render::{Camera, Look, Model, ModelId, Painter, Placement, Shot, Stage};
use rapier3d::prelude::*;

const WIDTH: u32 = 800;
const HEIGHT: u32 = 600;
const BODY_COUNT: u32 = 9;
/// The models take these styles in turn.
const STYLES: [&str; 3] = ["oil", "impressionist", "cartoon"];
const FRAMES_PER_SECOND: u32 = 30;
/// Rapier takes 60 steps in a second.
const STEPS_PER_FRAME: u32 = 60 / FRAMES_PER_SECOND;

/// The bodies start in a loose column: the lowest at this height, and each next one a step higher.
const LOWEST_START: f32 = 1.6;
const START_STEP: f32 = 1.7;
/// How far a body may start from the column's axis.
const START_SCATTER: Vector = Vector::new(1.3, 0.0, 0.8);
/// The most that a body starts turned about each axis, in radians, and spinning, in radians a second.
const START_TURN: f32 = 3.0;
const START_SPIN: f32 = 2.5;

/// One model, and the rigid bodies that are copies of it.
struct TumblingModel {
    id: ModelId,
    /// The factor that brings the model to a radius of 1.
    scale: f64,
    bodies: Vec<RigidBodyHandle>,
}

impl TumblingModel {
    fn placements(&self, world: &PhysicsWorld) -> Vec<Placement> {
        let placement_of = |handle: &RigidBodyHandle| {
            let body = &world.bodies[*handle];
            Placement {
                position: body.translation().to_array().map(f64::from),
                rotation: body.rotation().to_array().map(f64::from),
                scale: self.scale,
            }
        };
        self.bodies.iter().map(placement_of).collect()
    }
}

/// Adds a body with the convex hull of `outline`. Its `number` decides how it starts.
fn drop_body(world: &mut PhysicsWorld, outline: &[Vector], number: u32) -> Result<RigidBodyHandle> {
    // Each component is from -1 to 1, and takes one of three random streams.
    let random_vector =
        |first_stream: u32| Vector::from_array([0, 1, 2].map(|axis| 2.0 * random(number, first_stream + axis) - 1.0));
    let position = random_vector(0) * START_SCATTER + Vector::Y * (LOWEST_START + START_STEP * number as f32);
    let body = RigidBodyBuilder::dynamic()
        .translation(position)
        .rotation(START_TURN * random_vector(3))
        .angvel(START_SPIN * random_vector(6))
        .angular_damping(0.6);
    let hull = ColliderBuilder::convex_hull(outline).context("a flat model cannot tumble")?;
    let (handle, _) = world.insert(body, hull.restitution(0.3).friction(0.9));
    Ok(handle)
}

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [folder, frame_count, _, ..] = &arguments[..] else { bail!("usage: tumble FOLDER FRAMES MODEL.impasto...") };
    let frame_count: u32 = frame_count.parse()?;
    let asset_paths = &arguments[2..];
    std::fs::create_dir_all(folder)?;

    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    let adapter = pollster::block_on(instance.request_adapter(&Default::default()))?;
    let (device, queue) = pollster::block_on(adapter.request_device(&Default::default()))?;
    let mut painter = Painter::new(&device, &queue, wgpu::TextureFormat::Rgba8Unorm, &Look::default())?;

    let mut world = PhysicsWorld::new();
    // The floor is a slab whose top is at a height of 0.
    world.insert(RigidBodyBuilder::fixed().translation(-Vector::Y), ColliderBuilder::cuboid(50.0, 1.0, 50.0));

    let mut models = Vec::new();
    for (index, path) in asset_paths.iter().enumerate() {
        let model = Model::from(Asset::open(File::open(path).context(path.clone())?)?);
        let (_, radius) = Stage::from(model.manifest()).ball();
        let scale = radius.recip();
        // An asset holds its outermost points, which make a good collider.
        let outline: Vec<_> =
            model.manifest().staging.outline.iter().map(|&point| Vector::from(point) * scale as f32).collect();
        // The bodies are dealt out to the models in turn.
        let mut bodies = Vec::new();
        for number in (index as u32..BODY_COUNT).step_by(asset_paths.len()) {
            bodies.push(drop_body(&mut world, &outline, number)?);
        }
        let style = Style::from_toml(built_in(STYLES[index % STYLES.len()])?)?;
        let id = painter.add(model, &Look::from(style))?;
        models.push(TumblingModel { id, scale, bodies });
    }

    // The camera frames the space where the bodies will land, and not where they start.
    let stage = Stage::between([-3.0, 0.0, -1.8], [3.0, 3.2, 1.8]);
    let aspect = f64::from(WIDTH) / f64::from(HEIGHT);
    let mut shot = Shot::new(Camera::framing(&stage, aspect, None, None, 0.0));
    painter.set_stage(stage);

    for frame in 0..frame_count {
        for model in &models {
            painter.place(model.id, &model.placements(&world));
        }
        shot.time = Duration::from_secs(frame.into()) / FRAMES_PER_SECOND;
        let pixels = painter.picture(&shot, [WIDTH, HEIGHT], 1, |_| {})?.context("the GPU was lost")?;
        image::save_buffer(format!("{folder}/{frame:04}.png"), &pixels, WIDTH, HEIGHT, image::ColorType::Rgba8)?;
        for _ in 0..STEPS_PER_FRAME {
            world.step();
        }
    }
    Ok(())
}
