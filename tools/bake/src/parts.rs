//! The named parts of a mesh, which a style may paint in different hands.

use impasto_import::Mesh;
use serde::{Deserialize, Serialize};

/// Names are in the manifest, which every first picture waits for. Parts past this many have none.
const NAMED_MAX: usize = 1000;
const NAME_CHARS_MAX: usize = 80;

#[derive(Default, Serialize, Deserialize)]
pub struct Parts {
    pub names: Vec<Vec<String>>,
    /// For each part of the mesh, its place in `names`. Parts with the same names are one.
    pub numbers: Vec<u16>,
}

impl Parts {
    pub fn of(mesh: &Mesh) -> Self {
        let mut parts = Self::default();
        for part in &mesh.parts {
            let names = part.names.iter().filter(|name| !name.is_empty());
            let mut names: Vec<String> = names.map(|name| name.chars().take(NAME_CHARS_MAX).collect()).collect();
            names.dedup();
            let number = parts.names.iter().position(|known| *known == names).unwrap_or(parts.names.len());
            parts.names.extend(Some(names).filter(|_| number == parts.names.len() && number < NAMED_MAX));
            parts.numbers.push(number as u16);
        }
        parts
    }
}
