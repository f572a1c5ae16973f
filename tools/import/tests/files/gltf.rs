//! glTF and GLB.

use base64::Engine;

use crate::*;

pub fn gltf(nodes: &str, extra: &str) -> String {
    let encode = |bytes: &[u8]| base64::prelude::BASE64_STANDARD.encode(bytes);
    let numbers: [f32; 15] = [0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.25, 0.0, 0.25, 0.0, 0.75];
    format!(
        r#"{{"asset":{{"version":"2.0"}},{extra}"scenes":[{{"nodes":[0]}}],"nodes":{nodes},
        "meshes":[{{"primitives":[{{"attributes":{{"POSITION":0,"TEXCOORD_0":1}},"material":0}}]}}],
        "materials":[{{"alphaMode":"MASK","pbrMetallicRoughness":{{"baseColorFactor":[0.5,1,1,1],"baseColorTexture":{{"index":0}}}}}}],
        "textures":[{{"source":0}}],"images":[{{"uri":"data:image/png;base64,{}"}}],
        "accessors":[{{"bufferView":0,"componentType":5126,"count":3,"type":"VEC3","min":[0,0,0],"max":[1,1,0]}},
            {{"bufferView":0,"byteOffset":36,"componentType":5126,"count":3,"type":"VEC2"}}],
        "bufferViews":[{{"buffer":0,"byteLength":60}}],"buffers":[{{"byteLength":60,"uri":"data:;base64,{}"}}]}}"#,
        encode(&texture()),
        encode(numbers.map(f32::to_le_bytes).as_flattened())
    )
}

#[test]
fn gltf_points_are_a_cloud() {
    let text = gltf(r#"[{"mesh":0,"translation":[0,0,5]}]"#, "").replace(r#""material":0"#, r#""mode":0"#);
    assert_eq!(points("a.gltf", text.as_bytes()).positions, [[0.0, 0.0, 5.0], [1.0, 0.0, 5.0], [0.0, 1.0, 5.0]]);
}

#[test]
fn gltf_places_mirrored_instances_and_cuts_by_alpha() {
    let nodes = r#"[{"translation":[10,0,0],"children":[1,2]},{"mesh":0},{"mesh":0,"scale":[-2,1,1]}]"#;
    let read = mesh(&[("a.gltf", gltf(nodes, "").as_bytes())]);
    assert_eq!((read.bounds().min, read.bounds().max), ([8.0, 0.0, 0.0], [11.0, 1.0, 0.0]));
    assert_eq!(read.parts.iter().map(|part| part.triangles[0]).collect::<Vec<_>>(), [[0, 2, 1], [0, 1, 2]]);
    assert_eq!([0, 1].map(|corner| corner_color(&read, 0, corner)), [Some([188, 0, 0]), None]);
}

fn plain() -> String {
    gltf(r#"[{"mesh":0}]"#, "")
}

/// One mesh of this `primitive`, with `rest` for its accessors, views and all else, over one buffer.
fn glb(primitive: &str, rest: &str, buffer: &[u8]) -> Vec<u8> {
    let len = buffer.len();
    let json = format!(
        r#"{{"asset":{{"version":"2.0"}},"nodes":[{{"mesh":0}}],"meshes":[{{"primitives":[{primitive}]}}],{rest},
        "buffers":[{{"byteLength":{len}}},{{"byteLength":9999}}]}}"#
    );
    container(json, buffer)
}

/// A GLB file of these two chunks.
pub fn container(mut json: String, buffer: &[u8]) -> Vec<u8> {
    let len = buffer.len();
    json += &" ".repeat(json.len().next_multiple_of(4) - json.len());
    let word = |value: usize| (value as u32).to_le_bytes();
    let head = [*b"glTF", word(2), word(28 + json.len() + len), word(json.len()), *b"JSON"];
    [head.as_flattened(), json.as_bytes(), &word(len), b"BIN\0", buffer].concat()
}

fn corners(bytes: &[u8]) -> Vec<[f64; 3]> {
    let part = &mesh(&[("a.glb", bytes)]).parts[0];
    part.triangles.as_flattened().iter().map(|&vertex| part.positions[vertex as usize]).collect()
}

