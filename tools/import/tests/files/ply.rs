//! PLY, and Gaussian splats.

use impasto_import::Up;

use crate::support::{
    BLUE, GREEN, RED, assert_refused, corner_color, corner_positions, open_files, read_mesh, read_points, read_warnings,
};
use crate::write::bytes::float_bytes;
use crate::write::picture::red_over_clear_blue;

const ONE_FACE: &str = "element face 1\nproperty list uchar int vertex_indices\n";
const SQUARE: &str = "0 0 0\n1 0 0\n1 1 0\n0 1 0\n";

/// A header line for each of `names`.
fn properties(scalar_type: &str, names: &str) -> String {
    names.split(' ').map(|name| format!("property {scalar_type} {name}\n")).collect()
}

/// A text file whose vertices have x, y and z. `rest` is all that follows those three properties.
fn ply(vertex_count: u64, rest: &str) -> Vec<u8> {
    let position = properties("float", "x y z");
    format!("ply\nformat ascii 1.0\nelement vertex {vertex_count}\n{position}{rest}").into_bytes()
}

#[test]
fn ascii_ply_takes_odd_numbers_and_any_name() {
    let properties = properties("float", "x y z red green blue scalar_(odd).name");
    let text = format!(
        "ply\nformat ascii 1.0\nobj_info é\nelement vertex 003\n{properties}element face 0\nend_header\n\
        .5 1E3 -2 1 0 .5 7\n\nnan 0 0 0 0 0 7\n1 2 3 0 1 0 7"
    );
    let from_windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    let from_old_mac = text.replace('\n', "\r");
    for (name, text) in [("wrong.OBJ", from_windows), ("a.ply", from_old_mac)] {
        let points = read_points(name, text.as_bytes());
        assert_eq!(points.positions, [[0.5, 1000.0, -2.0], [1.0, 2.0, 3.0]]);
        assert_eq!(points.colors, [[255, 0, 128], GREEN]);
    }
}

#[test]
fn big_endian_ply_may_start_its_body_with_a_newline() {
    let header = "ply\r\nformat binary_big_endian 1.0\r\nelement vertex 1\r\n\
        property short x\r\nproperty double y\r\nproperty int z\r\n\
        property ushort red\r\nproperty ushort green\r\nproperty ushort blue\r\nend_header\r\n";
    let x = [b'\n', 1];
    let y = 4_900_000.125f64.to_be_bytes();
    let z = (-7i32).to_be_bytes();
    let color = [255, 255, 128, 128, 0, 0];
    let points = read_points("a.ply", &[header.as_bytes(), &x, &y, &z, &color].concat());
    assert_eq!(points.positions, [[2561.0, 4_900_000.125, -7.0]]);
    assert_eq!(points.colors, [[255, 128, 0]]);
}

#[test]
fn splats_give_their_colour_and_lose_their_haze() {
    let splat = properties("float", "f_dc_0 f_dc_1 f_dc_2 opacity");
    let file = ply(2, &format!("{splat}end_header\n0 0 0 0 0 0 -5\n1 1 1 1.7725 0 -1.7725 3\n"));
    assert_eq!(read_points("a.ply", &file).colors, [[255, 128, 0]]);
    assert_eq!(open_files(&[("a.ply", &file)]).notes.up, Some(Up::NegativeY));
}

#[test]
fn splats_may_have_higher_harmonics() {
    let splat = properties("float", "f_dc_0 f_dc_1 f_dc_2 f_rest_0 f_rest_1 opacity");
    let file = ply(1, &format!("{splat}end_header\n1 1 1 -9 1.7725 0 5 -5 3"));
    assert_eq!(read_points("a.ply", &file).colors, [[0, 255, 128]]);
}

/// Two chunks, each with one splat that is not haze: the last of the first chunk, and the only one of the second.
fn compressed_splats(chunk_properties: &str, chunk_values: &[f32]) -> Vec<u8> {
    let chunk = properties("float", chunk_properties);
    let splat = properties("uint", "packed_position packed_rotation packed_scale packed_color");
    let header = format!(
        "ply\nformat binary_little_endian 1.0\nelement chunk 2\n{chunk}element vertex 257\n{splat}\
        element sh 257\nproperty uchar f_rest_0\nend_header\n"
    );
    let haze = [0u32; 4];
    // Within its chunk's ranges, this has the position (1, 0, 1) and the colour (1, 0, 0.5).
    let opaque = [0xffe0_07ff, 0, 0, 0xff00_80ff];
    let splats = [[haze; 255].as_slice(), &[opaque; 2]].concat();
    let splats = splats.as_flattened().iter().flat_map(|word| word.to_le_bytes()).collect();
    let harmonics = vec![0; 257];
    [header.into_bytes(), float_bytes(chunk_values), splats, harmonics].concat()
}

