//! Painted models fall and tumble under rapier's physics, as in Hanson and Todd, "Object-Space Painterly Rendering
//! for WebGL". Each keeps its strokes as it rolls.
//!
//! `tumble FOLDER FRAMES MODEL.impasto...` writes numbered pictures, at 30 a second.

use std::fs::File;
use std::time::Duration;

use anyhow::{Context, Result, bail};
use impasto_formats::asset::Asset;
use impasto_formats::hash::random;
use impasto_formats::style::{Style, built_in};
use impasto_render::{Camera, Look, Model, ModelId, Painter, Placement, Shot, Stage};
use rapier3d::prelude::*;

const SIZE: [u32; 2] = [800, 600];
const BODIES: u32 = 9;
/// The models take these in turn.
const STYLES: [&str; 3] = ["oil", "impressionist", "cartoon"];
/// Rapier takes 60 steps in a second.
const STEPS_PER_FRAME: u32 = 2;

/// The copies of one model.
struct Kind {
    model: ModelId,
    /// Brings it to a radius of 1.
    scale: f64,
    bodies: Vec<RigidBodyHandle>,
}

fn drop_body(world: &mut PhysicsWorld, hull: &[Vector], number: u32) -> Result<RigidBodyHandle> {
    let chance = |first: u32| Vector::from_array([0, 1, 2].map(|axis| 2.0 * random(number, first + axis) - 1.0));
    let place = chance(0) * Vector::new(1.3, 0.0, 0.8) + Vector::Y * (1.6 + 1.7 * number as f32);
    let body = RigidBodyBuilder::dynamic().translation(place).rotation(3.0 * chance(3)).angvel(2.5 * chance(6));
    let collider =
        ColliderBuilder::convex_hull(hull).context("a flat model cannot tumble")?.restitution(0.3).friction(0.9);
    Ok(world.insert(body.angular_damping(0.6), collider).0)
}

fn main() -> Result<()> {
    let arguments: Vec<String> = std::env::args().skip(1).collect();
    let [folder, frames, _, ..] = &arguments[..] else { bail!("usage: tumble FOLDER FRAMES MODEL.impasto...") };
    let (frames, assets): (u32, _) = (frames.parse()?, &arguments[2..]);
    std::fs::create_dir_all(folder)?;

    let instance = wgpu::Instance::new(wgpu::InstanceDescriptor::new_without_display_handle_from_env());
    let adapter = pollster::block_on(instance.request_adapter(&Default::default()))?;
    let (device, queue) = pollster::block_on(adapter.request_device(&Default::default()))?;
    let mut painter = Painter::new(&device, &queue, wgpu::TextureFormat::Rgba8Unorm, &Look::default())?;

    let (mut world, mut kinds) = (PhysicsWorld::new(), Vec::new());
    world.insert(RigidBodyBuilder::fixed().translation(-Vector::Y), ColliderBuilder::cuboid(50.0, 1.0, 50.0));
    for ((first, file), style) in (0..).zip(assets).zip(STYLES.iter().cycle()) {
        let model = Model::from(Asset::open(File::open(file).context(file.clone())?)?);
        let scale = Stage::from(model.manifest()).ball().1.recip();
        // An asset holds its outermost points, which make a good collider.
        let hull: Vec<_> =
            model.manifest().staging.outline.iter().map(|&point| Vector::from(point) * scale as f32).collect();
        let bodies = (first..BODIES).step_by(assets.len()).map(|number| drop_body(&mut world, &hull, number));
        let look = Look::from(Style::from_toml(built_in(style)?)?);
        kinds.push(Kind { scale, bodies: bodies.collect::<Result<_>>()?, model: painter.add(model, &look)? });
    }
    // The stage is where they will land, and not where they start.
    let stage = Stage::between([-3.0, 0.0, -1.8], [3.0, 3.2, 1.8]);
    let mut shot = Shot::new(Camera::framing(&stage, f64::from(SIZE[0]) / f64::from(SIZE[1]), None, None, 0.0));
    painter.set_stage(stage);

    for frame in 0..frames {
        for Kind { model, scale, bodies } in &kinds {
            let placement = |handle: &RigidBodyHandle| Placement {
                position: world.bodies[*handle].translation().to_array().map(f64::from),
                rotation: world.bodies[*handle].rotation().to_array().map(f64::from),
                scale: *scale,
            };
            painter.place(*model, &bodies.iter().map(placement).collect::<Vec<_>>());
        }
        shot.time = Duration::from_secs(frame.into()) / 30;
        let pixels = painter.picture(&shot, SIZE, 1, |_| {})?.context("the GPU was lost")?;
        image::save_buffer(format!("{folder}/{frame:04}.png"), &pixels, SIZE[0], SIZE[1], image::ColorType::Rgba8)?;
        (0..STEPS_PER_FRAME).for_each(|_| world.step());
    }
    Ok(())
}
