//! An animated glTF model that the tests generate.

use std::f32::consts::{FRAC_1_SQRT_2, TAU};

use serde_json::{Value, json};

const RINGS: u16 = 17;
const RING_VERTICES: u16 = 24;
const RING_GAP: f32 = 0.25;
const RADIUS: f32 = 0.5;

/// glTF's codes for the types of components.
const UNSIGNED_BYTE: u32 = 5121;
const UNSIGNED_SHORT: u32 = 5123;
const FLOAT: u32 = 5126;

/// The buffer of a glTF file, with a view and an accessor for each list in it.
#[derive(Default)]
struct Buffer {
    bytes: Vec<u8>,
    views: Vec<Value>,
    accessors: Vec<Value>,
}

impl Buffer {
    /// Adds a list of `count` elements, and returns the index of its accessor.
    fn add(&mut self, element_type: &str, component_type: u32, count: usize, bytes: Vec<u8>) -> usize {
        let index = self.accessors.len();
        self.views.push(json!({ "buffer": 0, "byteOffset": self.bytes.len(), "byteLength": bytes.len() }));
        self.accessors.push(
            json!({ "bufferView": index, "componentType": component_type, "type": element_type, "count": count }),
        );
        self.bytes.extend(bytes);
        index
    }

    fn add_floats<const N: usize>(
        &mut self,
        element_type: &str,
        elements: impl IntoIterator<Item = [f32; N]>,
    ) -> usize {
        let elements: Vec<[f32; N]> = elements.into_iter().collect();
        let bytes = elements.as_flattened().iter().flat_map(|number| number.to_le_bytes()).collect();
        self.add(element_type, FLOAT, elements.len(), bytes)
    }
}

/// The matrix of a move down by `distance`, column by column.
fn lowering(distance: f32) -> [f32; 16] {
    [1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, -distance, 0.0, 1.0]
}

/// A glTF file, and the buffer that it names as `pipe.bin`.
pub struct Gltf {
    pub document: Value,
    pub buffer: Vec<u8>,
}

/// An upright pipe, 4 high and 1 wide, with a bone in each half. Over a second, the clip `Bend` folds the upper half
/// to the left, `Swell` makes the pipe three times as wide, and `Slide` moves it 1 to the right. The buffer ends with
/// the last key of `Slide`.
pub fn animated_pipe() -> Gltf {
    let mut positions = Vec::new();
    let mut indices = Vec::new();
    for ring in 0..RINGS {
        for column in 0..RING_VERTICES {
            let (sin, cos) = (TAU * f32::from(column) / f32::from(RING_VERTICES)).sin_cos();
            positions.push([RADIUS * sin, RING_GAP * f32::from(ring), RADIUS * cos]);
            if ring + 1 < RINGS {
                let corner = RING_VERTICES * ring + column;
                let next = RING_VERTICES * ring + (column + 1) % RING_VERTICES;
                indices.extend([
                    corner,
                    next,
                    next + RING_VERTICES,
                    corner,
                    next + RING_VERTICES,
                    corner + RING_VERTICES,
                ]);
            }
        }
    }
    // The upper bone takes over between the heights 1.75 and 2.25.
    let bone_weights = |&[_, y, _]: &[f32; 3]| {
        let upper = (2.0 * y - 3.5).clamp(0.0, 1.0);
        [1.0 - upper, upper, 0.0, 0.0]
    };

    let mut buffer = Buffer::default();
    let position = buffer.add_floats("VEC3", positions.clone());
    buffer.accessors[position]["min"] = json!([-0.5, 0, -0.5]);
    buffer.accessors[position]["max"] = json!([0.5, 4, 0.5]);
    let index_bytes = indices.iter().flat_map(|index| index.to_le_bytes()).collect();
    let triangles = buffer.add("SCALAR", UNSIGNED_SHORT, indices.len(), index_bytes);
    let joints = buffer.add("VEC4", UNSIGNED_BYTE, positions.len(), [0, 1, 0, 0].repeat(positions.len()));
    let weights = buffer.add_floats("VEC4", positions.iter().map(bone_weights));
    let swelling = buffer.add_floats("VEC3", positions.iter().map(|[x, _, z]| [2.0 * x, 0.0, 2.0 * z]));
    let inverse_binds = buffer.add_floats("MAT4", [lowering(0.0), lowering(2.0)]);
    let key_times = buffer.add_floats("SCALAR", [[0.0], [1.0]]);
    let bend_keys = buffer.add_floats("VEC4", [[0.0, 0.0, 0.0, 1.0], [0.0, 0.0, FRAC_1_SQRT_2, FRAC_1_SQRT_2]]);
    let swell_keys = buffer.add_floats("SCALAR", [[0.0], [1.0]]);
    let slide_keys = buffer.add_floats("VEC3", [[0.0, 0.0, 0.0], [1.0, 0.0, 0.0]]);

    let clip = |name: &str, node: u32, path: &str, keys: usize| {
        json!({
            "name": name,
            "channels": [{ "sampler": 0, "target": { "node": node, "path": path } }],
            "samplers": [{ "input": key_times, "output": keys }],
        })
    };
    let primitive = json!({
        "attributes": { "POSITION": position, "JOINTS_0": joints, "WEIGHTS_0": weights },
        "indices": triangles,
        "targets": [{ "POSITION": swelling }],
    });
    let document = json!({
        "asset": { "version": "2.0" },
        "scenes": [{ "nodes": [0, 1] }],
        // The mesh, the lower bone and the upper bone.
        "nodes": [{ "mesh": 0, "skin": 0 }, { "children": [2] }, { "translation": [0, 2, 0] }],
        "meshes": [{ "primitives": [primitive] }],
        "skins": [{ "joints": [1, 2], "inverseBindMatrices": inverse_binds }],
        "animations": [
            clip("Bend", 2, "rotation", bend_keys),
            clip("Swell", 0, "weights", swell_keys),
            clip("Slide", 1, "translation", slide_keys),
        ],
        "buffers": [{ "uri": "pipe.bin", "byteLength": buffer.bytes.len() }],
        "bufferViews": buffer.views,
        "accessors": buffer.accessors,
    });
    Gltf { document, buffer: buffer.bytes }
}
