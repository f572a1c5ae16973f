//! Files as users bring them, written here and read back.

use base64::Engine;
use impasto_formats::color::srgb_from_linear;
use impasto_import::{Geometry, ImportError, Mesh, Points, Source, Up, open};
use tempfile::TempDir;

/// Writes `files`, and opens the first.
fn opened_in(folder: &TempDir, files: &[(&str, &[u8])]) -> Result<Source, ImportError> {
    files.iter().for_each(|(name, bytes)| std::fs::write(folder.path().join(name), bytes).unwrap());
    open(&folder.path().join(files[0].0))
}

fn opened(files: &[(&str, &[u8])]) -> Result<Source, ImportError> {
    opened_in(&TempDir::new().unwrap(), files)
}

fn mesh(files: &[(&str, &[u8])]) -> Mesh {
    let Geometry::Mesh(mesh) = opened(files).unwrap().geometry else { panic!("not a mesh") };
    mesh
}

fn points(name: &str, bytes: &[u8]) -> Points {
    let folder = TempDir::new().unwrap();
    let Geometry::Scan(scan) = opened_in(&folder, &[(name, bytes)]).unwrap().geometry else { panic!("not a scan") };
    let mut points = scan.read(0).unwrap();
    points.retain_solid();
    points
}

fn refusal(name: &str, bytes: &[u8]) -> String {
    let folder = TempDir::new().unwrap();
    let read = opened_in(&folder, &[(name, bytes)]).and_then(|source| match source.geometry {
        Geometry::Scan(scan) => scan.read_all().try_for_each(|piece| piece.map(drop)),
        Geometry::Mesh(_) => Ok(()),
    });
    read.unwrap_err().to_string()
}

fn corner_color(mesh: &Mesh, triangle: usize, corner: usize) -> Option<[u8; 3]> {
    mesh.parts[0].color_at(triangle, std::array::from_fn(|index| f32::from(index == corner))).map(srgb_from_linear)
}

/// Red over clear blue.
fn texture() -> Vec<u8> {
    let picture =
        image::RgbaImage::from_fn(1, 2, |_, y| image::Rgba(if y == 0 { [255, 0, 0, 255] } else { [0, 0, 255, 0] }));
    let mut bytes = std::io::Cursor::new(Vec::new());
    picture.write_to(&mut bytes, image::ImageFormat::Png).unwrap();
    bytes.into_inner()
}

const XYZ: &str = "property float x\nproperty float y\nproperty float z\n";

#[test]
fn ascii_ply_takes_odd_numbers_and_any_name() {
    let colors = "property float red\nproperty float green\nproperty float blue\nproperty float scalar_(odd).name\n";
    let text = format!(
        "\u{feff}ply\nformat ascii 1.0\nobj_info é\nelement vertex 003\n{XYZ}{colors}element face 0\nend_header\n.5 1E3 -2 1 0 .5 7\n\nnan 0 0 0 0 0 7\n1 2 3 0 1 0 7"
    );
    let read = points("wrong.OBJ", text.replace('\n', "\r\n").as_bytes());
    assert_eq!(points("a.ply", text[3..].replace('\n', "\r").as_bytes()).positions, read.positions);
    assert_eq!(
        (read.positions, read.colors),
        (vec![[0.5, 1000.0, -2.0], [1.0, 2.0, 3.0]], vec![[255, 0, 128], [0, 255, 0]])
    );
}

#[test]
fn big_endian_ply_may_start_its_body_with_a_newline() {
    let header = "ply\r\nformat binary_big_endian 1.0\r\nelement vertex 1\r\nproperty short x\r\nproperty double y\r\nproperty int z\r\nproperty ushort red\r\nproperty ushort green\r\nproperty ushort blue\r\nend_header\r\n";
    let body =
        [&[0x0A, 1][..], &4_900_000.125f64.to_be_bytes(), &(-7i32).to_be_bytes(), &[255, 255, 128, 128, 0, 0]].concat();
    let read = points("a.ply", &[header.as_bytes(), &body].concat());
    assert_eq!((read.positions, read.colors), (vec![[2561.0, 4_900_000.125, -7.0]], vec![[255, 128, 0]]));
}

#[test]
fn splats_give_their_colour_and_lose_their_haze() {
    let more = "property float f_dc_0\nproperty float f_dc_1\nproperty float f_dc_2\nproperty float opacity\n";
    let text = format!(
        "ply\nformat ascii 1.0\nelement vertex 2\n{XYZ}{more}end_header\n0 0 0 0 0 0 -5\n1 1 1 1.7725 0 -1.7725 3\n"
    );
    assert_eq!(points("a.ply", text.as_bytes()).colors, [[255, 128, 0]]);
    assert_eq!(opened(&[("a.ply", text.as_bytes())]).unwrap().notes.up, Some(Up::NegativeY));
}

