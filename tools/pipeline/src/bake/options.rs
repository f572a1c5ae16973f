//! The options that decide what a bake makes.

use std::path::{Path, PathBuf};

use impasto_bake::Segmentation;
use impasto_import::{Maps, Up};

use crate::error::{Error, Result};
use crate::limits::{self, check};

const DEFAULT_DEPTH_SCALE: f64 = 0.3;

/// How to bake. The fields are the keys of an object's `bake` table in a scene, and the defaults suit most models.
#[derive(Clone, Debug, Default, PartialEq)]
#[non_exhaustive]
pub struct BakeOptions {
    /// How many samples to take of a mesh, or the most points to keep of a scan, up to 100 million.
    pub points: Option<u32>,
    /// The axis that points up, where the format's own rule is wrong or missing.
    pub up: Option<Up>,
    /// Colours closer than this in Oklab count as one when finding regions. From 0 to 1, and 0.07 by default.
    pub quantise: Option<f64>,
    /// How many neighbours make up the window that finds borders. From 4 to 128, and 20 by default.
    pub j_neighbours: Option<u8>,
    /// Neighbouring regions closer than this in Oklab become one. From 0 to 1, and 0.05 by default.
    pub merge: Option<f64>,
    /// Makes a picture a relief: a grey map in which white is nearest.
    pub depth: Option<PathBuf>,
    /// How far the relief of `depth` goes back, in heights of the picture. From 0 to 4, and 0.3 by default.
    pub depth_scale: Option<f64>,
    /// Divides a picture into parts: a map with a flat colour for each.
    pub regions: Option<PathBuf>,
    /// The way that strokes run on a picture: a map with red for rightwards and green for upwards, about 128.
    pub directions: Option<PathBuf>,
    /// Lines for a picture's strokes to follow, drawn on a copy or on a transparent layer.
    pub guides: Option<PathBuf>,
}

impl BakeOptions {
    pub(crate) fn check(&self) -> Result<()> {
        check("points", self.points, limits::POINTS)?;
        check("quantise", self.quantise, limits::OKLAB_DISTANCE)?;
        check("j_neighbours", self.j_neighbours, limits::J_NEIGHBOURS)?;
        check("merge", self.merge, limits::OKLAB_DISTANCE)?;
        check("depth_scale", self.depth_scale, limits::DEPTH_SCALE)?;
        if self.depth_scale.is_some() && self.depth.is_none() {
            return Err(Error::InvalidOption { option: "depth_scale", remedy: "give a `depth` map too".into() });
        }
        Ok(())
    }

    /// A text that holds all that decides the asset's bytes, apart from the contents of the files.
    ///
    /// The cache's keys are hashes of this text, so it is a stored format. A new option may add to it only when it has
    /// a value other than its default.
    pub(crate) fn fingerprint(&self) -> String {
        let impasto_bake::Options { points, up, segmentation, .. } = self.for_baker();
        let Segmentation { quantise, j_neighbours, merge, .. } = segmentation;
        let Maps { depth, regions, directions, guides, .. } =
            self.maps_at(|path| std::path::absolute(path).unwrap_or_else(|_| path.to_owned()));
        format!(
            "Options {{ points: {points:?}, up: {up:?}, segmentation: Segmentation {{ quantise: {quantise:?}, \
             j_neighbours: {j_neighbours}, merge: {merge:?} }}, memory: None, tile_shrink: 0 }} \
             Maps {{ depth: {depth:?}, regions: {regions:?}, directions: {directions:?}, guides: {guides:?} }}"
        )
    }

    /// Whether these options give another asset than the defaults do.
    pub(crate) fn differ_from_defaults(&self) -> bool {
        self.fingerprint() != Self::default().fingerprint()
    }

    /// The files of the maps that go with a picture.
    pub(crate) fn map_files(&self) -> impl Iterator<Item = &PathBuf> {
        [&self.depth, &self.regions, &self.directions, &self.guides].into_iter().flatten()
    }

    /// The part of these options that the importer takes.
    pub(crate) fn maps(&self) -> Maps {
        self.maps_at(Path::to_owned)
    }

    fn maps_at(&self, locate: impl Fn(&Path) -> PathBuf) -> Maps {
        let depth_scale = self.depth_scale.unwrap_or(DEFAULT_DEPTH_SCALE);
        let mut maps = Maps::default();
        maps.depth = self.depth.as_deref().map(|file| (locate(file), depth_scale));
        maps.regions = self.regions.as_deref().map(&locate);
        maps.directions = self.directions.as_deref().map(&locate);
        maps.guides = self.guides.as_deref().map(&locate);
        maps
    }

    /// The part of these options that the baker takes.
    pub(crate) fn for_baker(&self) -> impasto_bake::Options {
        let mut options = impasto_bake::Options::default();
        options.points = self.points.map(|points| points as usize);
        options.up = self.up;
        if let Some(quantise) = self.quantise {
            options.segmentation.quantise = quantise as f32;
        }
        if let Some(j_neighbours) = self.j_neighbours {
            options.segmentation.j_neighbours = j_neighbours.into();
        }
        if let Some(merge) = self.merge {
            options.segmentation.merge = merge as f32;
        }
        options
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_fingerprint_keeps_the_text_that_stored_keys_were_made_from() {
        let options = BakeOptions { points: Some(3000), up: Some(Up::NegativeY), ..BakeOptions::default() };
        let expected = "Options { points: Some(3000), up: Some(NegativeY), segmentation: Segmentation { \
            quantise: 0.07, j_neighbours: 20, merge: 0.05 }, memory: None, tile_shrink: 0 } \
            Maps { depth: None, regions: None, directions: None, guides: None }";
        assert_eq!(options.fingerprint(), expected);
    }

    #[test]
    fn only_a_value_other_than_the_default_changes_the_asset() {
        let with_merge = |merge| BakeOptions { merge: Some(merge), ..BakeOptions::default() };
        assert!(!with_merge(0.05).differ_from_defaults());
        assert!(with_merge(0.06).differ_from_defaults());
    }
}
