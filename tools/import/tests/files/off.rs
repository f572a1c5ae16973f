//! OFF.

use crate::support::{GREEN, assert_refused, corner_color, read_mesh, read_points};

fn color_of_second_corner(text: &str) -> Option<[u8; 3]> {
    corner_color(&read_mesh(&[("a.off", text.as_bytes())]), 0, 1)
}

#[test]
fn vertices_may_carry_colours() {
    let in_bytes = "COFF 3 1 0\n0 0 0 0 0 0 255\n1 0 0 10 20 30 255 # b\n0 1 0 0 0 0 255\n3 0 1 2";
    assert_eq!(color_of_second_corner(in_bytes), Some([10, 20, 30]));
    let between_normals_and_uvs = format!("STCNOFF\n3 1 0\n{}3 0 1 2", "1 2 3 0 0 1 1 .5 0 1 0 0\n".repeat(3));
    assert_eq!(color_of_second_corner(&between_normals_and_uvs), Some([255, 128, 0]));
}

#[test]
fn faces_may_carry_colours() {
    assert_eq!(color_of_second_corner("# a\nOFF3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2 0.0 1.0 0.0 0.75"), Some(GREEN));
}

#[test]
fn off_with_no_faces_is_a_cloud() {
    assert_eq!(read_points("a.off", b"COFF\n1 0 0\n1 2 3 9 8 7 255\n").colors, [[9, 8, 7]]);
}

#[test]
fn a_damaged_off_is_refused() {
    assert_refused("a.off", b"OFF\n4000000000 1 0\n0 0 0", "ends before");
    assert_refused("a.off", b"OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1", "on line 6");
    assert_refused("a.off", b"OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 7", "vertex 7");
    assert_refused("a.off", b"OFF BINARY\n", "binary OFF");
}
