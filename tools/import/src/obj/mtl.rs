//! The diffuse colours and maps of MTL files.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::text::for_each_statement;
use crate::mesh::opaque;
use crate::text::{numbers, shown};
use crate::texture::find_companion;
use crate::{Material, Notes, Texture};

#[derive(Default)]
struct Definition {
    color: Option<[u8; 3]>,
    /// The library that names the map, and the name.
    map: Option<(PathBuf, String)>,
}

#[derive(Default)]
pub struct Libraries {
    definitions: HashMap<String, Definition>,
    textures: HashMap<(PathBuf, String), Option<Arc<Texture>>>,
}

impl Libraries {
    /// `names` is one file, perhaps with spaces in its name, or several.
    pub fn load(&mut self, model: &Path, names: &str, notes: &mut Notes) {
        let is_list = !find_companion(model, names, notes).is_file() && names.to_lowercase().contains(".mtl ");
        for name in if is_list { names.split_whitespace().collect() } else { vec![names] } {
            let library = find_companion(model, name, notes);
            let mut current = String::new();
            let read = for_each_statement(&library, |keyword, rest| {
                match (keyword.to_ascii_lowercase().as_str(), numbers(rest).as_deref()) {
                    ("newmtl", _) => {
                        current = rest.to_owned();
                        self.definitions.entry(current.clone()).or_default();
                    }
                    ("kd", Ok(&[red, green, blue, ..] | &[red @ green @ blue])) => {
                        self.definitions.entry(current.clone()).or_default().color =
                            Some([red, green, blue].map(|value| (value * 255.0).round() as u8));
                    }
                    ("map_kd", _) if !rest.is_empty() => {
                        let map = (library.clone(), without_options(rest).to_owned());
                        self.definitions.entry(current.clone()).or_default().map = Some(map);
                    }
                    _ => {}
                }
                Ok(())
            });
            if let Err(problem) = read {
                notes.warnings.push(format!("going on without materials {name}: {}", problem.cause));
            }
        }
    }

    /// Beside a map or vertex colours, exporters write a grey or black Kd that they do not mean as a tint.
    pub fn material(&mut self, name: &str, has_vertex_colors: bool, notes: &mut Notes) -> Material {
        let Some(definition) = self.definitions.get(name) else {
            if !name.is_empty() && !self.definitions.is_empty() {
                notes.warnings.push(format!("going on without material {}, which no MTL defines", shown(name)));
                self.definitions.insert(name.into(), Definition::default());
            }
            return Material::default();
        };
        let texture = definition.map.as_ref().and_then(|map| {
            self.textures.entry(map.clone()).or_insert_with(|| Texture::load(&map.0, &map.1, notes)).clone()
        });
        let color = definition.color.filter(|_| texture.is_none() && !has_vertex_colors).map(opaque);
        Material { color, texture, ..Material::default() }
    }
}

/// Skips options such as `-s 1 1 1` and `-clamp on`, and keeps the spaces in the name after them.
fn without_options(statement: &str) -> &str {
    let mut rest = statement;
    let mut in_option = false;
    while let Some((word, tail)) = rest.split_once(char::is_whitespace) {
        let is_value = word.parse::<f64>().is_ok() || matches!(word, "on" | "off" | "r" | "g" | "b" | "m" | "l" | "z");
        if !(word.starts_with('-') || in_option && is_value) {
            break;
        }
        (in_option, rest) = (true, tail.trim_start());
    }
    rest
}