#[test]
fn compressed_splats_unpack_within_their_own_chunk() {
    let position_names = "min_x min_y min_z max_x max_y max_z";
    let first_bounds = [0.0, 1.0, 2.0, 3.0, 4.0, 5.0];
    let second_bounds = [10.0, 11.0, 12.0, 13.0, 14.0, 15.0];
    let points = read_points("a.ply", &compressed_splats(position_names, &[first_bounds, second_bounds].concat()));
    assert_eq!(points.positions, [[3.0, 1.0, 5.0], [13.0, 11.0, 15.0]]);
    assert_eq!(points.colors, [[255, 0, 128]; 2]);

    let names = format!("{position_names} min_r min_g min_b max_r max_g max_b");
    let color_range = [0.0, 0.2, 0.0, 0.4, 1.0, 0.0];
    let file = compressed_splats(&names, &[first_bounds, color_range, second_bounds, color_range].concat());
    assert_eq!(read_points("a.ply", &file).colors[1], [102, 51, 0]);
}

#[test]
fn faces_may_carry_colours() {
    let color = properties("uchar", "red green blue");
    let file = ply(4, &format!("{ONE_FACE}{color}end_header\n{SQUARE}4 0 1 2 3 10 20 30\n"));
    let mesh = read_mesh(&[("a.ply", &file)]);
    assert_eq!(mesh.triangles(), 2);
    assert_eq!(corner_color(&mesh, 1, 2), Some([10, 20, 30]));
}

#[test]
fn faces_of_one_colour_do_not_hide_the_colours_of_vertices() {
    let color = properties("uchar", "red green blue");
    let vertices = "0 0 0 200 0 0\n".repeat(3);
    let file = ply(3, &format!("{color}{ONE_FACE}{color}end_header\n{vertices}3 0 1 2 255 255 255"));
    assert_eq!(corner_color(&read_mesh(&[("a.ply", &file)]), 0, 0), Some([200, 0, 0]));
}

#[test]
fn faces_or_vertices_may_carry_texture_coordinates() {
    let on_faces = format!(
        "comment TextureFile my map.png\n{ONE_FACE}property list uchar float texcoord\nend_header\n\
        {SQUARE}4 0 1 2 3 8 0 .25 0 .25 0 .75 0 .75\n"
    );
    let on_vertices = "property float s\nproperty float t\ncomment TextureFile my map.png\n\
        element face 1\nproperty list uchar int vertex_index\nend_header\n\
        0 0 0 0 .25\n1 0 0 0 .25\n0 1 0 0 .75\n3 0 1 2";
    for file in [ply(4, &on_faces), ply(3, on_vertices)] {
        let mesh = read_mesh(&[("a.ply", &file), ("my map.png", &red_over_clear_blue())]);
        assert_eq!(corner_color(&mesh, 0, 0), Some(BLUE));
        assert_eq!(corner_color(&mesh, 0, 2), Some(RED));
    }
}

#[test]
fn diffuse_colours_count_and_intensity_stands_in_for_black() {
    let diffuse = properties("uchar", "diffuse_red diffuse_green diffuse_blue");
    let nearly_black = ply(1, &format!("{diffuse}end_header\n0 0 0 1 0 1"));
    assert_eq!(read_points("a.ply", &nearly_black).colors, [[1, 0, 1]]);
    let black = ply(2, &format!("{diffuse}property float scalar_Intensity\nend_header\n0 0 0 0 0 0 -3\n1 0 0 0 0 0 8"));
    assert_eq!(read_points("a.ply", &black).colors, [[90; 3], [235; 3]]);
}

#[test]
fn packed_colours_and_wide_integers_are_read() {
    let file = ply(1, "property uint64 id\nproperty uint rgb\nend_header\n0 0 0 7 66051");
    assert_eq!(read_points("a.ply", &file).colors, [[1, 2, 3]]);
}

#[test]
fn strips_restart_and_keep_their_winding() {
    let strips = "element tristrips 1\nproperty list int int vertex_indices\nend_header\n\
        0 0 0\n1 0 0\n0 1 0\n1 1 0\n8 0 1 2 3 -1 3 2 1";
    let mesh = read_mesh(&[("a.ply", &ply(4, strips))]);
    let [a, b, c, d] = [[0.0; 3], [1.0, 0.0, 0.0], [0.0, 1.0, 0.0], [1.0, 1.0, 0.0]];
    assert_eq!(corner_positions(&mesh), [[a, b, c], [c, b, d], [d, c, b]].concat());
}

#[test]
fn a_damaged_ply_is_refused() {
    assert_refused("a.ply", &ply(1, ""), "never ends");
    assert_refused("a.ply", &ply(4_000_000_000, "end_header\n"), "ends before");
    assert_refused("a.ply", &ply(2, "end_header\n0 0 0\n"), "ends before");
    assert_refused("a.ply", &ply(1, "end_header\n0,5 0 0\n"), "on line 8, `0,5`");
    assert_refused("a.ply", &ply(2, "end_header\n0 0 0 9\n1 1 1 9\n"), "other values");
    assert_refused("a.ply", &ply(1, &format!("{ONE_FACE}end_header\n0 0 0\n3 0 0 5\n")), "vertex 5");
    assert_refused("a.ply", &ply(1, &"property float a\n".repeat(10_001)), "more than 10000 values");
}

#[test]
fn rows_that_the_header_forgot_give_a_warning() {
    let file = ply(1, &format!("end_header\n{}", "1 2 3\n".repeat(500)));
    assert!(read_warnings("a.ply", &file).contains("holds more"));
}
