//! The diffuse colours and maps of MTL files.

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::statements::for_each_statement;
use crate::color::opaque_from_srgb;
use crate::error::Problem;
use crate::files::find_companion;
use crate::mesh::Material;
use crate::notes::Notes;
use crate::text::{parse_numbers, quoted};
use crate::texture::Texture;

#[derive(Clone, PartialEq, Eq, Hash)]
struct MapName {
    /// The MTL file that names the map, and beside which it is looked for.
    library: PathBuf,
    name: String,
}

#[derive(Default)]
struct Definition {
    /// In sRGB.
    color: Option<[u8; 3]>,
    map: Option<MapName>,
}

/// The materials of all the libraries that an OBJ file names.
#[derive(Default)]
pub struct Materials {
    definitions: HashMap<String, Definition>,
    /// The maps that have been asked for. `None` for one that could not be loaded.
    textures: HashMap<MapName, Option<Arc<Texture>>>,
}

impl Materials {
    /// `names` is what follows `mtllib`: one file, perhaps with spaces in its name, or several.
    pub fn load_libraries(&mut self, model: &Path, names: &str, notes: &mut Notes) {
        let is_list = !find_companion(model, names, notes).is_file() && names.to_lowercase().contains(".mtl ");
        let names = if is_list { names.split_whitespace().collect() } else { vec![names] };
        for name in names {
            let library = find_companion(model, name, notes);
            if let Err(problem) = self.load_library(&library) {
                notes.warn(format!("going on without materials {name}: {}", problem.cause));
            }
        }
    }

    fn load_library(&mut self, library: &Path) -> Result<(), Problem> {
        let mut material = String::new();
        for_each_statement(library, |keyword, rest| {
            match keyword.to_ascii_lowercase().as_str() {
                "newmtl" => {
                    material = rest.to_owned();
                    self.define(&material);
                }
                "kd" => {
                    if let Some(color) = parse_color(rest) {
                        self.define(&material).color = Some(color);
                    }
                }
                "map_kd" if !rest.is_empty() => {
                    let map = MapName { library: library.to_owned(), name: without_options(rest).to_owned() };
                    self.define(&material).map = Some(map);
                }
                _ => {}
            }
            Ok(())
        })
    }

    /// The definition of a material, which is made if there is none yet.
    fn define(&mut self, name: &str) -> &mut Definition {
        self.definitions.entry(name.to_owned()).or_default()
    }

    /// The material called `name`, with its map loaded.
    pub fn get(&mut self, name: &str, has_vertex_colors: bool, notes: &mut Notes) -> Material {
        let Some(definition) = self.definitions.get(name) else {
            if !name.is_empty() && !self.definitions.is_empty() {
                notes.warn(format!("going on without material {}, which no MTL defines", quoted(name)));
                // An empty definition keeps the warning from being given again.
                self.define(name);
            }
            return Material::default();
        };
        let texture = definition.map.as_ref().and_then(|map| {
            let load = || Texture::load(&map.library, &map.name, notes);
            self.textures.entry(map.clone()).or_insert_with(load).clone()
        });
        // Beside a map or vertex colours, exporters write a grey or black Kd that they do not mean as a tint.
        let uses_color = texture.is_none() && !has_vertex_colors;
        let color = if uses_color { definition.color.map(opaque_from_srgb) } else { None };
        Material { color, texture, ..Material::default() }
    }
}

/// Three channels from 0 to 1, or one number for a grey.
fn parse_color(text: &str) -> Option<[u8; 3]> {
    let color = match parse_numbers(text).ok()?[..] {
        [red, green, blue, ..] => [red, green, blue],
        [grey] => [grey; 3],
        _ => return None,
    };
    Some(color.map(|value| (value * 255.0).round() as u8))
}

/// The file name in a map's statement. Skips options such as `-s 1 1 1` and `-clamp on`, and keeps the spaces in the
/// name after them.
fn without_options(statement: &str) -> &str {
    let mut rest = statement;
    let mut is_after_option = false;
    while let Some((word, tail)) = rest.split_once(char::is_whitespace) {
        let is_option = word.starts_with('-');
        let is_value = word.parse::<f64>().is_ok() || matches!(word, "on" | "off" | "r" | "g" | "b" | "m" | "l" | "z");
        let is_skipped = is_option || (is_after_option && is_value);
        if !is_skipped {
            break;
        }
        is_after_option = true;
        rest = tail.trim_start();
    }
    rest
}
