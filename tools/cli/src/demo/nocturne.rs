//! The painting that the demo learns from: a moon in a swirling sky, over dark hills. Lengths are in pixels.

use image::{Rgba, RgbaImage};
use impasto_formats::color::{oklab_from_srgb, srgb_from_oklab};
use impasto_formats::hash::{noise, random};
use nalgebra::{Vector2, Vector3};

type Vec2 = Vector2<f32>;
type Oklab = Vector3<f32>;

const WIDTH: u32 = 1280;
const HEIGHT: u32 = 960;
const STROKE_COUNT: u32 = 24_000;
/// The palette in sRGB, darkest first.
const PALETTE: [[u8; 3]; 8] = [
    [0x12, 0x1c, 0x30],
    [0x1c, 0x30, 0x6e],
    [0x2a, 0x54, 0xa4],
    [0x40, 0x86, 0xb4],
    [0x7c, 0xb4, 0xb0],
    [0xe0, 0xb8, 0x58],
    [0xf4, 0xd8, 0x6c],
    [0xfa, 0xf0, 0xc4],
];
const MOON: Vec2 = Vec2::new(880.0, 330.0);
/// The distance from the moon at which its glow has fallen to 1/e.
const GLOW_RADIUS: f32 = 430.0;
/// Strokes start in an area this much larger than the canvas, so that its edges are covered too.
const OVERSCAN: f32 = 1.06;
/// The step along and across a stroke. Half a pixel leaves no gaps at any angle.
const STEP: f32 = 0.5;
/// The share by which each step turns a stroke towards the direction of the composition.
const STEERING: f32 = 0.05;

/// What the composition asks for at one position.
struct Design {
    /// From 0 to 1.
    brightness: f32,
    /// The way that strokes run. Its length is arbitrary.
    direction: Vec2,
}

/// The row of the hills' skyline in column `x`.
fn skyline(x: f32) -> f32 {
    760.0 + 60.0 * (x / 210.0).sin() - 0.07 * x
}

fn design_at(position: Vec2) -> Design {
    if position.y > skyline(position.x) { hills_at(position) } else { sky_at(position) }
}

/// The hills are dark, and their strokes follow the skyline.
fn hills_at(position: Vec2) -> Design {
    Design {
        brightness: 0.04 + 0.1 * noise(1, position.x / 300.0, position.y / 120.0),
        direction: Vec2::new(1.0, skyline(position.x + 1.0) - skyline(position.x)),
    }
}

/// The sky's strokes circle the moon within its glow, and follow a wavy wind beyond.
fn sky_at(position: Vec2) -> Design {
    let from_moon = position - MOON;
    let glow = (-(from_moon.norm() / GLOW_RADIUS).powi(2)).exp();
    let wind = Vec2::new(1.0, 0.55 * (position.x / 170.0 + position.y / 260.0).sin());
    let around_moon = Vec2::new(-from_moon.y, from_moon.x) / (from_moon.norm() + 1.0);
    Design {
        brightness: 0.17 + 0.76 * glow + 0.12 * noise(2, position.x / 330.0, position.y / 150.0),
        direction: wind * (1.0 - glow).powi(2) + around_moon * (3.0 * glow),
    }
}

/// Mixes the two colours of the palette that are nearest to a `brightness` from 0 to 1.
fn palette_color(brightness: f32) -> Oklab {
    let along_palette = brightness.clamp(0.0, 0.999) * (PALETTE.len() - 1) as f32;
    let darker = Oklab::from(oklab_from_srgb(PALETTE[along_palette as usize]));
    let lighter = Oklab::from(oklab_from_srgb(PALETTE[along_palette as usize + 1]));
    darker.lerp(&lighter, along_palette.fract())
}

fn opaque_pixel(color: Oklab) -> Rgba<u8> {
    let [red, green, blue] = srgb_from_oklab(color.into());
    Rgba([red, green, blue, 255])
}

/// One brush stroke, all of whose variation comes from its `seed`.
struct Stroke {
    seed: u32,
    start: Vec2,
    color: Oklab,
    steps: u32,
    half_width: f32,
}

impl Stroke {
    fn new(seed: u32) -> Self {
        // From -0.5 to 0.5.
        let jitter = |stream| random(seed, stream) - 0.5;
        let x = (jitter(0) * OVERSCAN + 0.5) * WIDTH as f32;
        let y = (jitter(1) * OVERSCAN + 0.5) * HEIGHT as f32;
        let start = Vec2::new(x, y);
        // The cube leaves most strokes near the right brightness, and puts a few well off it.
        let brightness = design_at(start).brightness + 0.13 * jitter(2) + 1.7 * jitter(3).powi(3);
        let tint = Oklab::new(0.03 * jitter(4), 0.025 * jitter(5), 0.02 * jitter(6));
        Self {
            seed,
            start,
            color: palette_color(brightness) + tint,
            steps: (100.0 + 70.0 * jitter(7)) as u32,
            half_width: 5.2 + 2.6 * jitter(8),
        }
    }

    fn draw(&self, canvas: &mut RgbaImage) {
        let mut position = self.start;
        let mut heading = design_at(position).direction.normalize();
        for step in 0..self.steps {
            let direction = design_at(position).direction.normalize();
            let forwards = direction * direction.dot(&heading).signum();
            heading = heading.lerp(&forwards, STEERING).normalize();
            position += heading * STEP;
            self.draw_cross_section(canvas, position, heading, step as f32 / self.steps as f32);
        }
    }

    /// Draws the line of bristles at `center`. `along` runs from 0 at the stroke's start to 1 at its end.
    fn draw_cross_section(&self, canvas: &mut RgbaImage, center: Vec2, heading: Vec2, along: f32) {
        let rounded_start = (8.0 * along).min(1.0).sqrt();
        let taper = 1.0 - 0.5 * along * along;
        let steps_to_edge = (self.half_width * rounded_start * taper / STEP) as i32;
        let sideways = Vec2::new(-heading.y, heading.x);
        for step in -steps_to_edge..=steps_to_edge {
            let offset = STEP * step as f32;
            let across = offset / self.half_width;
            let bristle = noise(self.seed, 3.5 * across + 9.0, 1.5 * along);
            // The bristles run dry one by one.
            let has_paint = along < 0.65 + 0.5 * bristle;
            let position = center + sideways * offset;
            if has_paint && let Some(pixel) = canvas.get_pixel_mut_checked(position.x as u32, position.y as u32) {
                // Bristles leave streaks, and one side of the stroke catches the light.
                let lightening = 0.07 * (bristle - 0.5) - 0.045 * across.powi(3);
                *pixel = opaque_pixel(self.color + Oklab::x() * lightening);
            }
        }
    }
}

/// Paints the picture: a smooth underpainting, and strokes over it.
pub fn painting() -> RgbaImage {
    let mut canvas = RgbaImage::from_fn(WIDTH, HEIGHT, |x, y| {
        let design = design_at(Vec2::new(x as f32, y as f32));
        opaque_pixel(palette_color(design.brightness))
    });
    for seed in 0..STROKE_COUNT {
        Stroke::new(seed).draw(&mut canvas);
    }
    canvas
}
