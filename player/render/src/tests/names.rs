//! A pass has one name everywhere, and binds only what its shader uses.

use std::collections::BTreeSet;
use std::path::Path;

use impasto_formats::asset::Manifest;
use impasto_formats::style::Style;
use impasto_shaders::Shader;
use naga::valid::{Capabilities, ValidationFlags, Validator};

use crate::style::switches;

/// The passes that `frame.rs` does not name: two that are no part of a frame, and two that other passes run.
const UNLISTED: [&str; 4] = ["pick", "bare_strokes", "prefix_sum", "draw_slices"];

/// A file, by its path from this crate's root.
fn read(path: &str) -> String {
    let path = Path::new(env!("CARGO_MANIFEST_DIR")).join(path);
    std::fs::read_to_string(&path).unwrap_or_else(|error| panic!("{}: {error}", path.display()))
}

fn module_of(shader: &Shader) -> String {
    read(&format!("src/{}/{}.rs", shader.folder, shader.name))
}

/// The names of the resources that any entry point of `shader` uses.
fn used_resources(shader: &Shader) -> BTreeSet<String> {
    let module = naga::front::wgsl::parse_str(&shader.specialise_with(|_| 1.0)).unwrap();
    let info = Validator::new(ValidationFlags::all(), Capabilities::all()).validate(&module).unwrap();
    let mut used = BTreeSet::new();
    for (handle, variable) in module.global_variables.iter() {
        if (0..module.entry_points.len()).any(|index| !info.get_entry_point(index)[handle].is_empty()) {
            used.extend(variable.name.clone());
        }
    }
    used
}

#[test]
fn every_shader_has_a_module_a_line_in_the_frame_and_a_row_in_the_docs() {
    let frame = read("src/frame.rs");
    let docs = read("../../docs/architecture.md");
    for shader in Shader::all() {
        let name = shader.name;
        assert!(module_of(shader).contains(&format!("\"{name}\"")), "the module {name} does not run its shader");
        assert!(frame.contains(&format!("{name}::record")) != UNLISTED.contains(&name), "{name} in frame.rs");
        assert!(docs.contains(&format!("| `{name}` |")), "the table of passes has no row for {name}");
    }
}

/// wgpu itself refuses a pass that leaves out a resource.
#[test]
fn every_input_and_output_that_a_pass_names_is_used_by_its_shader() {
    for shader in Shader::all() {
        let module = module_of(shader);
        let used = used_resources(shader);
        let calls = module.split(".input(\"").skip(1).chain(module.split(".output(\"").skip(1));
        let names: Vec<&str> = calls.filter_map(|call| call.split('"').next()).collect();
        assert!(!names.is_empty(), "{} binds nothing", shader.name);
        for name in names {
            assert!(used.contains(name), "{} does not use {name}", shader.name);
        }
    }
}

/// A shader takes only those of the style's switches that it declares, so a misspelled one would go unnoticed.
#[test]
fn every_switch_of_a_style_is_declared_by_a_shader() {
    for (name, _) in switches::resolve(&Manifest::default(), &Style::default()) {
        let mut declared = Shader::all().iter().flat_map(|shader| &shader.switches);
        assert!(declared.any(|switch| switch.name == name), "no shader has {name}");
    }
}
