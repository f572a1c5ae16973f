//! The marks of tools other than the bristle brush. Their second colour is a darker one.

use std::f32::consts::TAU;

use impasto_formats::hash::{derive, noise, random};
use impasto_formats::style::Mark;

use super::noise::smoothstep;
use crate::gpu::upload::Texel;

/// From a seed, a place from 0 at the head to 1, and one from −1 to 1 across.
type Stamp = fn(u32, f32, f32) -> Texel;

pub fn of(mark: Mark) -> Option<Stamp> {
    Some(match mark {
        Mark::Flat => flat,
        Mark::Dab => dab,
        Mark::Wash => wash,
        Mark::Ink => ink,
        Mark::Hair => hair,
        Mark::Curl => curl,
        _ => return None,
    })
}

/// From −1 to 1.
fn wave(seed: u32, stream: u32, x: f32, y: f32) -> f32 {
    2.0 * noise(derive(seed, stream), x + 40.0, y + 40.0) - 1.0
}

/// Under 1 inside a blob that is the squarer, the higher its `power`.
fn blob(seed: u32, along: f32, across: f32, power: f32, roughness: f32) -> f32 {
    let (x, y) = ((2.0 * along - 1.0) / 0.9, across / 0.84);
    let outline =
        1.0 - roughness * (1.0 + 0.75 * wave(seed, 0, 1.6 * x, 1.3 * y) + 0.25 * wave(seed, 1, 5.0 * x, 4.0 * y));
    (x.abs().powf(power) + y.abs().powf(power)).powf(power.recip()) / outline
}

fn flat(seed: u32, along: f32, across: f32) -> Texel {
    let hair = wave(seed, 2, 7.0 * across, 1.5 * along);
    let edge = blob(seed, along, across, 4.0, 0.06) + 0.22 * smoothstep(0.7, 1.0, along) * (1.0 + hair);
    [smoothstep(1.03, 0.97, edge), 0.3 + 0.06 * hair + 0.1 * smoothstep(0.7, 1.0, edge), 0.05 + 0.05 * hair, 1.0]
}

fn dab(seed: u32, along: f32, across: f32) -> Texel {
    let (edge, hair) =
        (blob(seed, along, across, 2.2 + 1.6 * random(seed, 0), 0.08), wave(seed, 2, 4.0 * across, along));
    let height = smoothstep(1.05, 0.65, edge) * (0.75 - 0.4 * along + 0.1 * hair);
    [smoothstep(1.04, 0.96, edge), height, 0.05 + 0.05 * hair, 1.0]
}

/// It dries with a hard rim at its head, and its tail bleeds away.
fn wash(seed: u32, along: f32, across: f32) -> Texel {
    let edge = blob(seed, along, across, 2.3, 0.2);
    let bleeding = smoothstep(0.35, 0.8, along + 0.25 * wave(seed, 3, 3.0 * along, 1.5 * across));
    let rim = smoothstep(0.8, 1.0, edge).powi(2) * (1.0 - bleeding);
    let body = (0.6 + 0.14 * wave(seed, 4, 6.0 * along, 3.0 * across)) * (1.0 - bleeding * smoothstep(0.25, 1.0, edge));
    [smoothstep(1.02, 0.98, edge), 0.0, 0.6 * rim, body + 0.35 * rim]
}

/// The tip lands, the belly presses, and the hairs part as it lifts.
fn ink(seed: u32, along: f32, across: f32) -> Texel {
    let done = ((along - 0.04) / 0.92).clamp(0.0, 1.0);
    let pressure = smoothstep(-0.05, 0.22, done).sqrt()
        * (1.0 - done.powf(1.6 + random(seed, 0)))
        * (0.86 + 0.14 * wave(seed, 0, 5.0 * along, 0.0));
    let side = (across - 0.12 * wave(seed, 1, 2.5 * along, 0.0)) / (0.8 * pressure + 1e-3);
    let hair = 0.6 * wave(seed, 2, 2.5 * side, 1.5 * along) + 0.4 * wave(seed, 3, 6.0 * side, 5.0 * along);
    let wet = smoothstep(-0.15, 0.15, hair + 1.3 - (1.3 + 0.6 * random(seed, 1)) * done);
    [
        smoothstep(1.08, 0.92, side.abs()) * wet * smoothstep(0.02, 0.05, along),
        0.0,
        0.0,
        1.0 - 0.25 * done + 0.08 * hair,
    ]
}

fn hair(seed: u32, along: f32, across: f32) -> Texel {
    let strand = |strand: u32| {
        let chance = |stream| random(derive(seed, strand), stream);
        let done = along / (0.65 + 0.33 * chance(0));
        let middle =
            (strand as f32 / 2.0 - 1.0) * (0.3 + 0.35 * done * chance(1)) + 0.35 * (chance(2) - 0.5) * done * done;
        smoothstep(0.03, -0.03, (across - middle).abs() - 0.13 * (1.0 - done * done) + 0.02)
    };
    let coverage = (0..5).map(strand).fold(0.0, f32::max);
    [coverage, 0.5 * coverage * along, smoothstep(0.8, 0.0, along), smoothstep(0.0, 0.25, along)]
}

fn curl(seed: u32, along: f32, across: f32) -> Texel {
    const STEPS: u32 = 56;
    /// The mark's length over its width, for which the line is evenly thick.
    const ASPECT: f32 = 1.5;
    let (turns, way) = (1.5 + random(seed, 0), if seed.is_multiple_of(2) { 1.0 } else { -1.0 });
    let gap = |step: u32| {
        let done = step as f32 / STEPS as f32;
        let ((sin, cos), radius) = ((TAU * turns * done).sin_cos(), 0.68 - 0.25 * done);
        let (x, y) = (0.3 + 0.45 * done - 0.5 * radius * cos / ASPECT, way * radius * sin);
        (2.0 * ASPECT * (along - x)).hypot(across - y) / (0.2 - 0.09 * done)
    };
    let nearest = (0..=STEPS).map(gap).fold(f32::MAX, f32::min);
    [
        smoothstep(1.15, 0.85, nearest),
        0.7 * smoothstep(1.2, 0.2, nearest),
        0.75 * smoothstep(0.35, 1.0, nearest) + 0.25 * (1.0 - along),
        1.0,
    ]
}
