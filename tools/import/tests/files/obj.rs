//! OBJ and MTL.

use impasto_formats::color::srgb_from_linear;
use impasto_import::Part;

use crate::support::{
    BLUE, RED, assert_refused, corner_color, corner_positions, open_files, read_mesh, read_points, read_warnings,
};
use crate::write::bytes::utf16;
use crate::write::picture::red_over_clear_blue;

#[test]
fn obj_finds_a_texture_that_is_named_carelessly() {
    let obj = b"mtllib My Materials.mtl\nv 0 0 0\nv 1 0 0\nv 0 1 0\nvt 0 .25\nvt 0 .75\nusemtl m\nf -3/1 -2/1 -1/2";
    let mtl = b"newmtl m\nKd 0 0 0\nmap_Kd -s 1 1 1 -clamp on C:\\art\\Old Map.PNG\n";
    let mesh = read_mesh(&[("a.obj", obj), ("my materials.mtl", mtl), ("old map.png", &red_over_clear_blue())]);
    assert_eq!(corner_color(&mesh, 0, 0), Some(BLUE));
    assert_eq!(corner_color(&mesh, 0, 2), Some(RED));

    let without_texture = open_files(&[("a.obj", obj), ("my materials.mtl", mtl)]);
    assert!(without_texture.notes.warnings[0].contains("Old Map.PNG"));
}

#[test]
fn a_concave_polygon_keeps_its_area_even_in_utf16() {
    let l_shape = "\u{feff}v 2 1 0\nv 1 1 0\nv 1 2 0\nv 0 2 0\nv 0 0 0\nv 2 0 0\nf 1 2 3 4 5 6\n";
    let corners = corner_positions(&read_mesh(&[("a.obj", &utf16(l_shape, u16::to_le_bytes))]));
    let signed_area = |[a, b, c]: &[[f64; 3]; 3]| ((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) / 2.0;
    let areas: Vec<f64> = corners.as_chunks().0.iter().map(signed_area).collect();
    assert!(areas.iter().all(|&area| area >= 0.0), "{areas:?}");
    assert_eq!(areas.iter().sum::<f64>(), 3.0);
}

#[test]
fn obj_takes_what_exporters_really_write() {
    let obj = b"mtllib a.mtl b.mtl\nv 0 0 0\nv 1 0 \\\n0\nv 0 1 0\nvt .5\nvn -1.#IND00 0 0\n\
        usemtl grey\nf 1/1/1 2//1 3 # one\n\
        v 0 0 1 1 0 0 1\nusemtl unlit\nf 4 2 3\n\
        usemtl\nf 1 2 3\n";
    let mesh = read_mesh(&[
        ("a.obj", obj),
        ("a.mtl", b"newmtl grey\nKa 0.2\nKd 0.8\nmap_Bump\n"),
        ("b.mtl", b"newmtl unlit\nKd 0 0 0\n"),
    ]);
    let first_color = |part: &Part| srgb_from_linear(part.color_at(0, [1.0, 0.0, 0.0]).unwrap());
    let colors: Vec<_> = mesh.parts.iter().map(first_color).collect();
    // Parts are sorted by their names: none, `grey`, and `unlit`, where the vertex's colour wins.
    assert_eq!(colors, [[255; 3], [204; 3], RED]);
    assert_eq!(mesh.bounds().max, [1.0; 3]);
}

#[test]
fn obj_with_no_faces_is_a_cloud() {
    let points = read_points("a.obj", b"v 500000.25 0 0 255 0 0\nv 1 2 3 0 128 0\n");
    assert_eq!(points.positions[0], [500_000.25, 0.0, 0.0]);
    assert_eq!(points.colors, [RED, [0, 128, 0]]);
}

#[test]
fn meshlab_s_default_grey_is_no_colour() {
    assert!(read_points("a.obj", b"v 0 0 0 0.752941 0.752941 0.752941\n").colors.is_empty());
}

#[test]
fn missing_materials_give_a_warning_and_the_mesh() {
    let obj = b"mtllib gone.mtl\nusemtl m\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3";
    assert!(read_warnings("a.obj", obj).contains("gone.mtl"));
    let mesh = read_mesh(&[("a.obj", obj)]);
    assert_eq!(mesh.triangles(), 1);
    assert!(!mesh.has_color());
}

#[test]
fn a_damaged_obj_is_refused_with_its_line() {
    assert_refused("a.obj", b"v 0 0 0\nf 1 2 3\n", "on line 2, a face uses vertex 2");
    assert_refused("a.obj", b"v 0 0 0\nv 1,5 0 0\n", "on line 2, `1,5`");
    assert_refused("a.obj", b"# nothing\n", "no triangles and no points");
    let huge_polygon = format!("v 0 0 0\nf{}", " 1".repeat(20_001));
    assert_refused("a.obj", huge_polygon.as_bytes(), "20000 corners");
}
