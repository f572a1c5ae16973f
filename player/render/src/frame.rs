//! Resolves a stage and a shot into the geometry that the shaders are told.

use impasto_formats::color::linear_from_srgb;
use impasto_formats::scene::Lamp;
use impasto_formats::style::{Source, Style, Support};
use nalgebra::{Matrix3, Matrix4, Vector2, Vector3};

use crate::camera::direction;
use crate::gpu::Gpu;
use crate::gpu_data::{self, Frame, Look};
use crate::{Background, Shot, Stage, View};

/// How far the surface buffers reach past each edge of the picture: half the longest stroke.
pub const GUARD_BAND: f64 = 0.045;
/// The most that surface splats are apart, in picture heights: a little over the finest stroke.
pub const SURFACE_SPACING: f64 = 0.004;
/// A stroke's wall widens with the root of the rows over this: in proportion, a large print would look blurred.
const RELIEF_ROWS: u32 = 600;

/// The camera's geometry, in `f64` and the world.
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

    pub fn matrix(&self) -> Matrix4<f64> {
        self.view_from_world.to_homogeneous() * Matrix4::new_translation(&-self.eye)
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

/// Rows of the surface buffers within the picture. The strokes depend on these buffers alone, so a
/// picture is the same painting at every size.
pub const SURFACE_ROWS: f64 = 720.0;

/// The size of a buffer with so many `rows` within a picture of `size`, and `guard` picture heights around that.
pub fn buffer_size(gpu: &Gpu, size: [u32; 2], rows: f64, guard: f64) -> [u32; 2] {
    let side_max = f64::from(gpu.device.limits().max_texture_dimension_2d);
    size.map(|side| ((f64::from(side) / f64::from(size[1]) + 2.0 * guard) * rows).clamp(1.0, side_max).round() as u32)
}

/// The finest spacing that any cut asks for, in picture heights.
pub fn finest_cut(look: &Look) -> f64 {
    // Without transitions, a spacing is rounded to a level's.
    let rounding = if look.transition == 0 { std::f64::consts::FRAC_1_SQRT_2 } else { 1.0 };
    let on_subject = look.layers[..look.layer_count as usize]
        .iter()
        .filter(|layer| (layer.support, layer.source) == (Support::Subject as u32, Source::Seeds as u32));
    on_subject.map(|layer| f64::from(layer.spacing) * rounding).fold(SURFACE_SPACING, f64::min)
}

/// The light on a pixel depends on the paint this many pixels around it.
pub fn relief_reach(rows: u32) -> u32 {
    (rows / RELIEF_ROWS).isqrt().max(1)
}

/// The part of a picture of `whole` pixels that a target of `size` holds, from `corner` on.
pub fn tile(whole: [f64; 2], corner: [u32; 2], size: [u32; 2]) -> gpu_data::Tile {
    let (relief_reach, pixel) = (relief_reach(whole[1] as u32) as f32, whole[1].recip() as f32);
    let (whole, [corner, size]) = (Vector2::from(whole), [corner, size].map(|pair| Vector2::from(pair).cast::<f64>()));
    let offset = (whole - size - 2.0 * corner).component_div(&size).component_mul(&Vector2::new(1.0, -1.0));
    let [scale, offset, corner] = [whole.component_div(&size), offset, corner].map(|pair| pair.cast().into());
    gpu_data::Tile { scale, offset, corner, relief_reach, pixel }
}

/// What the backdrop is told. Each model then puts its own ball in place of the stage's.
pub fn of_stage(stage: &Stage, lamps: &[Lamp], style: &Style, shot: &Shot, lens: &Lens) -> Frame {
    let (centre, radius, floor) = (stage.centre - lens.eye, stage.radius, stage.floor - lens.eye.y);
    let turn = if style.light.fixed { 0.0 } else { shot.camera.yaw };
    let light = direction(turn + f64::from(style.light.azimuth), style.light.elevation.into());
    let has_ground = style.backdrop.ground && stage.stands;
    let lamp = |lamp: &Lamp| gpu_data::Lamp {
        position: (Vector3::from(lamp.position) - lens.eye).cast().into(),
        reach: lamp.reach.unwrap_or(2.0 * radius) as f32,
        light: linear_from_srgb(lamp.color.map_or([255; 3], |color| color.0))
            .map(|share| share * lamp.strength.unwrap_or(1.0) as f32),
        padding: 0.0,
    };
    let background = match (shot.background, shot.view) {
        (Background::None, _) => [0; 4],
        (Background::Flat(color), _) => [color.0[0], color.0[1], color.0[2], 255],
        (Background::Painted, _) => [38, 38, 42, 255],
    };
    Frame {
        view_from_world: columns(&lens.view_from_world),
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
        surface_spacing: SURFACE_SPACING as f32,
        shadow_scale: stage.shadow_detail.recip() as f32,
        lamp_count: lamps.len() as u32,
        lamps: std::array::from_fn(|number| lamps.get(number).map(lamp).unwrap_or_default()),
        ground: if has_ground {
            (-floor / (0.15 * radius.min(shot.camera.distance))).clamp(0.0, 1.0) as f32
        } else {
            0.0
        },
        view: View::ALL.iter().position(|(_, view)| *view == shot.view).unwrap_or(0) as u32,
        time: shot.time.as_secs_f32(),
        focus: shot.camera.distance as f32,
        ambience: [1.0; 3],
        ..Frame::default()
    }
}

/// A matrix as a shader holds it.
pub fn columns(matrix: &Matrix3<f64>) -> [[f32; 4]; 3] {
    std::array::from_fn(|column| matrix.column(column).push(0.0).cast().into())
}

/// A parallel projection of the stage's ball, with an empty border for lookups that fall outside.
fn shadow_from_world(towards: Vector3<f64>, centre: Vector3<f64>, radius: f64) -> Matrix4<f64> {
    // Axes that stay as fixed as they can keep shadows from crawling while the light turns.
    let right = Vector3::y().cross(&towards).try_normalize(1e-6).unwrap_or(Vector3::x());
    let axes = Matrix3::from_columns(&[right, towards.cross(&right), -towards / 2.0]).transpose() / (1.2 * radius);
    Matrix4::new_translation(&Vector3::new(0.0, 0.0, 0.5)) * axes.to_homogeneous() * Matrix4::new_translation(&-centre)
}
