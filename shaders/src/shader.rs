//! Assembles a pass's shader from its file and the shared modules that it imports.

use std::fmt;
use std::sync::LazyLock;

use crate::constants;

struct File {
    folder: &'static str,
    name: &'static str,
    text: &'static str,
}

const FILES: &[File] = include!(concat!(env!("OUT_DIR"), "/files.rs"));
/// The folder of modules. Every other folder holds passes.
const SHARED: &str = "shared";
const AUTO_BINDING: &str = "@binding(auto)";

static SHADERS: LazyLock<Vec<Shader>> =
    LazyLock::new(|| FILES.iter().filter(|file| file.folder != SHARED).map(Shader::assemble).collect());

/// A resource that a shader declares.
#[derive(Clone, Copy, Debug)]
pub struct Binding {
    pub group: u32,
    pub number: u32,
    /// What stands between the brackets of `var<...>`, or nothing for a texture or a sampler.
    pub address_space: &'static str,
    pub name: &'static str,
    pub wgsl_type: &'static str,
}

/// An `override` that a shader declares.
#[derive(Clone, Copy, Debug)]
pub struct Switch {
    pub name: &'static str,
    wgsl_type: &'static str,
}

/// A mistake in the switches that a shader was given.
#[derive(Debug, PartialEq, Eq)]
pub enum SwitchError {
    Unknown { shader: &'static str, switch: String },
    Missing { shader: &'static str, switch: &'static str },
}

impl fmt::Display for SwitchError {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Unknown { shader, switch } => write!(formatter, "the shader {shader} has no switch {switch}"),
            Self::Missing { shader, switch } => write!(formatter, "the shader {shader} needs a value for {switch}"),
        }
    }
}

impl std::error::Error for SwitchError {}

/// The shader of one pass.
#[derive(Debug)]
pub struct Shader {
    pub folder: &'static str,
    pub name: &'static str,
    /// Valid WGSL, in which switches are still `override`s.
    pub source: String,
    pub bindings: Vec<Binding>,
    pub switches: Vec<Switch>,
}

impl Shader {
    pub fn all() -> &'static [Self] {
        &SHADERS
    }

    /// # Panics
    /// If no pass has that name.
    pub fn named(name: &str) -> &'static Self {
        let found = Self::all().iter().find(|shader| shader.name == name);
        found.unwrap_or_else(|| panic!("there is no shader {name}"))
    }

    /// The source with each switch made a constant. `values` must name exactly the shader's switches.
    ///
    /// Left as `override`s, switches make naga 30 panic on some constant expressions.
    pub fn specialise(&self, values: &[(&str, f64)]) -> Result<String, SwitchError> {
        for (name, _) in values {
            if !self.switches.iter().any(|switch| switch.name == *name) {
                return Err(SwitchError::Unknown { shader: self.name, switch: name.to_string() });
            }
        }
        let mut source = self.source.clone();
        for &Switch { name, wgsl_type } in &self.switches {
            let Some((_, value)) = values.iter().find(|(given, _)| *given == name) else {
                return Err(SwitchError::Missing { shader: self.name, switch: name });
            };
            let declaration = format!("override {name}: {wgsl_type};");
            source = source.replace(&declaration, &format!("const {name} = {wgsl_type}({value});"));
        }
        Ok(source)
    }

    /// The source with each switch set to what `value_of` gives for its name.
    pub fn specialise_with(&self, value_of: impl Fn(&str) -> f64) -> String {
        let values: Vec<_> = self.switches.iter().map(|switch| (switch.name, value_of(switch.name))).collect();
        self.specialise(&values).expect("the values name exactly the shader's switches")
    }

    fn assemble(file: &File) -> Self {
        let mut shader = Self {
            folder: file.folder,
            name: file.name,
            source: String::new(),
            bindings: Vec::new(),
            switches: Vec::new(),
        };
        shader.append(file.text, &mut Vec::new());
        shader
    }

    fn append(&mut self, text: &'static str, imported: &mut Vec<&'static str>) {
        for line in text.lines() {
            let code = line.split_once("//").map_or(line, |(code, _comment)| code).trim_end();
            if let Some(module) = code.strip_prefix("#import ") {
                if !imported.contains(&module) {
                    imported.push(module);
                    self.append(module_text(module), imported);
                }
            } else if code.starts_with("@group(") {
                let number = self.bindings.len() as u32;
                let binding = parse_binding(code, number).unwrap_or_else(|| panic!("cannot read the binding `{line}`"));
                self.bindings.push(binding);
                self.push_line(&line.replace(AUTO_BINDING, &format!("@binding({number})")));
            } else if code.starts_with("override ") {
                self.switches.push(parse_switch(code).unwrap_or_else(|| panic!("cannot read the switch `{line}`")));
                self.push_line(line);
            } else {
                self.push_line(line);
            }
        }
    }

    fn push_line(&mut self, line: &str) {
        self.source.push_str(line);
        self.source.push('\n');
    }
}

fn module_text(name: &str) -> &'static str {
    if name == "constants" {
        return constants::WGSL;
    }
    let found = FILES.iter().find(|file| file.folder == SHARED && file.name == name);
    found.unwrap_or_else(|| panic!("there is no module {SHARED}/{name}.wgsl")).text
}

/// Reads `@group(GROUP) @binding(auto) var<ADDRESS_SPACE> NAME: TYPE;`, where the brackets are optional.
fn parse_binding(line: &'static str, number: u32) -> Option<Binding> {
    let (group, rest) = line.strip_prefix("@group(")?.split_once(") ")?;
    let rest = rest.strip_prefix(AUTO_BINDING)?.strip_prefix(" var")?;
    let (address_space, rest) = match rest.strip_prefix('<') {
        Some(bracketed) => bracketed.split_once('>')?,
        None => ("", rest),
    };
    let (name, wgsl_type) = rest.trim().strip_suffix(';')?.split_once(": ")?;
    Some(Binding { group: group.parse().ok()?, number, address_space, name, wgsl_type })
}

/// Reads `override NAME: TYPE;`.
fn parse_switch(line: &'static str) -> Option<Switch> {
    let (name, wgsl_type) = line.strip_prefix("override ")?.strip_suffix(';')?.split_once(": ")?;
    Some(Switch { name, wgsl_type })
}