#[test]
fn ply_faces_carry_colours_and_textures() {
    let ply = |comment: &str, property: &str, values: &str| {
        let faces = format!("element face 1\nproperty list uchar int vertex_indices\n{property}");
        format!(
            "ply\nformat ascii 1.0\n{comment}element vertex 4\n{XYZ}{faces}end_header\n0 0 0\n1 0 0\n1 1 0\n0 1 0\n4 0 1 2 3 {values}\n"
        )
    };
    let colored = mesh(&[(
        "a.ply",
        ply("", "property uchar red\nproperty uchar green\nproperty uchar blue\n", "10 20 30").as_bytes(),
    )]);
    assert_eq!((colored.triangles(), corner_color(&colored, 1, 2)), (2, Some([10, 20, 30])));
    let text =
        ply("comment TextureFile my map.png\n", "property list uchar float texcoord\n", "8 0 .25 0 .25 0 .75 0 .75");
    let textured = mesh(&[("a.ply", text.as_bytes()), ("my map.png", &texture())]);
    assert_eq!([0, 2].map(|corner| corner_color(&textured, 0, corner)), [Some([0, 0, 255]), Some([255, 0, 0])]);
}

#[test]
fn obj_finds_a_texture_that_is_named_carelessly() {
    let obj = b"mtllib My Materials.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 .25\nvt 0 .75\nusemtl m\nf -3/1 -2/1 -1/2";
    let mtl = b"newmtl m\nKd 0 0 0\nmap_Kd -s 1 1 1 -clamp on C:\\art\\Old Map.PNG\n";
    let read = mesh(&[("a.obj", obj), ("my materials.mtl", mtl), ("old map.png", &texture())]);
    assert_eq!([0, 2].map(|corner| corner_color(&read, 0, corner)), [Some([0, 0, 255]), Some([255, 0, 0])]);

    let without = opened(&[("a.obj", obj), ("my materials.mtl", mtl)]).unwrap();
    assert!(without.notes.warnings[0].contains("Old Map.PNG"));
}

#[test]
fn a_concave_polygon_keeps_its_area_even_in_utf16() {
    let text = "\u{feff}v 2 1 0\nv 1 1 0\nv 1 2 0\nv 0 2 0\nv 0 0 0\nv 2 0 0\nf 1 2 3 4 5 6\n";
    let part = &mesh(&[("a.obj", &text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>())]).parts[0];
    let area = |triangle: &[u32; 3]| {
        let [a, b, c] = triangle.map(|vertex| part.positions[vertex as usize]);
        ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) / 2.0
    };
    assert!(part.triangles.iter().all(|triangle| area(triangle) >= 0.0));
    assert_eq!(part.triangles.iter().map(area).sum::<f64>(), 3.0);
}

#[test]
fn obj_takes_what_exporters_really_write() {
    let obj = b"mtllib a.mtl b.mtl\nv 0 0 0\nv 1 0 \\\n0\nv 0 1 0\nvt .5\nvn -1.#IND00 0 0\nusemtl grey\nf 1/1/1 2//1 3 # one\n\
        v 0 0 1 1 0 0 1\nusemtl unlit\nf 4 2 3\nusemtl\nf 1 2 3\n";
    let read = mesh(&[
        ("a.obj", obj),
        ("a.mtl", b"newmtl grey\nKa 0.2\nKd 0.8\nmap_Bump\n"),
        ("b.mtl", b"newmtl unlit\nKd 0 0 0\n"),
    ]);
    let colors: Vec<_> =
        read.parts.iter().map(|part| srgb_from_linear(part.color_at(0, [1.0, 0.0, 0.0]).unwrap())).collect();
    assert_eq!((colors, read.bounds().max), (vec![[255; 3], [204; 3], [255, 0, 0]], [1.0; 3]));
}

