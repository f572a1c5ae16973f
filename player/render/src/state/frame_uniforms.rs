//! Resolves a stage and a shot into the uniforms that all drawables share.
//!
//! Positions are made relative to the camera while they are still `f64`, so that the GPU's `f32` is precise enough.

use impasto_formats::color::linear_from_srgb;
use impasto_formats::scene::Lamp;
use impasto_formats::style::Style;
use impasto_shaders::constants::*;
use nalgebra::{Matrix3, Matrix4, Vector3};

use crate::camera::direction;
use crate::frustum::{Frustum, GUARD_BAND};
use crate::gpu::data;
use crate::shot::{Background, Shot, View};
use crate::stage::Stage;
use crate::streaming::SPLAT_SPACING;

/// The dark grey behind the views that are not paintings, in sRGB.
const NEUTRAL_BACKGROUND: [u8; 4] = [38, 38, 42, 255];
/// The ground fades out as the camera sinks through this height above it, as a share of the stage's radius.
const GROUND_FADE_HEIGHT: f64 = 0.15;
/// A lamp with no `reach` of its own lights this many radii of the stage.
const LAMP_REACH: f64 = 2.0;
/// The shadow maps span this many radii of the stage, which leaves an empty border for lookups that fall outside.
const SHADOW_MAP_RADIUS: f64 = 1.2;

pub fn camera(shot: &Shot, frustum: &Frustum) -> data::Camera {
    data::Camera {
        view_from_world: data::padded_columns(&frustum.view_from_world),
        extent: frustum.guard_extent.add_scalar(-GUARD_BAND).cast().into(),
        guard_extent: frustum.guard_extent.cast().into(),
        focal: frustum.focal as f32,
        near: frustum.near as f32,
        focus_distance: shot.camera.distance as f32,
        splat_spacing: SPLAT_SPACING as f32,
    }
}

pub fn shot(shot: &Shot) -> data::Shot {
    let background = match shot.background {
        Background::None => [0; 4],
        Background::Flat(color) => [color.0[0], color.0[1], color.0[2], 255],
        Background::Painted => NEUTRAL_BACKGROUND,
    };
    let view = match shot.view {
        View::Painting => VIEW_PAINTING,
        View::Normals => VIEW_NORMALS,
        View::Curvature => VIEW_CURVATURE,
        View::Direction => VIEW_DIRECTION,
        View::J => VIEW_J,
        View::Regions => VIEW_REGIONS,
        View::Levels => VIEW_LEVELS,
        View::Importance => VIEW_IMPORTANCE,
    };
    data::Shot {
        background: background.map(|channel| f32::from(channel) / 255.0),
        seconds: shot.time.as_secs_f32(),
        view,
        padding: [0; 2],
    }
}

/// `style` is the background's, which decides the light's direction and whether there is a ground.
pub fn lighting(stage: &Stage, lamps: &[Lamp], style: &Style, shot: &Shot, frustum: &Frustum) -> data::Lighting {
    // Unless it is fixed, the light turns with the camera, so that the side in view is always lit.
    let turn = if style.light.fixed { 0.0 } else { shot.camera.yaw };
    let towards_light = direction(turn + f64::from(style.light.azimuth), style.light.elevation.into());
    let stage_centre = stage.centre - frustum.eye;
    let shadow_projection = |towards| shadow_from_world(towards, stage_centre, stage.radius).cast().into();

    let floor_height = stage.floor - frustum.eye.y;
    let ground_visibility = if style.backdrop.ground && stage.stands {
        let fade_height = GROUND_FADE_HEIGHT * stage.radius.min(shot.camera.distance);
        (-floor_height / fade_height).clamp(0.0, 1.0)
    } else {
        0.0
    };
    let lamp_at = |index: usize| lamps.get(index).map(|lamp| resolve_lamp(lamp, stage, frustum)).unwrap_or_default();
    data::Lighting {
        shadow_from_world: [towards_light, -Vector3::y()].map(shadow_projection),
        direction: towards_light.cast().into(),
        floor_height: floor_height as f32,
        footage_tint: [1.0; 3],
        ground_visibility: ground_visibility as f32,
        shadow_scale: stage.shadow_detail.recip() as f32,
        lamp_count: lamps.len() as u32,
        padding: [0; 2],
        lamps: std::array::from_fn(lamp_at),
    }
}

fn resolve_lamp(lamp: &Lamp, stage: &Stage, frustum: &Frustum) -> data::Lamp {
    let color = linear_from_srgb(lamp.color.map_or([255; 3], |color| color.0));
    let strength = lamp.strength.unwrap_or(1.0) as f32;
    data::Lamp {
        position: (Vector3::from(lamp.position) - frustum.eye).cast().into(),
        reach: lamp.reach.unwrap_or(LAMP_REACH * stage.radius) as f32,
        color: color.map(|channel| channel * strength),
        padding: 0.0,
    }
}

/// A parallel projection of a ball, seen from the direction `towards`. Depth runs from 0 to 1 away from the viewer.
fn shadow_from_world(towards: Vector3<f64>, centre: Vector3<f64>, radius: f64) -> Matrix4<f64> {
    // Axes that turn as little as they can keep shadows from crawling while the light turns.
    let right = Vector3::y().cross(&towards).try_normalize(1e-6).unwrap_or(Vector3::x());
    let up = towards.cross(&right);
    let axes = Matrix3::from_columns(&[right, up, -towards / 2.0]).transpose() / (SHADOW_MAP_RADIUS * radius);
    let to_middle_depth = Matrix4::new_translation(&Vector3::new(0.0, 0.0, 0.5));
    to_middle_depth * axes.to_homogeneous() * Matrix4::new_translation(&-centre)
}
