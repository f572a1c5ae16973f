//! Which of a style's parts each sphere belongs to. Zone 0 is all the rest.

use std::collections::BTreeSet;

use impasto_formats::asset::Node;
use impasto_formats::color::oklab_from_srgb;
use impasto_formats::style::{Color, Style};
use nalgebra::Vector3;

use crate::error::StyleMismatch;
use crate::model::Model;

/// In Oklab. A colour is named by eye.
const COLOR_TOLERANCE: f32 = 0.17;
const NAMES_LISTED: usize = 24;

#[derive(Clone, Default, PartialEq)]
pub struct Zones {
    by_part: Vec<u8>,
    by_region: Vec<u8>,
}

impl Zones {
    /// A name is that of parts of the model. Failing that it is a colour: of a picture's region map, or else
    /// of the regions that the bake found.
    pub fn new(model: &Model, style: &Style) -> Result<Self, StyleMismatch> {
        let manifest = model.manifest();
        let has_map = manifest.picture.is_some() && !manifest.parts.is_empty();
        let mut zones = Self { by_part: vec![0; manifest.parts.len()], by_region: Vec::new() };
        let mut region_colors = Vec::new();
        for (zone, part) in (1..).zip(&style.parts) {
            let is_named = |names: &Vec<String>| names.iter().any(|name| name.eq_ignore_ascii_case(&part.name));
            let mut fits: Vec<bool> = manifest.parts.iter().map(is_named).collect();
            let mut table = &mut zones.by_part;
            let wanted = Wanted::named(&part.name).filter(|_| !fits.contains(&true));
            match wanted {
                Some(wanted) if has_map => {
                    let own = |names: &Vec<String>| names.first().and_then(|name| name.parse::<Color>().ok());
                    fits =
                        manifest.parts.iter().map(|names| own(names).is_some_and(|own| wanted.fits(own.0))).collect();
                }
                Some(wanted) if manifest.has_color => {
                    if region_colors.is_empty() {
                        region_colors = model
                            .regions()?
                            .iter()
                            .take(manifest.regions as usize)
                            .map(|region| region.color)
                            .collect();
                        zones.by_region = vec![0; region_colors.len()];
                    }
                    fits = region_colors.iter().map(|&own| wanted.fits(own)).collect();
                    table = &mut zones.by_region;
                }
                _ => {}
            }
            if !fits.contains(&true) {
                let colors = (manifest.has_color && !has_map).then(|| model.regions()).transpose()?;
                let words =
                    colors.into_iter().flatten().take(manifest.regions as usize).map(|region| word_for(region.color));
                return Err(StyleMismatch::NoPart {
                    name: part.name.clone(),
                    choices: choices(&manifest.parts, words),
                });
            }
            let free = table.iter_mut().zip(fits).filter(|(slot, fits)| **slot == 0 && *fits);
            if free.map(|(slot, _)| *slot = zone).count() == 0 {
                return Err(StyleMismatch::HiddenPart(part.name.clone()));
            }
        }
        Ok(zones)
    }

    pub fn of(&self, node: &Node) -> u32 {
        let zones = [self.by_part.get(usize::from(node.part)), self.by_region.get(node.region as usize)];
        zones.into_iter().flatten().copied().filter(|&zone| zone > 0).min().unwrap_or(0).into()
    }
}

#[derive(Clone, Copy)]
enum Wanted {
    Word(&'static str),
    Near([u8; 3]),
}

/// Each word for a strong colour, with the hue in Oklab at which it ends.
const HUES: [(&str, f32); 9] = [
    ("pink", 5.0),
    ("red", 42.0),
    ("orange", 82.0),
    ("yellow", 117.0),
    ("green", 175.0),
    ("cyan", 215.0),
    ("blue", 290.0),
    ("purple", 345.0),
    ("pink", 361.0),
];

impl Wanted {
    fn named(name: &str) -> Option<Self> {
        let name = name.to_lowercase().replace("gray", "grey").replace("magenta", "purple");
        let mut words = HUES.iter().map(|(word, _)| *word).chain(["black", "grey", "white", "brown"]);
        words.find(|word| *word == name).map(Self::Word).or_else(|| Some(Self::Near(name.parse::<Color>().ok()?.0)))
    }

    fn fits(self, color: [u8; 3]) -> bool {
        match self {
            Self::Word(word) => word_for(color) == word,
            // Light and shade move a colour's lightness more than its hue.
            Self::Near(wanted) => {
                let gap = Vector3::from(oklab_from_srgb(wanted)) - Vector3::from(oklab_from_srgb(color));
                gap.component_mul(&Vector3::new(0.6, 1.3, 1.3)).norm() < COLOR_TOLERANCE
            }
        }
    }
}

fn word_for(color: [u8; 3]) -> &'static str {
    let [lightness, a, b] = oklab_from_srgb(color);
    let hue = b.atan2(a).to_degrees().rem_euclid(360.0);
    match (HUES.iter().find(|(_, end)| hue < *end).map_or("pink", |(word, _)| *word), lightness) {
        (_, ..0.3) if a.hypot(b) < 0.035 => "black",
        (_, 0.85..) if a.hypot(b) < 0.035 => "white",
        _ if a.hypot(b) < 0.035 => "grey",
        ("red", 0.75..) => "pink",
        ("orange" | "yellow", ..0.55) => "brown",
        (word, _) => word,
    }
}

fn choices<'a>(parts: &'a [Vec<String>], colors: impl Iterator<Item = &'a str>) -> String {
    let sorted =
        |names: BTreeSet<&str>| names.into_iter().map(|name| format!("`{}`", name.escape_debug())).collect::<Vec<_>>();
    let mut names = sorted(parts.iter().flatten().map(String::as_str).collect());
    if names.len() > NAMES_LISTED {
        names.splice(NAMES_LISTED.., ["another that `impasto info` lists for its asset".to_owned()]);
    }
    names.extend(sorted(colors.collect()));
    if names.is_empty() {
        "it has no named parts and no colours, so leave that out".into()
    } else {
        format!("use one of {}", names.join(", "))
    }
}

#[test]
fn colours_go_by_the_words_that_people_use() {
    let colors = [
        [110, 170, 235],
        [0, 0, 255],
        [240, 140, 20],
        [110, 70, 30],
        [255, 255, 0],
        [70, 110, 40],
        [250, 180, 180],
        [128; 3],
    ];
    assert_eq!(colors.map(word_for), ["blue", "blue", "orange", "brown", "yellow", "green", "pink", "grey"]);
}
