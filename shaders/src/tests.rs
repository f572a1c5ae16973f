//! Checks every shader with naga, which needs no GPU.

use naga::valid::{Capabilities, ValidationFlags, Validator};

use crate::{ALIASES, Shader, SwitchError};

#[test]
fn every_shader_compiles_with_only_what_browsers_offer() {
    let mut failures = Vec::new();
    for (name, source) in crate::variants() {
        let mut validator = Validator::new(ValidationFlags::all(), Capabilities::SHADER_FLOAT16_IN_FLOAT32);
        let checked = naga::front::wgsl::parse_str(&source)
            .map_err(|error| error.emit_to_string(&source))
            .and_then(|module| validator.validate(&module).map_err(|error| error.emit_to_string(&source)));
        if let Err(error) = checked {
            failures.push(format!("{name}: {error}"));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn an_unknown_or_missing_switch_is_an_error() {
    let shader = Shader::named("shadow_maps");
    assert!(shader.specialise(&[("MAP", 1.0)]).unwrap().contains("const MAP = i32(1);"));
    assert_eq!(
        shader.specialise(&[("MAP", 1.0), ("MAPP", 1.0)]),
        Err(SwitchError::Unknown { shader: "shadow_maps", switch: "MAPP".into() })
    );
    assert_eq!(shader.specialise(&[]), Err(SwitchError::Missing { shader: "shadow_maps", switch: "MAP" }));
}

#[test]
fn every_alias_names_a_shader() {
    for (alias, name) in ALIASES {
        assert_eq!(crate::source(alias), Shader::named(name).source);
    }
}
