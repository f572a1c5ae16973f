//! OBJ and MTL.

use crate::*;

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
    let part = &mesh(&[("a.obj", &utf16(text, u16::to_le_bytes))]).parts[0];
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
fn obj_with_no_faces_is_a_cloud() {
    assert!(points("meshlab.obj", b"v 0 0 0 0.752941 0.752941 0.752941\n").colors.is_empty());
    let read = points("a.obj", b"v 500000.25 0 0 255 0 0\nv 1 2 3 0 128 0\n");
    assert_eq!((read.positions[0], read.colors), ([500_000.25, 0.0, 0.0], vec![[255, 0, 0], [0, 128, 0]]));
}

#[test]
fn missing_materials_give_a_warning_and_the_mesh() {
    let source = opened(&[("a.obj", b"mtllib gone.mtl\nusemtl m\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3")]).unwrap();
    assert!(source.notes.warnings[0].contains("gone.mtl"));
    assert!(matches!(source.geometry, Geometry::Mesh(mesh) if mesh.triangles() == 1 && !mesh.has_color()));
}

#[test]
fn a_damaged_obj_is_refused_with_its_line() {
    let polygon = format!("v 0 0 0\nf{}", " 1".repeat(20_001));
    assert_refuses(
        "a.obj",
        &[
            (b"v 0 0 0\nf 1 2 3\n", "on line 2, a face uses vertex 2"),
            (b"v 0 0 0\nv 1,5 0 0\n", "on line 2, `1,5`"),
            (b"# nothing\n", "no triangles and no points"),
            (polygon.as_bytes(), "20000 corners"),
        ],
    );
}