#[test]
fn gltf_points_are_a_cloud() {
    let text = gltf(r#"[{"mesh":0,"translation":[0,0,5]}]"#, "").replace(r#""material":0"#, r#""mode":0"#);
    assert_eq!(points("a.gltf", text.as_bytes()).positions, [[0.0, 0.0, 5.0], [1.0, 0.0, 5.0], [0.0, 1.0, 5.0]]);
}

#[test]
fn obj_with_no_faces_is_a_cloud() {
    assert!(points("meshlab.obj", b"v 0 0 0 0.752941 0.752941 0.752941\n").colors.is_empty());
    let read = points("a.obj", b"v 500000.25 0 0 255 0 0\nv 1 2 3 0 128 0\n");
    assert_eq!((read.positions[0], read.colors), ([500_000.25, 0.0, 0.0], vec![[255, 0, 0], [0, 128, 0]]));
}

fn gltf(nodes: &str, extra: &str) -> String {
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
fn gltf_places_mirrored_instances_and_cuts_by_alpha() {
    let nodes = r#"[{"translation":[10,0,0],"children":[1,2]},{"mesh":0},{"mesh":0,"scale":[-2,1,1]}]"#;
    let read = mesh(&[("a.gltf", gltf(nodes, "").as_bytes())]);
    assert_eq!((read.bounds().min, read.bounds().max), ([8.0, 0.0, 0.0], [11.0, 1.0, 0.0]));
    assert_eq!(read.parts.iter().map(|part| part.triangles[0]).collect::<Vec<_>>(), [[0, 2, 1], [0, 1, 2]]);
    assert_eq!([0, 1].map(|corner| corner_color(&read, 0, corner)), [Some([188, 0, 0]), None]);
}

fn las(colors: &[[u16; 3]]) -> Vec<u8> {
    let mut builder = las::Builder::from((1, 2));
    builder.point_format = las::point::Format::new(2).unwrap();
    let mut writer = las::Writer::new(std::io::Cursor::new(Vec::new()), builder.into_header().unwrap()).unwrap();
    for (index, &[red, green, blue]) in (0..).zip(colors) {
        let color = Some(las::Color { red, green, blue });
        writer.write_point(las::Point { x: f64::from(index), intensity: index, color, ..Default::default() }).unwrap();
    }
    writer.into_inner().unwrap().into_inner()
}

#[test]
fn las_colour_depth_is_decided_for_the_whole_file() {
    assert_eq!(points("a.las", &las(&[[200, 10, 0], [255; 3]])).colors, [[200, 10, 0], [255; 3]]);
    assert_eq!(points("a.las", &las(&[[200, 10, 0], [65_280; 3]])).colors, [[0; 3], [255; 3]]);
    assert_eq!(points("a.las", &las(&[&[[200; 3]; 99][..], &[[256; 3]]].concat())).colors[98..], [[200; 3], [255; 3]]);
    let blank = las(&[[0; 3]; 400]);
    let greys = points("a.las", &blank).colors;
    assert!(greys[0][0] + 100 < greys[399][0]);
    assert!(opened(&[("a.las", &blank)]).unwrap().notes.warnings[0].contains("intensity"));
}

#[test]
fn bad_files_are_refused_with_their_name_and_the_cause() {
    let ply =
        |count: &str, body: &str| format!("ply\nformat ascii 1.0\nelement vertex {count}\n{XYZ}{body}").into_bytes();
    let face = "element face 1\nproperty list uchar int vertex_indices\nend_header\n0 0 0\n3 0 0 5\n";
    for (name, bytes, cause) in [
        ("empty.ply", Vec::new(), "empty"),
        ("notes.txt", b"hello".to_vec(), "convert it to"),
        ("endless.ply", ply("1", ""), "never ends"),
        ("huge.ply", ply("4000000000", "end_header\n"), "ends before"),
        ("short.ply", ply("2", "end_header\n0 0 0\n"), "ends before"),
        ("comma.ply", ply("1", "end_header\n0,5 0 0\n"), "`0,5`"),
        ("extra.ply", ply("2", "end_header\n0 0 0 9\n1 1 1 9\n"), "other values"),
        ("index.ply", ply("1", face), "vertex 5"),
        ("index.obj", b"v 0 0 0\nf 1 2 3\n".to_vec(), "on line 2, a face uses vertex 2"),
        ("short.las", las(&[[1; 3]; 50])[..900].to_vec(), "ends before"),
        ("short.glb", b"glTF\x02\0\0\0\xff\0\0\0".to_vec(), "ends before"),
        ("loop.gltf", gltf(r#"[{"mesh":0,"children":[0]}]"#, "").into_bytes(), "loop"),
        (
            "long.gltf",
            gltf(r#"[{"mesh":0}]"#, "").replace(r#""count":3"#, r#""count":9"#).into_bytes(),
            "outside its buffer",
        ),
        (
            "draco.gltf",
            gltf("[{}]", r#""extensionsRequired":["KHR_draco_mesh_compression"],"#).into_bytes(),
            "KHR_draco",
        ),
    ] {
        let message = refusal(name, &bytes);
        assert!(message.contains(name) && message.contains(cause), "{message}");
    }
}
