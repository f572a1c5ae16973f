//! The painting that the demo learns from: a moon in a turning sky, over dark hills.

use image::{Rgba, RgbaImage};
use impasto_formats::color::{oklab_from_srgb, srgb_from_oklab};
use impasto_formats::hash::{noise, random};
use nalgebra::{Vector2, Vector3};

type V2 = Vector2<f32>;

const SIZE: [u32; 2] = [1280, 960];
const STROKES: u32 = 24_000;
/// The paints, darkest first.
const PAINTS: [[u8; 3]; 8] = [
    [0x12, 0x1c, 0x30],
    [0x1c, 0x30, 0x6e],
    [0x2a, 0x54, 0xa4],
    [0x40, 0x86, 0xb4],
    [0x7c, 0xb4, 0xb0],
    [0xe0, 0xb8, 0x58],
    [0xf4, 0xd8, 0x6c],
    [0xfa, 0xf0, 0xc4],
];
const MOON: V2 = V2::new(880.0, 330.0);

/// From 0 to 1, and the way that strokes run there.
fn light_and_direction(place: V2) -> (f32, V2) {
    let ridge = |x: f32| 760.0 + 60.0 * (x / 210.0).sin() - 0.07 * x;
    if place.y > ridge(place.x) {
        return (
            0.04 + 0.1 * noise(1, place.x / 300.0, place.y / 120.0),
            V2::new(1.0, ridge(place.x + 1.0) - ridge(place.x)),
        );
    }
    let from_moon = place - MOON;
    let glow = (-(from_moon.norm() / 430.0).powi(2)).exp();
    let wind = V2::new(1.0, 0.55 * (place.x / 170.0 + place.y / 260.0).sin());
    let around = V2::new(-from_moon.y, from_moon.x) / (from_moon.norm() + 1.0);
    (
        0.17 + 0.76 * glow + 0.12 * noise(2, place.x / 330.0, place.y / 150.0),
        wind * (1.0 - glow).powi(2) + around * (3.0 * glow),
    )
}

/// The paint for a light from 0 to 1, in Oklab.
fn mixed(light: f32) -> Vector3<f32> {
    let along = light.clamp(0.0, 0.999) * (PAINTS.len() - 1) as f32;
    let [from, to] = [0, 1].map(|step| Vector3::from(oklab_from_srgb(PAINTS[along as usize + step])));
    from.lerp(&to, along.fract())
}

fn opaque(paint: Vector3<f32>) -> Rgba<u8> {
    let [red, green, blue] = srgb_from_oklab(paint.into());
    Rgba([red, green, blue, 255])
}

pub fn painting() -> RgbaImage {
    let mut canvas =
        RgbaImage::from_fn(SIZE[0], SIZE[1], |x, y| opaque(mixed(light_and_direction(V2::new(x as f32, y as f32)).0)));
    for stroke in 0..STROKES {
        let chance = |stream| random(stroke, stream) - 0.5;
        let mut place = V2::new((chance(0) * 1.06 + 0.5) * SIZE[0] as f32, (chance(1) * 1.06 + 0.5) * SIZE[1] as f32);
        // Most strokes are of the right paint, and a few of one well off it.
        let light = light_and_direction(place).0 + 0.13 * chance(2) + 1.7 * chance(3).powi(3);
        let paint = mixed(light) + Vector3::new(0.03 * chance(4), 0.025 * chance(5), 0.02 * chance(6));
        let (steps, half_width) = ((100.0 + 70.0 * chance(7)) as u32, 5.2 + 2.6 * chance(8));
        let mut heading = light_and_direction(place).1.normalize();
        for step in 0..steps {
            let (done, wanted) = (step as f32 / steps as f32, light_and_direction(place).1.normalize());
            heading = heading.lerp(&(wanted * wanted.dot(&heading).signum()), 0.05).normalize();
            place += heading * 0.5;
            let reach = half_width * (8.0 * done).min(1.0).sqrt() * (1.0 - 0.5 * done * done);
            for across in (-2.0 * reach) as i32..=(2.0 * reach) as i32 {
                let (side, at) =
                    (0.5 * across as f32 / half_width, place + V2::new(-heading.y, heading.x) * (0.5 * across as f32));
                let bristle = noise(stroke, 3.5 * side + 9.0, 1.5 * done);
                // The bristles run dry one by one, and one side of the stroke catches the light.
                if let Some(pixel) =
                    canvas.get_pixel_mut_checked(at.x as u32, at.y as u32).filter(|_| done < 0.65 + 0.5 * bristle)
                {
                    *pixel = opaque(paint + Vector3::x() * (0.07 * (bristle - 0.5) - 0.045 * side.powi(3)));
                }
            }
        }
    }
    canvas
}
