//! Which of a style's parts each node belongs to. Zone 0 is the rest of the model, and the style's parts follow.

use std::collections::BTreeSet;

use impasto_formats::asset::{AssetError, Manifest, Node, Region};
use impasto_formats::style::{Color, Style};

use super::color_names::{ColorName, word_for};
use crate::error::StyleMismatch;
use crate::model::Model;

/// An error lists at most this many of the model's part names.
const NAMES_LISTED: usize = 24;

/// The zone of each of the model's parts and regions. `by_region` is empty unless a part is named by its colour.
#[derive(Clone, Default, PartialEq)]
pub struct Zones {
    by_part: Vec<u8>,
    by_region: Vec<u8>,
}

/// Whether each of the model's parts, or each of its regions, goes by a name.
enum Matches {
    Parts(Vec<bool>),
    Regions(Vec<bool>),
}

impl Zones {
    pub fn new(model: &Model, style: &Style) -> Result<Self, StyleMismatch> {
        let mut zones = Self { by_part: vec![0; model.manifest().parts.len()], by_region: Vec::new() };
        for (zone, part) in (1..).zip(&style.parts) {
            let (table, matches) = match find_matches(model, &part.name)? {
                Matches::Parts(matches) => (&mut zones.by_part, matches),
                Matches::Regions(matches) => {
                    zones.by_region.resize(matches.len(), 0);
                    (&mut zones.by_region, matches)
                }
            };
            if !matches.contains(&true) {
                return Err(StyleMismatch::NoPart { name: part.name.clone(), choices: describe_choices(model)? });
            }
            // What an earlier part has taken stays with that part.
            let mut has_taken_any = false;
            for (entry, is_match) in table.iter_mut().zip(matches) {
                if is_match && *entry == 0 {
                    *entry = zone;
                    has_taken_any = true;
                }
            }
            if !has_taken_any {
                return Err(StyleMismatch::HiddenPart(part.name.clone()));
            }
        }
        Ok(zones)
    }

    /// A node that is in two zones, by its part and by its region, takes the earlier.
    pub fn zone_of(&self, node: &Node) -> u32 {
        let zones = [self.by_part.get(usize::from(node.part)), self.by_region.get(node.region as usize)];
        zones.into_iter().flatten().copied().filter(|&zone| zone > 0).min().unwrap_or(0).into()
    }
}

/// Whether the model is a picture that was baked with a map of regions. Each of its parts is then named by a colour.
fn has_region_map(manifest: &Manifest) -> bool {
    manifest.picture.is_some() && !manifest.parts.is_empty()
}

/// The regions that the bake found, without the merges above them.
fn leaf_regions(model: &Model) -> Result<impl Iterator<Item = &Region>, AssetError> {
    Ok(model.regions()?.iter().take(model.manifest().regions as usize))
}

/// A name is first that of parts of the model. Failing that, it is a colour: in a picture's map of regions, or else
/// among the regions that the bake found.
fn find_matches(model: &Model, name: &str) -> Result<Matches, AssetError> {
    let manifest = model.manifest();
    let has_name = |names: &Vec<String>| names.iter().any(|candidate| candidate.eq_ignore_ascii_case(name));
    let by_name: Vec<bool> = manifest.parts.iter().map(has_name).collect();
    let Some(color_name) = ColorName::parse(name).filter(|_| !by_name.contains(&true)) else {
        return Ok(Matches::Parts(by_name));
    };
    if has_region_map(manifest) {
        let color_of = |names: &Vec<String>| names.first()?.parse::<Color>().ok();
        let has_color = |names| color_of(names).is_some_and(|color| color_name.matches(color.0));
        return Ok(Matches::Parts(manifest.parts.iter().map(has_color).collect()));
    }
    if manifest.has_color {
        return Ok(Matches::Regions(leaf_regions(model)?.map(|region| color_name.matches(region.color)).collect()));
    }
    Ok(Matches::Parts(by_name))
}

/// Tells the user which names the model does have.
fn describe_choices(model: &Model) -> Result<String, AssetError> {
    let manifest = model.manifest();
    let quoted = |name: &str| format!("`{}`", name.escape_debug());

    let part_names: BTreeSet<&str> = manifest.parts.iter().flatten().map(String::as_str).collect();
    let mut choices: Vec<String> = part_names.iter().copied().take(NAMES_LISTED).map(quoted).collect();
    if part_names.len() > NAMES_LISTED {
        choices.push("another that `impasto info` lists for its asset".to_owned());
    }
    if manifest.has_color && !has_region_map(manifest) {
        let words: BTreeSet<&str> = leaf_regions(model)?.map(|region| word_for(region.color)).collect();
        choices.extend(words.into_iter().map(quoted));
    }
    if choices.is_empty() {
        return Ok("it has no named parts and no colours, so leave that out".into());
    }
    Ok(format!("use one of {}", choices.join(", ")))
}
