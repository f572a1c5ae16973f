//! The named parts of a mesh, which a style may paint differently from one another.

use impasto_import::Mesh;
use serde::{Deserialize, Serialize};

/// Names are stored in the manifest, which a player must load before it shows anything. So only this many
/// parts keep their names, and long names are cut short.
const NAMED_PARTS_MAX: usize = 1000;
const NAME_CHARS_MAX: usize = 80;

/// The parts of an asset. Parts of the mesh that have the same names become one part of the asset.
#[derive(Default, Serialize, Deserialize)]
pub struct PartTable {
    /// The names of each part of the asset.
    pub names: Vec<Vec<String>>,
    /// For each part of the mesh, its index in `names`. An index past the end is a part with no name.
    pub asset_part_from_mesh_part: Vec<u16>,
}

impl PartTable {
    pub fn new(mesh: &Mesh) -> Self {
        let mut table = Self::default();
        for part in &mesh.parts {
            let given_names = part.names.iter().filter(|name| !name.is_empty());
            let mut names: Vec<String> = given_names.map(|name| name.chars().take(NAME_CHARS_MAX).collect()).collect();
            names.dedup();
            let asset_part = table.find_or_add(names);
            table.asset_part_from_mesh_part.push(asset_part as u16);
        }
        table
    }

    fn find_or_add(&mut self, names: Vec<String>) -> usize {
        if let Some(index) = self.names.iter().position(|known| *known == names) {
            return index;
        }
        let index = self.names.len();
        if index < NAMED_PARTS_MAX {
            self.names.push(names);
        }
        index
    }
}
