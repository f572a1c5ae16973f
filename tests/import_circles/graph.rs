//! Which files of a crate import which, and the circles among them.

use std::collections::{BTreeMap, BTreeSet, VecDeque};
use std::path::Path;

use super::modules::{Module, parse_crate};
use super::resolve::{Meaning, resolve};

/// For each file, the other files that it imports, each with the names of the items that it takes from there.
type Imports<'a> = BTreeMap<&'a Path, BTreeMap<&'a Path, BTreeSet<String>>>;

fn imports_of(modules: &[Module]) -> Imports<'_> {
    let mut imports = Imports::new();
    for (id, module) in modules.iter().enumerate() {
        let imported_files = imports.entry(&module.file).or_default();
        for path in BTreeSet::from_iter(&module.references) {
            for meaning in resolve(modules, id, path) {
                if let Meaning::Item { defined_in, name } = meaning
                    && modules[defined_in].file != module.file
                {
                    imported_files.entry(&modules[defined_in].file).or_default().insert(name);
                }
            }
        }
    }
    imports
}

/// The fewest imports that lead from `start` to `goal`, if any do.
fn distance(imports: &Imports, start: &Path, goal: &Path) -> Option<usize> {
    let mut visited = BTreeSet::new();
    let mut pending = VecDeque::from([(start, 0)]);
    while let Some((file, steps)) = pending.pop_front() {
        if file == goal {
            return Some(steps);
        }
        if visited.insert(file) {
            pending.extend(imports[file].keys().map(|&next| (next, steps + 1)));
        }
    }
    None
}

/// One line for each import of the shortest circles in the crate whose root file is `crate_root`. Longer circles
/// mostly pass through the same imports, and would bury them. The lines name files from the folder `base`.
pub fn imports_in_circles(crate_root: &Path, base: &Path) -> Vec<String> {
    let modules = parse_crate(crate_root);
    let imports = imports_of(&modules);
    let short_name = |file: &Path| file.strip_prefix(base).unwrap().to_string_lossy().replace('\\', "/");
    let mut lines_by_length = BTreeMap::<usize, Vec<String>>::new();
    for (importer, imported_files) in &imports {
        for (imported, items) in imported_files {
            if let Some(way_back) = distance(&imports, imported, importer) {
                let items = Vec::from_iter(items.iter().cloned()).join(", ");
                let line = format!("{} uses {items} of {}", short_name(importer), short_name(imported));
                lines_by_length.entry(way_back).or_default().push(line);
            }
        }
    }
    lines_by_length.into_values().next().unwrap_or_default()
}
