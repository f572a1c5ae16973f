//! Impasto's WGSL. A line `#import NAME` brings in `wgsl/shared/NAME.wgsl`, once.

macro_rules! sources {
    ($folder:literal: $($name:literal),+) => {
        &[$(($name, include_str!(concat!("../wgsl/", $folder, $name, ".wgsl")))),+]
    };
}

const PASSES: &[(&str, &str)] = sources!(
    "": "backdrop", "bare", "bear", "blur", "budget", "cut", "develop", "drawing", "edges", "finish", "flow", "inspect", "merge", "offer",
        "optical_flow", "paint", "pick", "place", "pose", "scan", "shade", "shadow", "shape", "sift", "slice", "stretch",
        "surface", "swarm", "swatch", "tam", "trace", "track", "wash"
);
const SHARED: &[(&str, &str)] = sources!(
    "shared/": "admission", "births", "canvas", "color", "fitting", "frame", "fullscreen", "gradient", "hash", "lamps",
        "memory", "mixing", "motion", "nodes", "output", "particles", "perlin", "picture", "pigment", "regions", "ridges",
        "rules", "shadow_map", "sites", "source", "splat", "strokes", "surface_depth", "surround", "tones", "visibility"
);

/// The name of every shader.
pub fn names() -> impl Iterator<Item = &'static str> {
    PASSES.iter().map(|(name, _)| *name)
}

/// The whole source of a shader.
///
/// # Panics
/// If `name` is not one of [`names`].
pub fn source(name: &str) -> String {
    let mut assembled = String::new();
    append(find(PASSES, name), &mut Vec::new(), &mut assembled);
    assembled
}

/// The same, with each `override` made a constant: the value in `switches`, or else 0. Left as overrides, they
/// make naga 30 panic on some constant expressions.
pub fn specialised(name: &str, switches: &[(&str, f64)]) -> String {
    let line = |line: &str| match line.strip_prefix("override ").and_then(|rest| rest.split_once(": ")) {
        Some((switch, rest)) => {
            let value = switches.iter().find(|(name, _)| *name == switch).map_or(0.0, |(_, value)| *value);
            format!("const {switch} = {}({value});\n", rest.split([' ', ';']).next().unwrap_or_default())
        }
        None => format!("{line}\n"),
    };
    source(name).lines().map(line).collect()
}

fn find(table: &[(&str, &'static str)], name: &str) -> &'static str {
    table.iter().find(|(key, _)| *key == name).unwrap_or_else(|| panic!("there is no shader {name}")).1
}

fn append(text: &'static str, imported: &mut Vec<&'static str>, assembled: &mut String) {
    for line in text.lines() {
        match line.strip_prefix("#import ") {
            Some(name) if imported.contains(&name) => {}
            Some(name) => {
                imported.push(name);
                append(find(SHARED, name), imported, assembled);
            }
            None => assembled.extend([line, "\n"]),
        }
    }
}

#[cfg(test)]
mod tests {
    use naga::valid::{Capabilities, ValidationFlags, Validator};

    #[test]
    fn every_shader_compiles_with_only_what_browsers_offer() {
        for name in super::names() {
            let source = super::specialised(name, &[]);
            let module = naga::front::wgsl::parse_str(&source)
                .unwrap_or_else(|e| panic!("{name}: {}", e.emit_to_string(&source)));
            let checked =
                Validator::new(ValidationFlags::all(), Capabilities::SHADER_FLOAT16_IN_FLOAT32).validate(&module);
            checked.unwrap_or_else(|e| panic!("{name}: {}", e.emit_to_string(&source)));
        }
    }
}
