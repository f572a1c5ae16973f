//! Which of a style's parts each sphere belongs to. Zone 0 is all the rest.

use impasto_formats::asset::{Asset, Node};
use impasto_formats::color::oklab_from_srgb;
use impasto_formats::style::{Color, Style};
use nalgebra::Vector3;

use crate::StyleMismatch;

/// In Oklab. A colour is named by eye, or by a word.
const COLOR_TOLERANCE: f32 = 0.17;
const NAMES_LISTED: usize = 24;

#[derive(Default)]
pub struct Zones {
    by_part: Vec<u8>,
    by_region: Vec<u8>,
}

impl Zones {
    /// A name is that of parts of the model. Failing that it is a colour: of a picture's region map, or else
    /// of the regions that the bake found.
    pub fn new(asset: &mut Asset, style: &Style) -> Result<Self, StyleMismatch> {
        let manifest = asset.manifest().clone();
        let has_map = manifest.picture.is_some() && !manifest.parts.is_empty();
        let mut zones = Self { by_part: vec![0; manifest.parts.len()], by_region: Vec::new() };
        let mut region_colors = Vec::new();
        for (zone, part) in (1..).zip(&style.parts) {
            let is_named = |names: &Vec<String>| names.iter().any(|name| name.eq_ignore_ascii_case(&part.name));
            let mut fits: Vec<bool> = manifest.parts.iter().map(is_named).collect();
            let mut table = &mut zones.by_part;
            match part.name.parse::<Color>() {
                Ok(color) if has_map => {
                    let gap_of = |names: &Vec<String>| Some(gap(color.0, names.first()?.parse::<Color>().ok()?.0));
                    let gaps: Vec<f32> = manifest.parts.iter().map(|names| gap_of(names).unwrap_or(f32::MAX)).collect();
                    let nearest = gaps.iter().copied().fold(2.0 * COLOR_TOLERANCE, f32::min);
                    fits = gaps.iter().map(|&gap| gap == nearest).collect();
                }
                Ok(color) if manifest.has_color && !fits.contains(&true) => {
                    if region_colors.is_empty() {
                        region_colors = asset
                            .regions()?
                            .iter()
                            .take(manifest.regions as usize)
                            .map(|region| region.color)
                            .collect();
                        zones.by_region = vec![0; region_colors.len()];
                    }
                    fits = region_colors.iter().map(|&own| gap(color.0, own) < COLOR_TOLERANCE).collect();
                    table = &mut zones.by_region;
                }
                _ => {}
            }
            if !fits.contains(&true) {
                return Err(StyleMismatch::NoPart {
                    name: part.name.clone(),
                    choices: choices(&manifest.parts, manifest.has_color && !has_map),
                });
            }
            table.iter_mut().zip(fits).filter(|(slot, fits)| **slot == 0 && *fits).for_each(|(slot, _)| *slot = zone);
        }
        Ok(zones)
    }

    pub fn of(&self, node: &Node) -> u32 {
        let zones = [self.by_part.get(usize::from(node.part)), self.by_region.get(node.region as usize)];
        zones.into_iter().flatten().copied().filter(|&zone| zone > 0).min().unwrap_or(0).into()
    }
}

fn gap(a: [u8; 3], b: [u8; 3]) -> f32 {
    // Light and shade move a colour's lightness more than its hue.
    (Vector3::from(oklab_from_srgb(a)) - Vector3::from(oklab_from_srgb(b)))
        .component_mul(&Vector3::new(0.6, 1.3, 1.3))
        .norm()
}

fn choices(parts: &[Vec<String>], has_colors: bool) -> String {
    let mut names: Vec<String> = parts.iter().flatten().map(|name| format!("`{}`", name.escape_debug())).collect();
    names.sort_unstable();
    names.dedup();
    if names.len() > NAMES_LISTED {
        names.splice(NAMES_LISTED.., ["another that `impasto info` lists for its asset".to_owned()]);
    }
    names.extend(has_colors.then(|| "a colour that it has, as #rrggbb".to_owned()));
    if names.is_empty() {
        "it has no named parts and no colours, so leave that out".into()
    } else {
        format!("use {}", names.join(", or "))
    }
}
