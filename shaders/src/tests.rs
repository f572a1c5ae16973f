//! Checks every shader with naga, which needs no GPU.

use naga::valid::{Capabilities, FunctionInfo, ModuleInfo, ValidationFlags, Validator};
use naga::{Block, Expression, Function, Handle, Module, Statement, TypeInner};

use crate::{ALIASES, Shader, SwitchError};

/// Parses and validates WGSL, allowing only what browsers offer. The error is naga's report.
fn compile(source: &str) -> Result<(Module, ModuleInfo), String> {
    let module = naga::front::wgsl::parse_str(source).map_err(|error| error.emit_to_string(source))?;
    let mut validator = Validator::new(ValidationFlags::all(), Capabilities::SHADER_FLOAT16_IN_FLOAT32);
    let info = validator.validate(&module).map_err(|error| error.emit_to_string(source))?;
    Ok((module, info))
}

/// Appends the pointer of every store in `block`, however deeply it is nested.
fn collect_store_pointers(block: &Block, pointers: &mut Vec<Handle<Expression>>) {
    for statement in block {
        match statement {
            Statement::Store { pointer, .. } => pointers.push(*pointer),
            Statement::Block(inner) => collect_store_pointers(inner, pointers),
            Statement::If { accept, reject, .. } => {
                collect_store_pointers(accept, pointers);
                collect_store_pointers(reject, pointers);
            }
            Statement::Switch { cases, .. } => {
                for case in cases {
                    collect_store_pointers(&case.body, pointers);
                }
            }
            Statement::Loop { body, continuing, .. } => {
                collect_store_pointers(body, pointers);
                collect_store_pointers(continuing, pointers);
            }
            _ => {}
        }
    }
}

fn points_to_vector_or_matrix(module: &Module, pointer_type: &TypeInner) -> bool {
    match pointer_type {
        TypeInner::Pointer { base, .. } => {
            matches!(module.types[*base].inner, TypeInner::Vector { .. } | TypeInner::Matrix { .. })
        }
        TypeInner::ValuePointer { size, .. } => size.is_some(),
        _ => false,
    }
}

/// Whether any step on the way to `pointer` indexes a vector or a matrix by a value that is not constant.
fn has_dynamic_component(
    module: &Module,
    function: &Function,
    info: &FunctionInfo,
    pointer: Handle<Expression>,
) -> bool {
    // naga makes an `AccessIndex` of a constant index, and an `Access` of any other.
    match function.expressions[pointer] {
        Expression::AccessIndex { base, .. } => has_dynamic_component(module, function, info, base),
        Expression::Access { base, .. } => {
            let base_type = info[base].ty.inner_with(&module.types);
            points_to_vector_or_matrix(module, base_type) || has_dynamic_component(module, function, info, base)
        }
        _ => false,
    }
}

/// The text of each target of a store that picks a component of a vector or a matrix by a dynamic index.
fn dynamic_component_stores(source: &str) -> Vec<&str> {
    let (module, module_info) = compile(source).unwrap_or_else(|report| panic!("{report}"));
    let mut functions = Vec::new();
    for (handle, function) in module.functions.iter() {
        functions.push((function, &module_info[handle]));
    }
    for (index, entry_point) in module.entry_points.iter().enumerate() {
        functions.push((&entry_point.function, module_info.get_entry_point(index)));
    }

    let mut targets = Vec::new();
    for (function, info) in functions {
        let mut pointers = Vec::new();
        collect_store_pointers(&function.body, &mut pointers);
        for pointer in pointers {
            if has_dynamic_component(&module, function, info, pointer) {
                targets.push(&source[function.expressions.get_span(pointer)]);
            }
        }
    }
    targets
}

#[test]
fn every_shader_compiles_with_only_what_browsers_offer() {
    let mut failures = Vec::new();
    for (name, source) in crate::variants() {
        if let Err(report) = compile(&source) {
            failures.push(format!("{name}: {report}"));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

/// Direct3D's FXC refuses such a store, unless it happens to unroll the loop around it.
#[test]
fn no_shader_stores_to_a_component_by_a_dynamic_index() {
    let mut failures = Vec::new();
    for (name, source) in crate::variants() {
        for target in dynamic_component_stores(&source) {
            failures.push(format!("{name} stores to `{target}`"));
        }
    }
    assert!(failures.is_empty(), "{}", failures.join("\n"));
}

#[test]
fn dynamic_stores_are_found_in_vectors_and_matrices_but_not_in_arrays() {
    let source = "
        fn helper(i: i32) {
            var matrix: mat4x4f;
            matrix[i].x = 1.0;
            matrix[0][i] = 1.0;
            matrix[1][2] = 1.0;
        }

        @compute @workgroup_size(1)
        fn main() {
            var vector: vec4f;
            var vectors: array<vec4f, 4>;
            for (var i = 0; i < 4; i++) {
                if i > 1 {
                    vector[i] += 1.0;
                }
                vectors[i].x = vector[i];
                vectors[0][i] = 1.0;
            }
        }";
    assert_eq!(dynamic_component_stores(source), ["matrix[i].x", "matrix[0][i]", "vector[i]", "vectors[0][i]"]);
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

/// Lavapipe 22 writes past the end of a table when a shader branches on its fourth uniform buffer, and may then crash.
const UNIFORM_BUFFERS_MAX: usize = 3;

#[test]
fn no_shader_has_more_uniform_buffers_than_lavapipe_survives() {
    for shader in Shader::all() {
        let count = shader.bindings.iter().filter(|binding| binding.address_space == "uniform").count();
        assert!(count <= UNIFORM_BUFFERS_MAX, "{} has {count}", shader.name);
    }
}
