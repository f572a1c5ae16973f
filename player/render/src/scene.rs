//! Resolves a model, a style and a shot into what the shaders are told.

use impasto_formats::asset::Manifest;
use impasto_formats::color::{linear_from_srgb, oklab_from_srgb};
use impasto_formats::style::{Color, Mark, Style, Support};
use nalgebra::{Matrix3, Matrix4, Vector2, Vector3};

use crate::camera::{bounding_ball, direction};
use crate::gpu_data::{Frame, Hand, Layer, Look};
use crate::{Background, Shot, View};

/// How far the surface buffers reach past each edge of the picture: half the longest stroke.
pub const GUARD_BAND: f64 = 0.045;
/// The most that surface splats are apart, in picture heights: a little over the finest stroke.
pub const SURFACE_SPACING: f64 = 0.004;
/// About this many shadow casters span the model.
const CASTERS_ACROSS: f64 = 120.0;
/// The linear value that a dark model's brighter colours are lifted towards, and the most lift.
const EXPOSED: f32 = 0.52;
const EXPOSURE_MAX: f32 = 5.0;
/// A depth map is rougher than a scan, so its light is trusted less.
const RELIEF_RELIGHT: f32 = 0.6;
/// Edges have this share of their pull where the user has given the directions.
const GUIDED_EDGES: f32 = 0.1;
/// A model darker than this, in Oklab lightness, stands before the pale backdrop.
const DARK_MODEL: f32 = 0.64;

/// The camera's geometry, in `f64` and the model's space.
pub struct Lens {
    pub eye: Vector3<f64>,
    pub view_from_world: Matrix3<f64>,
    pub focal: f64,
    pub near: f64,
    /// Half the size of the surface buffers, in picture heights.
    pub reach: Vector2<f64>,
}

impl Lens {
    pub fn new(shot: &Shot, [width, height]: [u32; 2]) -> Self {
        let camera = &shot.camera;
        Self {
            eye: camera.eye(),
            view_from_world: camera.view_from_world(),
            focal: camera.focal(),
            near: camera.distance / 500.0,
            reach: Vector2::new(f64::from(width) / f64::from(height), 1.0).map(|side| side / 2.0 + GUARD_BAND),
        }
    }

    pub fn view(&self, point: Vector3<f64>) -> Vector3<f64> {
        self.view_from_world * (point - self.eye)
    }

    /// Whether any of a ball in view space can be seen.
    pub fn sees(&self, centre: &Vector3<f64>, radius: f64) -> bool {
        let outside = centre
            .xy()
            .zip_map(&(self.reach / self.focal), |side, slope| (side.abs() - slope * centre.z) / slope.hypot(1.0));
        outside.max().max(self.near - centre.z) < radius
    }

    /// The size in the world of one picture height, at a depth.
    pub fn world_per_picture(&self, depth: f64) -> f64 {
        depth.max(self.near) / self.focal
    }
}

/// The level whose spheres cast shadows.
pub fn shadow_level(manifest: &Manifest) -> u8 {
    let wanted = 2.0 * bounding_ball(manifest).1 / CASTERS_ACROSS;
    ((wanted / f64::from(manifest.spacing)).log2().round() as u8).min(manifest.root.level)
}

/// The finest spacing that any cut asks for, in picture heights.
pub fn finest_cut(look: &Look) -> f64 {
    // Without transitions, a spacing is rounded to a level's.
    let rounding = if look.transition == 0 { std::f64::consts::FRAC_1_SQRT_2 } else { 1.0 };
    let on_subject = look.layers[..look.layer_count as usize].iter().filter(|layer| layer.on_backdrop == 0);
    on_subject.map(|layer| f64::from(layer.spacing) * rounding).fold(SURFACE_SPACING, f64::min)
}

pub fn frame(manifest: &Manifest, style: &Style, shot: &Shot, lens: &Lens, size: [u32; 2]) -> Frame {
    let (centre, radius) = bounding_ball(manifest);
    let centre = centre - lens.eye;
    let light = direction(shot.camera.yaw + f64::from(style.light.azimuth), style.light.elevation.into());
    let floor = f64::from(manifest.staging.floor) - lens.eye.y;
    let has_ground = style.backdrop.ground && manifest.staging.stands;
    let background = match (shot.background, shot.view) {
        (Background::None, _) => [0; 4],
        (Background::Flat(color), _) => [color.0[0], color.0[1], color.0[2], 255],
        (Background::Painted, _) => [38, 38, 42, 255],
    };
    Frame {
        view_from_world: std::array::from_fn(|column| lens.view_from_world.column(column).push(0.0).cast().into()),
        shadow_from_world: [light, -Vector3::y()]
            .map(|towards| shadow_from_world(towards, centre, radius).cast().into()),
        extent: lens.reach.add_scalar(-GUARD_BAND).cast().into(),
        reach: lens.reach.cast().into(),
        model_centre: centre.cast().into(),
        model_radius: radius as f32,
        light: light.cast().into(),
        floor: floor as f32,
        background: background.map(|channel| f32::from(channel) / 255.0),
        focal: lens.focal as f32,
        near: lens.near as f32,
        pixel: 1.0 / size[1] as f32,
        surface_spacing: SURFACE_SPACING as f32,
        // Just over the level's own spacing, so that its spheres stay closed and their parents open.
        shadow_spacing: manifest.spacing_at(shadow_level(manifest)) * 1.01,
        finest_spacing: manifest.spacing,
        ground: if has_ground {
            (-floor / (0.15 * radius.min(shot.camera.distance))).clamp(0.0, 1.0) as f32
        } else {
            0.0
        },
        view: View::ALL.iter().position(|(_, view)| *view == shot.view).unwrap_or(0) as u32,
        time: shot.time.as_secs_f32(),
        focus: shot.camera.distance as f32,
        is_oriented: (!manifest.is_scan).into(),
        ..Frame::default()
    }
}

