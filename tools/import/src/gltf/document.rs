//! Parses the JSON of a glTF file, and works round what the `gltf` crate refuses, panics on or rounds.

use gltf::json::{self, Root, Value};
use gltf::{Document, Gltf, Node};
use nalgebra::Vector3;

use super::{draco, instances, meshopt};
use crate::error::Problem;
use crate::text::quoted;

/// The extensions that a file may require, beside those of materials. All but lights are honoured.
const SUPPORTED_EXTENSIONS: [&str; 8] = [
    "KHR_mesh_quantization",
    "KHR_texture_transform",
    "EXT_texture_webp",
    "KHR_lights_punctual",
    draco::EXTENSION,
    instances::EXTENSION,
    meshopt::EXTENSIONS[0],
    meshopt::EXTENSIONS[1],
];
/// Beyond this distance, the steps of a 32-bit translation grow to a millimetre.
const FAR_TRANSLATION: f32 = 1e4;

/// The translation of each node, by its index, in 64 bits. `None` for a node that states none.
pub type PreciseTranslations = Vec<Option<Vector3<f64>>>;

pub fn parse(text: &str) -> Result<(Document, draco::Accessors), Problem> {
    let invalid = |error: gltf::Error| Problem::malformed(format!("it is not valid glTF ({error})"));
    let stripped = without_animation_pointers(text);
    let bytes = stripped.as_deref().unwrap_or(text.as_bytes());
    let mut root = Gltf::from_slice_without_validation(bytes).map_err(invalid)?.document.into_json();

    // The crate refuses every required extension that it lacks, even those that only affect gloss.
    for name in std::mem::take(&mut root.extensions_required) {
        check_required_extension(&name)?;
    }
    check_attribute_accessors(&root)?;
    if !root.asset.version.starts_with('2') {
        return Err(Problem::new(format!("it is glTF {}", quoted(&root.asset.version)), "export it as glTF 2"));
    }
    // The crate insists on bounds, which some exporters leave out and which nothing here reads.
    for accessor in &mut root.accessors {
        accessor.min = Some([0; 3].into());
        accessor.max = Some([0; 3].into());
    }
    let draco_accessors = draco::link_accessors(&mut root);
    Ok((Document::from_json(root).map_err(invalid)?, draco_accessors))
}

/// The JSON without the animation channels that name no node, as those that animate materials do. The crate would
/// refuse the whole file for one. `None` if there is nothing to take out, or the JSON is faulty.
fn without_animation_pointers(text: &str) -> Option<Vec<u8>> {
    if !text.contains("KHR_animation_pointer") {
        return None;
    }
    let mut root: Value = json::deserialize::from_slice(text.as_bytes()).ok()?;
    for animation in root.get_mut("animations")?.as_array_mut()? {
        let channels = animation.get_mut("channels")?.as_array_mut()?;
        channels.retain(|channel| channel["target"]["node"].is_number());
    }
    json::serialize::to_vec(&root).ok()
}

fn check_required_extension(name: &str) -> Result<(), Problem> {
    if SUPPORTED_EXTENSIONS.contains(&name) || name.starts_with("KHR_materials_") {
        return Ok(());
    }
    let remedy = if name == "KHR_texture_basisu" {
        "export it with PNG or JPEG textures, or run `gltf-transform ktxdecompress`"
    } else if name.contains("texture") {
        "export it with PNG or JPEG textures"
    } else {
        "export it again with that extension off, or import it into Blender and export it as GLB"
    };
    Err(Problem::new(format!("it needs the extension {}, which Impasto cannot decode", quoted(name)), remedy))
}

/// The crate's own validation would panic on an attribute whose accessor is not there.
fn check_attribute_accessors(root: &Root) -> Result<(), Problem> {
    let primitives = root.meshes.iter().flat_map(|mesh| &mesh.primitives);
    let mut accessors = primitives.flat_map(|primitive| primitive.attributes.values());
    if accessors.any(|accessor| accessor.value() >= root.accessors.len()) {
        return Err(Problem::malformed("a mesh names an accessor that is not there"));
    }
    Ok(())
}

/// The crate reads translations in 32 bits, which would put a tile on a map up to half a metre off. So if any node is
/// far away, they are read again from the `text`. Otherwise the result is empty.
pub fn precise_translations(document: &Document, text: &str) -> PreciseTranslations {
    let is_far = |node: Node| node.transform().matrix()[3].iter().any(|value| value.abs() > FAR_TRANSLATION);
    if !document.nodes().any(is_far) {
        return Vec::new();
    }
    let root: Value = json::deserialize::from_str(text).unwrap_or_default();
    root["nodes"].as_array().into_iter().flatten().map(translation).collect()
}

fn translation(node: &Value) -> Option<Vector3<f64>> {
    let [x, y, z] = match node.get("matrix") {
        Some(matrix) => [12, 13, 14].map(|index| matrix[index].as_f64()),
        None => [0, 1, 2].map(|index| node["translation"][index].as_f64()),
    };
    Some(Vector3::new(x?, y?, z?))
}