#[test]
fn a_quantised_strip_takes_its_sparse_patch() {
    let rest = r#""extensionsRequired":["KHR_mesh_quantization"],"bufferViews":[{"buffer":0,"byteLength":16,"byteStride":4},
        {"buffer":0,"byteOffset":16,"byteLength":1},{"buffer":0,"byteOffset":20,"byteLength":3}],
        "accessors":[{"bufferView":0,"componentType":5120,"normalized":true,"count":4,"type":"VEC3",
        "sparse":{"count":1,"indices":{"bufferView":1,"componentType":5121},"values":{"bufferView":2}}}]"#;
    let buffer = [0, 0, 0, 9, 127, 0, 0, 9, 0, 127, 0, 9, 0, 0, 0, 9, 3, 0, 0, 0, 127, 127, 128, 0];
    let [a, b, c, d] = [[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [1.0, 1.0, -1.0]];
    assert_eq!(corners(&glb(r#"{"attributes":{"POSITION":0},"mode":5}"#, rest, &buffer)), [a, b, c, c, b, d]);
}

const TRIANGLE: [[f32; 3]; 3] = [[0.0, 0.0, 0.5], [1.0, 0.0, 0.0], [0.0, 2.0, 0.0]];

#[test]
fn meshopt_s_vertices_filters_and_indices_are_decoded() {
    // The exponential filter has a power of two in the top byte.
    let vertices =
        meshopt::encode_vertex_buffer(&TRIANGLE.map(|own| own.map(|value| 0xff00_0000 | (2.0 * value) as u32)))
            .unwrap();
    let indices = meshopt::encode_index_buffer(&[0, 2, 1], 3).unwrap();
    let file = |name: &str, count: u64| {
        let view = |start: usize, len: usize, how: &str| {
            format!(
                r#"{{"buffer":1,"byteLength":36,"extensions":{{"{name}":{{"buffer":0,"byteOffset":{start},"byteLength":{len},"count":{count},{how}}}}}}}"#
            )
        };
        let views = [
            view(0, vertices.len(), r#""byteStride":12,"mode":"ATTRIBUTES","filter":"EXPONENTIAL""#),
            view(vertices.len(), indices.len(), r#""byteStride":2,"mode":"TRIANGLES""#),
        ];
        let rest = format!(
            r#""extensionsRequired":["{name}"],"bufferViews":[{}],"accessors":[{{"bufferView":0,"componentType":5126,"count":3,"type":"VEC3"}},
            {{"bufferView":1,"componentType":5123,"count":3,"type":"SCALAR"}}]"#,
            views.join(",")
        );
        glb(r#"{"attributes":{"POSITION":0},"indices":1}"#, &rest, &[&vertices[..], &indices].concat())
    };
    for name in ["EXT_meshopt_compression", "KHR_meshopt_compression"] {
        assert_eq!(corners(&file(name, 3)), [0, 2, 1].map(|corner| TRIANGLE[corner].map(f64::from)));
        assert_refuses("a.glb", &[(&file(name, 3 << 40), "meshopt data is damaged")]);
    }
}

#[test]
fn draco_gives_its_triangles_and_normalised_colours() {
    use draco_core::{DataType, EncoderBuffer, GeometryAttributeType, MeshEncoder, PointAttribute, PointIndex};
    let (mut draco, mut packed, mut encoder) = (draco_core::Mesh::new(), EncoderBuffer::new(), MeshEncoder::new());
    for (kind, data, bytes) in [
        (GeometryAttributeType::Color, DataType::Uint8, [255, 0, 55].repeat(3)),
        (GeometryAttributeType::Position, DataType::Float32, floats(TRIANGLE.as_flattened())),
    ] {
        let mut attribute = PointAttribute::new();
        attribute.init(kind, 3, data, false, 3);
        attribute.buffer_mut().write(0, &bytes);
        draco.add_attribute(attribute);
    }
    draco.add_face([0, 1, 2].map(PointIndex));
    encoder.set_mesh(draco);
    encoder.encode(&Default::default(), &mut packed).unwrap();
    let file = |packed: &[u8]| {
        let primitive = r#"{"attributes":{"POSITION":0,"COLOR_0":1},"indices":2,
            "extensions":{"KHR_draco_mesh_compression":{"bufferView":0,"attributes":{"POSITION":1,"COLOR_0":0}}}}"#;
        let rest = format!(
            r#""extensionsRequired":["KHR_draco_mesh_compression"],"bufferViews":[{{"buffer":0,"byteLength":{}}}],
            "accessors":[{{"componentType":5126,"count":3,"type":"VEC3"}},{{"componentType":5121,"normalized":true,"count":3,"type":"VEC3"}},
            {{"componentType":5123,"count":3,"type":"SCALAR"}}]"#,
            packed.len()
        );
        glb(primitive, &rest, packed)
    };
    let read = mesh(&[("a.glb", &file(packed.data()))]);
    assert_eq!(
        (read.triangles(), read.bounds().max, corner_color(&read, 0, 0)),
        (1, [1.0, 2.0, 0.5], Some([255, 0, 128]))
    );
    assert_refuses("a.glb", &[(&file(&packed.data()[..20]), "Draco")]);
}

#[test]
fn instances_on_the_gpu_are_placed_within_their_node() {
    let nodes =
        r#"[{"mesh":0,"scale":[2,2,2],"extensions":{"EXT_mesh_gpu_instancing":{"attributes":{"TRANSLATION":0}}}}]"#;
    let read = mesh(&[("a.gltf", gltf(nodes, "").as_bytes())]);
    assert_eq!((read.triangles(), read.bounds().max), (3, [4.0, 4.0, 0.0]));
}

#[test]
fn textures_may_be_moved_glossy_or_webp() {
    let first_corner =
        |text: String, more: &[u8]| corner_color(&mesh(&[("a.gltf", text.as_bytes()), ("a b.webp", more)]), 0, 0);
    let moved = r#""index":0,"extensions":{"KHR_texture_transform":{"offset":[0,0.5]}}"#;
    assert_eq!(first_corner(plain().replace(r#""index":0"#, moved).replace("MASK", "OPAQUE"), b""), Some([0, 0, 255]));
    let glossy = r#""extensions":{"KHR_materials_pbrSpecularGlossiness":{"diffuseFactor":[0,1,0,1]}},"alphaMode""#;
    assert_eq!(first_corner(plain().replace(r#""alphaMode""#, glossy), b""), Some([0, 255, 0]));
    let webp = plain().replace(
        r#"{"source":0}],"images":["#,
        r#"{"extensions":{"EXT_texture_webp":{"source":0}}}],"images":[{"uri":"a%20b.webp"},"#,
    );
    let picture =
        crate::pictures::encoded(image::RgbImage::from_pixel(2, 2, [0, 90, 200].into()), image::ImageFormat::WebP);
    assert_eq!(first_corner(webp, &picture), Some([0, 90, 200]));
}

#[test]
fn a_gltf_that_cannot_be_used_says_why() {
    let needing = |name: &str| gltf("[{}]", &format!(r#""extensionsRequired":["{name}"],"#)).into_bytes();
    let deep = gltf("[{}]", &format!(r#""extensions":{{"a":{}{}}},"#, "[".repeat(100_000), "]".repeat(100_000)));
    assert_refuses(
        "a.gltf",
        &[
            (b"glTF\x02\0\0\0\xff\0\0\0", "ends before"),
            (gltf(r#"[{"mesh":0,"children":[0]}]"#, "").as_bytes(), "loop"),
            (plain().replace(r#""count":3"#, r#""count":9"#).as_bytes(), "outside its buffer"),
            (plain().replace(r#""count":3"#, r#""count":900000000"#).as_bytes(), "more than 200000000 triangles"),
            (&needing("KHR_texture_basisu"), "`KHR_texture_basisu`, which Impasto cannot decode; export it with PNG"),
            (&needing("ACME_teleport"), "`ACME_teleport`, which Impasto cannot decode; export it again"),
            (deep.as_bytes(), "recursion limit"),
        ],
    );
}

#[test]
fn a_node_on_a_map_keeps_its_centimetres() {
    let read = mesh(&[("a.gltf", gltf(r#"[{"mesh":0,"translation":[0,0,5400000.125]}]"#, "").as_bytes())]);
    assert_eq!(read.bounds().max[2], 5_400_000.125);
}
