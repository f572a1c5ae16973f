//! PLY, and Gaussian splats.

use impasto_import::Up;

use crate::*;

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

fn properties(kind: &str, names: &str) -> String {
    names.split(' ').map(|name| format!("property {kind} {name}\n")).collect()
}

fn ply(count: &str, rest: &str) -> Vec<u8> {
    format!("ply\nformat ascii 1.0\nelement vertex {count}\n{XYZ}{rest}").into_bytes()
}

#[test]
fn diffuse_colours_count_and_intensity_stands_in_for_black() {
    let diffuse = properties("uchar", "diffuse_red diffuse_green diffuse_blue");
    assert_eq!(points("a.ply", &ply("1", &format!("{diffuse}end_header\n0 0 0 1 0 1"))).colors, [[1, 0, 1]]);
    let black =
        ply("2", &format!("{diffuse}property float scalar_Intensity\nend_header\n0 0 0 0 0 0 -3\n1 0 0 0 0 0 8"));
    assert_eq!(points("a.ply", &black).colors, [[90; 3], [235; 3]]);
}

#[test]
fn strips_restart_and_keep_their_winding() {
    let strips = "element tristrips 1\nproperty list int int vertex_indices\nend_header\n0 0 0\n1 0 0\n0 1 0\n1 1 0\n8 0 1 2 3 -1 3 2 1";
    let part = &mesh(&[("a.ply", &ply("4", strips))]).parts[0];
    let corners =
        part.triangles.iter().map(|own| own.map(|at| part.positions[at as usize]).map(|[x, y, _]| x + 2.0 * y));
    assert_eq!(corners.collect::<Vec<_>>(), [[0.0, 1.0, 2.0], [2.0, 1.0, 3.0], [3.0, 2.0, 1.0]]);
}

#[test]
fn vertices_may_carry_the_texture_s_coordinates() {
    let rest = "property float s\nproperty float t\ncomment TextureFile a.png\nelement face 1\nproperty list uchar int vertex_index\n\
        end_header\n0 0 0 0 .25\n1 0 0 0 .25\n0 1 0 0 .75\n3 0 1 2";
    let read = mesh(&[("a.ply", &ply("3", rest)), ("a.png", &texture())]);
    assert_eq!([0, 2].map(|corner| corner_color(&read, 0, corner)), [Some([0, 0, 255]), Some([255, 0, 0])]);
}

#[test]
fn splats_may_have_higher_harmonics() {
    let more = properties("float", "f_dc_0 f_dc_1 f_dc_2 f_rest_0 f_rest_1 opacity");
    assert_eq!(
        points("a.ply", &ply("1", &format!("{more}end_header\n1 1 1 -9 1.7725 0 5 -5 3"))).colors,
        [[0, 255, 128]]
    );
}

#[test]
fn compressed_splats_unpack_within_their_own_chunk() {
    let file = |colors: &str, ranges: [&[f32]; 2]| {
        let chunks = properties("float", &format!("min_x min_y min_z max_x max_y max_z{colors}"));
        let packed = properties("uint", "packed_position packed_rotation packed_scale packed_color");
        let header = format!(
            "ply\nformat binary_little_endian 1.0\nelement chunk 2\n{chunks}element vertex 257\n{packed}\
            element sh 257\nproperty uchar f_rest_0\nend_header\n"
        );
        // All but the last of the first chunk are haze.
        let splats = [[[0u32; 4]; 255].as_slice(), &[[0xffe0_07ff, 0, 0, 0xff00_80ff]; 2]].concat();
        let splats: Vec<u8> = splats.as_flattened().iter().flat_map(|word| word.to_le_bytes()).collect();
        points("a.ply", &[header.into_bytes(), floats(&ranges.concat()), splats, vec![0; 257]].concat())
    };
    let [first, second] = [[0.0, 1.0, 2.0, 3.0, 4.0, 5.0], [10.0, 11.0, 12.0, 13.0, 14.0, 15.0]];
    let plain = file("", [&first, &second]);
    assert_eq!((plain.positions, plain.colors), (vec![[3.0, 1.0, 5.0], [13.0, 11.0, 15.0]], vec![[255, 0, 128]; 2]));
    let [first, second] = [first, second].map(|own| [own, [0.0, 0.2, 0.0, 0.4, 1.0, 0.0]].concat());
    assert_eq!(file(" min_r min_g min_b max_r max_g max_b", [&first, &second]).colors[1], [102, 51, 0]);
}

#[test]
fn a_damaged_ply_is_refused_and_one_that_holds_more_says_so() {
    let face = "element face 1\nproperty list uchar int vertex_indices\nend_header\n0 0 0\n3 0 0 5\n";
    assert_refuses(
        "a.ply",
        &[
            (&ply("1", ""), "never ends"),
            (&ply("4000000000", "end_header\n"), "ends before"),
            (&ply("2", "end_header\n0 0 0\n"), "ends before"),
            (&ply("1", "end_header\n0,5 0 0\n"), "on line 8, `0,5`"),
            (&ply("2", "end_header\n0 0 0 9\n1 1 1 9\n"), "other values"),
            (&ply("1", face), "vertex 5"),
            (&ply("1", &"property float a\n".repeat(10_001)), "more than 10000 values"),
        ],
    );
    assert!(warnings("a.ply", &ply("1", &format!("end_header\n{}", "1 2 3\n".repeat(500)))).contains("holds more"));
}

#[test]
fn packed_colours_and_wide_integers_are_read_and_blank_faces_hide_no_colours() {
    assert_eq!(
        points("a.ply", &ply("1", "property uint64 id\nproperty uint rgb\nend_header\n0 0 0 7 66051")).colors,
        [[1, 2, 3]]
    );
    let colors = properties("uchar", "red green blue");
    let faces = format!("{colors}element face 1\nproperty list uchar int vertex_indices\n{colors}end_header\n");
    let both = ply("3", &format!("{faces}{}3 0 1 2 255 255 255", "0 0 0 200 0 0\n".repeat(3)));
    assert_eq!(corner_color(&mesh(&[("a.ply", &both)]), 0, 0), Some([200, 0, 0]));
}
