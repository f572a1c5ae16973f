//! The marks of tools other than the bristle brush. Their second colour is a darker one.
//!
//! Throughout, `along` runs from 0 at the head to 1 at the tail, and `across` from −1 to 1. The weights were chosen by
//! eye.

use std::f32::consts::TAU;

use impasto_formats::hash::{derive, noise, random};
use impasto_formats::style::Mark;

use super::mark::MarkTexel;
use super::noise::smoothstep;

/// Takes a seed, `along` and `across`.
type Stamp = fn(u32, f32, f32) -> MarkTexel;

/// The share of the texture's length and width that a blob takes.
const BLOB_SIZE: [f32; 2] = [0.9, 0.84];

/// `None` if the mark is no stamp.
pub fn stamp_for(mark: Mark) -> Option<Stamp> {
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

/// Noise from −1 to 1. Each `stream` is independent of the others.
fn signed_noise(seed: u32, stream: u32, x: f32, y: f32) -> f32 {
    // The noise is defined only for positive coordinates.
    const OFFSET: f32 = 40.0;
    2.0 * noise(derive(seed, stream), x + OFFSET, y + OFFSET) - 1.0
}

/// The distance from the centre of a rough superellipse, which is 1 at its outline. A higher `power` is squarer.
fn blob_radius(seed: u32, along: f32, across: f32, power: f32, roughness: f32) -> f32 {
    let x = (2.0 * along - 1.0) / BLOB_SIZE[0];
    let y = across / BLOB_SIZE[1];
    let broad_bumps = signed_noise(seed, 0, 1.6 * x, 1.3 * y);
    let fine_bumps = signed_noise(seed, 1, 5.0 * x, 4.0 * y);
    let outline = 1.0 - roughness * (1.0 + 0.75 * broad_bumps + 0.25 * fine_bumps);
    (x.abs().powf(power) + y.abs().powf(power)).powf(power.recip()) / outline
}

/// An even, squarish coat with a frayed tail.
fn flat(seed: u32, along: f32, across: f32) -> MarkTexel {
    let hairs = signed_noise(seed, 2, 7.0 * across, 1.5 * along);
    let fraying = 0.22 * smoothstep(0.7, 1.0, along) * (1.0 + hairs);
    let radius = blob_radius(seed, along, across, 4.0, 0.06) + fraying;
    MarkTexel {
        coverage: smoothstep(1.03, 0.97, radius),
        height: 0.3 + 0.06 * hairs + 0.1 * smoothstep(0.7, 1.0, radius),
        streak: 0.05 + 0.05 * hairs,
        density: 1.0,
    }
}

/// A rounded touch of paint, thickest at its head.
fn dab(seed: u32, along: f32, across: f32) -> MarkTexel {
    let squareness = 2.2 + 1.6 * random(seed, 0);
    let radius = blob_radius(seed, along, across, squareness, 0.08);
    let hairs = signed_noise(seed, 2, 4.0 * across, along);
    MarkTexel {
        coverage: smoothstep(1.04, 0.96, radius),
        height: smoothstep(1.05, 0.65, radius) * (0.75 - 0.4 * along + 0.1 * hairs),
        streak: 0.05 + 0.05 * hairs,
        density: 1.0,
    }
}

/// A pool of watercolour that dries with a hard rim at its head, while its tail bleeds away.
fn wash(seed: u32, along: f32, across: f32) -> MarkTexel {
    let radius = blob_radius(seed, along, across, 2.3, 0.2);
    let bleeding = smoothstep(0.35, 0.8, along + 0.25 * signed_noise(seed, 3, 3.0 * along, 1.5 * across));
    let rim = smoothstep(0.8, 1.0, radius).powi(2) * (1.0 - bleeding);
    let pigment = 0.6 + 0.14 * signed_noise(seed, 4, 6.0 * along, 3.0 * across);
    let body = pigment * (1.0 - bleeding * smoothstep(0.25, 1.0, radius));
    MarkTexel { coverage: smoothstep(1.02, 0.98, radius), height: 0.0, streak: 0.6 * rim, density: body + 0.35 * rim }
}

/// A pointed brush: the tip lands, the belly presses, and the hairs part as the brush lifts.
fn ink(seed: u32, along: f32, across: f32) -> MarkTexel {
    let progress = ((along - 0.04) / 0.92).clamp(0.0, 1.0);
    let landing = smoothstep(-0.05, 0.22, progress).sqrt();
    let lifting = 1.0 - progress.powf(1.6 + random(seed, 0));
    let tremor = 0.86 + 0.14 * signed_noise(seed, 0, 5.0 * along, 0.0);
    let pressure = landing * lifting * tremor;

    let wander = 0.12 * signed_noise(seed, 1, 2.5 * along, 0.0);
    // From −1 to 1 across the mark itself.
    let side = (across - wander) / (0.8 * pressure + 1e-3);
    let hairs =
        0.6 * signed_noise(seed, 2, 2.5 * side, 1.5 * along) + 0.4 * signed_noise(seed, 3, 6.0 * side, 5.0 * along);
    let drying_rate = 1.3 + 0.6 * random(seed, 1);
    let has_ink = smoothstep(-0.15, 0.15, hairs + 1.3 - drying_rate * progress);
    MarkTexel {
        coverage: smoothstep(1.08, 0.92, side.abs()) * has_ink * smoothstep(0.02, 0.05, along),
        height: 0.0,
        streak: 0.0,
        density: 1.0 - 0.25 * progress + 0.08 * hairs,
    }
}

/// A tuft of strands that fan out and taper, dark at their roots.
fn hair(seed: u32, along: f32, across: f32) -> MarkTexel {
    const STRANDS: u32 = 4;
    let coverage_of = |strand: u32| {
        let chance = |stream| random(derive(seed, strand), stream);
        let length = 0.65 + 0.33 * chance(0);
        let progress = along / length;
        let fanning = (strand as f32 / 2.0 - 1.0) * (0.3 + 0.35 * progress * chance(1));
        let bending = 0.35 * (chance(2) - 0.5) * progress * progress;
        let half_width = 0.13 * (1.0 - progress * progress);
        smoothstep(0.03, -0.03, (across - (fanning + bending)).abs() - half_width + 0.02)
    };
    let coverage = (0..STRANDS).map(coverage_of).fold(0.0, f32::max);
    MarkTexel {
        coverage,
        height: 0.5 * coverage * along,
        streak: smoothstep(0.8, 0.0, along),
        density: smoothstep(0.0, 0.25, along),
    }
}

/// A spiral that tightens as it advances, drawn as a chain of discs.
fn curl(seed: u32, along: f32, across: f32) -> MarkTexel {
    const DISCS: u32 = 56;
    /// The mark's length over its width, at which the line is evenly thick.
    const ASPECT: f32 = 1.5;
    let turns = 1.5 + random(seed, 0);
    let handedness = if seed.is_multiple_of(2) { 1.0 } else { -1.0 };
    let distance_in_radii = |disc: u32| {
        let progress = disc as f32 / DISCS as f32;
        let (sin, cos) = (TAU * turns * progress).sin_cos();
        let spiral_radius = 0.68 - 0.25 * progress;
        let x = 0.3 + 0.45 * progress - 0.5 * spiral_radius * cos / ASPECT;
        let y = handedness * spiral_radius * sin;
        let disc_radius = 0.2 - 0.09 * progress;
        (2.0 * ASPECT * (along - x)).hypot(across - y) / disc_radius
    };
    let nearest = (0..=DISCS).map(distance_in_radii).fold(f32::MAX, f32::min);
    MarkTexel {
        coverage: smoothstep(1.15, 0.85, nearest),
        height: 0.7 * smoothstep(1.2, 0.2, nearest),
        streak: 0.75 * smoothstep(0.35, 1.0, nearest) + 0.25 * (1.0 - along),
        density: 1.0,
    }
}
