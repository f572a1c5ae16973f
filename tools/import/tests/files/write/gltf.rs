//! Writes glTF and GLB.

use base64::Engine;
use base64::prelude::BASE64_STANDARD;

use super::bytes::float_bytes;
use super::picture::red_over_clear_blue;

/// A glTF file with these `nodes`, of which the first is the root. Its one mesh is a triangle with a texture that cuts
/// by alpha. `extra_members` are more members for the top object, each with a comma after it.
pub fn textured_triangle(nodes: &str, extra_members: &str) -> String {
    let positions = [0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0];
    let uvs = [0.0, 0.25, 0.0, 0.25, 0.0, 0.75];
    let buffer = BASE64_STANDARD.encode([float_bytes(&positions), float_bytes(&uvs)].concat());
    let image = BASE64_STANDARD.encode(red_over_clear_blue());
    format!(
        r#"{{"asset":{{"version":"2.0"}},{extra_members}"scenes":[{{"nodes":[0]}}],"nodes":{nodes},
        "meshes":[{{"primitives":[{{"attributes":{{"POSITION":0,"TEXCOORD_0":1}},"material":0}}]}}],
        "materials":[{{"alphaMode":"MASK",
            "pbrMetallicRoughness":{{"baseColorFactor":[0.5,1,1,1],"baseColorTexture":{{"index":0}}}}}}],
        "textures":[{{"source":0}}],"images":[{{"uri":"data:image/png;base64,{image}"}}],
        "accessors":[{{"bufferView":0,"componentType":5126,"count":3,"type":"VEC3","min":[0,0,0],"max":[1,1,0]}},
            {{"bufferView":0,"byteOffset":36,"componentType":5126,"count":3,"type":"VEC2"}}],
        "bufferViews":[{{"buffer":0,"byteLength":60}}],"buffers":[{{"byteLength":60,"uri":"data:;base64,{buffer}"}}]}}"#
    )
}

/// A GLB file with one mesh of these `primitives`, and `members` for its accessors, views and all else. Buffer 0 is
/// `buffer`, and buffer 1 is a placeholder for compressed views.
pub fn glb(primitives: &str, members: &str, buffer: &[u8]) -> Vec<u8> {
    const HEADERS_LEN: usize = 28;
    let buffer_len = buffer.len();
    let mut json = format!(
        r#"{{"asset":{{"version":"2.0"}},"nodes":[{{"mesh":0}}],"meshes":[{{"primitives":[{primitives}]}}],{members},
        "buffers":[{{"byteLength":{buffer_len}}},{{"byteLength":9999}}]}}"#
    )
    .into_bytes();
    json.resize(json.len().next_multiple_of(4), b' ');
    let word = |value: usize| (value as u32).to_le_bytes();
    let file_header = [*b"glTF", word(2), word(HEADERS_LEN + json.len() + buffer_len)];
    let json_header = [word(json.len()), *b"JSON"];
    let buffer_header = [word(buffer_len), *b"BIN\0"];
    [file_header.as_flattened(), json_header.as_flattened(), &json, buffer_header.as_flattened(), buffer].concat()
}