/// A parallel projection of the model's ball, with an empty border for lookups that fall outside.
fn shadow_from_world(towards: Vector3<f64>, centre: Vector3<f64>, radius: f64) -> Matrix4<f64> {
    // Axes that stay as fixed as they can keep shadows from crawling while the light turns.
    let right = Vector3::y().cross(&towards).try_normalize(1e-6).unwrap_or(Vector3::x());
    let axes = Matrix3::from_columns(&[right, towards.cross(&right), -towards / 2.0]).transpose() / (1.2 * radius);
    Matrix4::new_translation(&Vector3::new(0.0, 0.0, 0.5)) * axes.to_homogeneous() * Matrix4::new_translation(&-centre)
}

/// Around a scan of land, the ground is the land's own colour in shade, so that it is no rug on a table.
fn ground_color(manifest: &Manifest, ground: Color) -> [f32; 3] {
    let height =
        manifest.staging.outline.iter().map(|point| point[1]).fold(f32::MIN, f32::max) - manifest.staging.floor;
    let flatness = (2.0 - 6.0 * height / bounding_ball(manifest).1 as f32).clamp(0.0, 1.0);
    let share = if manifest.is_scan && manifest.has_color { 0.8 * flatness } else { 0.0 };
    let land = Vector3::from(oklab_from_srgb(manifest.staging.mean_color)).component_mul(&Vector3::new(0.72, 2.2, 1.0));
    Vector3::from(oklab_from_srgb(ground.0)).lerp(&land, share).into()
}

/// How much of the style's light a model takes. Scans and pictures come with their own.
fn relight(manifest: &Manifest, style: &Style) -> f32 {
    match manifest.picture {
        Some(picture) if picture.is_relief => RELIEF_RELIGHT * style.light.relight_scans,
        Some(_) => 0.0,
        None if manifest.is_scan && manifest.has_color => style.light.relight_scans,
        None => 1.0,
    }
}

pub fn look(manifest: &Manifest, style: &Style, hands: &[Hand]) -> Look {
    let (staging, light) = (&manifest.staging, &style.light);
    // Scans are often underexposed, and a dark model needs more light to show its form.
    let bright = staging.bright.clamp(0.01, 0.99).powf(2.2);
    // Only part of the way, so that a dark model is still a dark one.
    let lift = (EXPOSED * (1.0 - bright) / (bright * (1.0 - EXPOSED))).powf(0.75);
    let exposure = if manifest.has_color && manifest.picture.is_none() { lift.clamp(1.0, EXPOSURE_MAX) } else { 1.0 };
    let lightness =
        oklab_from_srgb(if manifest.has_color { staging.mean_color } else { style.subject.color.0 })[0].powi(3);
    let lightness = (lightness * exposure / (1.0 + (exposure - 1.0) * lightness)).cbrt();
    let palette = match staging.stands {
        false if !manifest.is_scan => &style.backdrop.night,
        _ if lightness < DARK_MODEL => &style.backdrop.pale,
        _ => &style.backdrop.deep,
    };
    let blank = linear_from_srgb(staging.mean_color)[1].max(0.01);
    let mut look = Look {
        key: linear_from_srgb(light.key.0),
        shadows: light.shadows,
        fill: linear_from_srgb(light.fill.0),
        contours: light.contours,
        bounce: linear_from_srgb(light.bounce.0),
        relight: relight(manifest, style),
        tint: if manifest.has_color { [1.0; 3] } else { linear_from_srgb(style.subject.color.0).map(|v| v / blank) },
        // Haze and averaging leave a scan greyer than its subject was.
        chroma: style.subject.chroma * if manifest.is_scan { 1.25 } else { 1.0 },
        sky: oklab_from_srgb(palette.sky.0),
        mottle: style.backdrop.mottle,
        glow: oklab_from_srgb(palette.glow.0),
        weave: style.canvas.weave,
        ground: ground_color(manifest, palette.ground),
        thread: style.canvas.thread / 100.0,
        relief: style.relief.depth,
        gloss: style.relief.gloss,
        exposure,
        transition: style.transition.into(),
        pam_luminance: style.pam.luminance,
        pam_chroma: style.pam.chroma,
        boost: style.pam.boost,
        looseness: style.pam.looseness,
        outline: style.pam.outline,
        is_picture: manifest.picture.is_some().into(),
        ..Look::default()
    };
    look.hands[..hands.len()].copy_from_slice(hands);
    let is_guided = manifest.picture.is_some_and(|picture| picture.is_guided);
    for (slot, layer) in look.layers.iter_mut().zip(&style.layers) {
        *slot = Layer {
            spacing: layer.spacing / 100.0,
            length: layer.length,
            width: layer.width,
            detail: layer.detail,
            tolerance: layer.tolerance,
            follow_edges: layer.follow_edges * if is_guided { GUIDED_EDGES } else { 1.0 },
            is_pam: (layer.mark == Mark::Pam).into(),
            scale: layer.scale,
            curvature: layer.curvature.to_radians(),
            thickness: layer.thickness,
            opacity: layer.opacity,
            vary_angle: layer.vary_angle.to_radians(),
            vary_size: layer.vary_size,
            vary_place: layer.vary_place / 100.0,
            vary_lightness: layer.vary_lightness,
            vary_hue: layer.vary_hue,
            on_backdrop: (layer.on == Support::Backdrop).into(),
            ..Layer::default()
        };
        look.layer_count += 1;
    }
    look
}
