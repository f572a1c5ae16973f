//! glTF and GLB.

use draco_core::{DataType, EncoderBuffer, GeometryAttributeType, MeshEncoder, PointAttribute, PointIndex};
use image::{ImageFormat, RgbImage};
use impasto_import::Mesh;

use crate::support::{BLUE, GREEN, assert_refused, corner_color, corner_positions, read_mesh, read_points};
use crate::write::bytes::float_bytes;
use crate::write::gltf::{glb, textured_triangle};
use crate::write::picture::encode;

const TRIANGLE: [[f32; 3]; 3] = [[0.0, 0.0, 0.5], [1.0, 0.0, 0.0], [0.0, 2.0, 0.0]];

fn plain_gltf() -> String {
    textured_triangle(r#"[{"mesh":0}]"#, "")
}

fn read_gltf(text: &str) -> Mesh {
    read_mesh(&[("a.gltf", text.as_bytes())])
}

#[test]
fn gltf_points_are_a_cloud() {
    let text = textured_triangle(r#"[{"mesh":0,"translation":[0,0,5]}]"#, "").replace(r#""material":0"#, r#""mode":0"#);
    assert_eq!(read_points("a.gltf", text.as_bytes()).positions, [[0.0, 0.0, 5.0], [1.0, 0.0, 5.0], [0.0, 1.0, 5.0]]);
}

#[test]
fn gltf_places_mirrored_instances_and_cuts_by_alpha() {
    let nodes = r#"[{"translation":[10,0,0],"children":[1,2]},{"mesh":0},{"mesh":0,"scale":[-2,1,1]}]"#;
    let mesh = read_gltf(&textured_triangle(nodes, ""));
    assert_eq!(mesh.bounds().min, [8.0, 0.0, 0.0]);
    assert_eq!(mesh.bounds().max, [11.0, 1.0, 0.0]);
    let triangles: Vec<_> = mesh.parts.iter().map(|part| part.triangles[0]).collect();
    assert_eq!(triangles, [[0, 2, 1], [0, 1, 2]]);
    assert_eq!(corner_color(&mesh, 0, 0), Some([188, 0, 0]));
    assert_eq!(corner_color(&mesh, 0, 1), None);
}

#[test]
fn a_quantised_strip_takes_its_sparse_value() {
    let members = r#""extensionsRequired":["KHR_mesh_quantization"],
        "bufferViews":[{"buffer":0,"byteLength":16,"byteStride":4},
            {"buffer":0,"byteOffset":16,"byteLength":1},{"buffer":0,"byteOffset":20,"byteLength":3}],
        "accessors":[{"bufferView":0,"componentType":5120,"normalized":true,"count":4,"type":"VEC3",
            "sparse":{"count":1,"indices":{"bufferView":1,"componentType":5121},"values":{"bufferView":2}}}]"#;
    let vertices = [[0, 0, 0, 9], [127, 0, 0, 9], [0, 127, 0, 9], [0, 0, 0, 9]];
    let sparse_index = [3, 0, 0, 0];
    let sparse_value = [127, 127, 128, 0];
    let buffer = [vertices.as_flattened(), &sparse_index, &sparse_value].concat();
    let mesh = read_mesh(&[("a.glb", &glb(r#"{"attributes":{"POSITION":0},"mode":5}"#, members, &buffer))]);
    let [a, b, c, d] = [[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [1.0, 1.0, -1.0]];
    assert_eq!(corner_positions(&mesh), [a, b, c, c, b, d]);
}

/// [`TRIANGLE`] with its winding reversed. Its views claim `count` elements, of which 3 is the true number.
fn meshopt_glb(extension: &str, count: u64) -> Vec<u8> {
    // The exponential filter has a power of two, here −1, in the top byte.
    let filtered = TRIANGLE.map(|position| position.map(|value| 0xff00_0000 | (2.0 * value) as u32));
    let vertices = meshopt::encode_vertex_buffer(&filtered).unwrap();
    let indices = meshopt::encode_index_buffer(&[0, 2, 1], 3).unwrap();
    let view = |offset: usize, len: usize, coding: &str| {
        format!(
            r#"{{"buffer":1,"byteLength":36,"extensions":
                {{"{extension}":{{"buffer":0,"byteOffset":{offset},"byteLength":{len},"count":{count},{coding}}}}}}}"#
        )
    };
    let vertex_view = view(0, vertices.len(), r#""byteStride":12,"mode":"ATTRIBUTES","filter":"EXPONENTIAL""#);
    let index_view = view(vertices.len(), indices.len(), r#""byteStride":2,"mode":"TRIANGLES""#);
    let members = format!(
        r#""extensionsRequired":["{extension}"],"bufferViews":[{vertex_view},{index_view}],
        "accessors":[{{"bufferView":0,"componentType":5126,"count":3,"type":"VEC3"}},
            {{"bufferView":1,"componentType":5123,"count":3,"type":"SCALAR"}}]"#
    );
    glb(r#"{"attributes":{"POSITION":0},"indices":1}"#, &members, &[vertices, indices].concat())
}

#[test]
fn meshopt_s_vertices_filters_and_indices_are_decoded() {
    for extension in ["EXT_meshopt_compression", "KHR_meshopt_compression"] {
        let mesh = read_mesh(&[("a.glb", &meshopt_glb(extension, 3))]);
        assert_eq!(corner_positions(&mesh), [0, 2, 1].map(|corner| TRIANGLE[corner].map(f64::from)));
        assert_refused("a.glb", &meshopt_glb(extension, 3 << 40), "meshopt data is damaged");
    }
}

/// [`TRIANGLE`], with the linear colour (255, 0, 55) in bytes.
fn draco_triangle() -> Vec<u8> {
    let mut mesh = draco_core::Mesh::new();
    for (semantic, data_type, bytes) in [
        (GeometryAttributeType::Color, DataType::Uint8, [255, 0, 55].repeat(3)),
        (GeometryAttributeType::Position, DataType::Float32, float_bytes(TRIANGLE.as_flattened())),
    ] {
        let mut attribute = PointAttribute::new();
        attribute.init(semantic, 3, data_type, false, 3);
        attribute.buffer_mut().write(0, &bytes);
        mesh.add_attribute(attribute);
    }
    mesh.add_face([0, 1, 2].map(PointIndex));
    let mut encoder = MeshEncoder::new();
    encoder.set_mesh(mesh);
    let mut compressed = EncoderBuffer::new();
    encoder.encode(&Default::default(), &mut compressed).unwrap();
    compressed.data().to_vec()
}

fn draco_glb(compressed: &[u8]) -> Vec<u8> {
    let primitive = r#"{"attributes":{"POSITION":0,"COLOR_0":1},"indices":2,
        "extensions":{"KHR_draco_mesh_compression":{"bufferView":0,"attributes":{"POSITION":1,"COLOR_0":0}}}}"#;
    let len = compressed.len();
    let members = format!(
        r#""extensionsRequired":["KHR_draco_mesh_compression"],"bufferViews":[{{"buffer":0,"byteLength":{len}}}],
        "accessors":[{{"componentType":5126,"count":3,"type":"VEC3"}},
            {{"componentType":5121,"normalized":true,"count":3,"type":"VEC3"}},
            {{"componentType":5123,"count":3,"type":"SCALAR"}}]"#
    );
    glb(primitive, &members, compressed)
}

#[test]
fn draco_gives_its_triangles_and_normalised_colours() {
    let compressed = draco_triangle();
    let mesh = read_mesh(&[("a.glb", &draco_glb(&compressed))]);
    assert_eq!(mesh.triangles(), 1);
    assert_eq!(mesh.bounds().max, [1.0, 2.0, 0.5]);
    assert_eq!(corner_color(&mesh, 0, 0), Some([255, 0, 128]));
    assert_refused("a.glb", &draco_glb(&compressed[..20]), "Draco");
}

#[test]
fn gpu_instances_are_placed_within_their_node() {
    // The triangle's own corners serve as the three translations.
    let nodes =
        r#"[{"mesh":0,"scale":[2,2,2],"extensions":{"EXT_mesh_gpu_instancing":{"attributes":{"TRANSLATION":0}}}}]"#;
    let mesh = read_gltf(&textured_triangle(nodes, ""));
    assert_eq!(mesh.triangles(), 3);
    assert_eq!(mesh.bounds().max, [4.0, 4.0, 0.0]);
}

#[test]
fn a_texture_may_be_transformed() {
    let shifted = r#""index":0,"extensions":{"KHR_texture_transform":{"offset":[0,0.5]}}"#;
    let mesh = read_gltf(&plain_gltf().replace(r#""index":0"#, shifted).replace("MASK", "OPAQUE"));
    assert_eq!(corner_color(&mesh, 0, 0), Some(BLUE));
}

#[test]
fn a_specular_glossiness_material_gives_its_diffuse_colour() {
    let glossy = r#""extensions":{"KHR_materials_pbrSpecularGlossiness":{"diffuseFactor":[0,1,0,1]}},"alphaMode""#;
    let mesh = read_gltf(&plain_gltf().replace(r#""alphaMode""#, glossy));
    assert_eq!(corner_color(&mesh, 0, 0), Some(GREEN));
}

#[test]
fn a_texture_may_be_a_webp_file() {
    let text = plain_gltf().replace(
        r#"{"source":0}],"images":["#,
        r#"{"extensions":{"EXT_texture_webp":{"source":0}}}],"images":[{"uri":"a%20b.webp"},"#,
    );
    let webp = encode(RgbImage::from_pixel(2, 2, [0, 90, 200].into()), ImageFormat::WebP);
    let mesh = read_mesh(&[("a.gltf", text.as_bytes()), ("a b.webp", &webp)]);
    assert_eq!(corner_color(&mesh, 0, 0), Some([0, 90, 200]));
}

#[test]
fn a_gltf_that_cannot_be_used_says_why() {
    let with_count = |count: u32| plain_gltf().replace(r#""count":3"#, &format!(r#""count":{count}"#));
    let requiring = |extension: &str| textured_triangle("[{}]", &format!(r#""extensionsRequired":["{extension}"],"#));
    let nested_arrays = "[".repeat(100_000) + &"]".repeat(100_000);
    for (text, expected) in [
        (textured_triangle(r#"[{"mesh":0,"children":[0]}]"#, ""), "loop"),
        (with_count(9), "outside its buffer"),
        (with_count(900_000_000), "more than 200000000 triangles"),
        (requiring("KHR_texture_basisu"), "`KHR_texture_basisu`, which Impasto cannot decode; export it with PNG"),
        (requiring("ACME_teleport"), "`ACME_teleport`, which Impasto cannot decode; export it again"),
        (textured_triangle("[{}]", &format!(r#""extensions":{{"a":{nested_arrays}}},"#)), "recursion limit"),
    ] {
        assert_refused("a.gltf", text.as_bytes(), expected);
    }
    assert_refused("a.gltf", b"glTF\x02\0\0\0\xff\0\0\0", "ends before");
}

#[test]
fn a_node_on_a_map_keeps_its_centimetres() {
    let mesh = read_gltf(&textured_triangle(r#"[{"mesh":0,"translation":[0,0,5400000.125]}]"#, ""));
    assert_eq!(mesh.bounds().max[2], 5_400_000.125);
}
