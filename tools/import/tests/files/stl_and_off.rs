//! STL and OFF.

use crate::*;

pub fn binary_stl(header: &[u8], facets: &[([f32; 9], u16)]) -> Vec<u8> {
    let mut bytes = header.to_vec();
    bytes.resize(80, b' ');
    bytes.extend((facets.len() as u32).to_le_bytes());
    facets
        .iter()
        .for_each(|(corners, word)| bytes.extend([&[0; 12], &floats(corners)[..], &word.to_le_bytes()].concat()));
    bytes
}

const FACET: [f32; 9] = [0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 2.0, 3.0];

#[test]
fn a_binary_stl_may_start_with_solid_have_padding_or_lack_its_count() {
    let whole = binary_stl(b"solid part\nfacet normal", &[(FACET, 0); 2]);
    let (padded, mut uncounted) = ([&whole[..], &[0; 7]].concat(), whole.clone());
    uncounted[80] = 0;
    for (name, bytes) in [("a.obj", &whole), ("a.stl", &padded), ("a.STL", &uncounted)] {
        let read = mesh(&[(name, bytes)]);
        assert_eq!((read.triangles(), read.bounds().max, read.has_color()), (2, [1.0, 2.0, 3.0], false));
    }
    let mut forged = whole.clone();
    forged[83] = 0xff;
    assert_refuses("a.stl", &[(&whole[..150], "ends before"), (&forged, "ends before")]);
}

#[test]
fn both_customs_for_an_stl_s_colours_are_read() {
    let colors = |header: &[u8], words: [u16; 2]| {
        let read = mesh(&[("a.stl", &binary_stl(header, &words.map(|word| (FACET, word))))]);
        [0, 1].map(|triangle| corner_color(&read, triangle, 0).unwrap())
    };
    assert_eq!(colors(b"VisCAM", [0xfc00, 0x801f]), [[255, 0, 0], [0, 0, 255]]);
    assert_eq!(colors(b"COLOR=\x0a\x14\x1e\xff", [0x001f, 0x8000]), [[255, 0, 0], [10, 20, 30]]);
}

#[test]
fn each_solid_of_a_text_stl_is_a_part() {
    let facet = "FACET NORMAL 0 0 0\n OUTER LOOP\n VERTEX 0 0 0\n VERTEX 1 0 0\n VERTEX 0 1 0\n ENDLOOP\n ENDFACET\n";
    let text = format!("solid vertex one\n{facet}endsolid vertex one\n# two\nsolid lid\n{facet}{facet}endsolid\n");
    let parts = mesh(&[("a.stl", text.as_bytes())]).parts;
    let parts: Vec<_> = parts.iter().map(|part| (part.names[0].as_str(), part.triangles.len())).collect();
    assert_eq!(parts, [("vertex one", 1), ("lid", 2)]);
    assert!(warnings("a.stl", format!("solid\n{facet}").as_bytes()).contains("cut short"));
    assert_refuses("a.stl", &[(&text.as_bytes()[..76], "ends before"), (b"solid\nvertex 0,5 0 0", "on line 2, `0,5`")]);
}

#[test]
fn off_has_colours_on_vertices_or_faces() {
    let color = |text: &str| corner_color(&mesh(&[("a.off", text.as_bytes())]), 0, 1);
    assert_eq!(
        color("COFF 3 1 0\n0 0 0 0 0 0 255\n1 0 0 10 20 30 255 # b\n0 1 0 0 0 0 255\n3 0 1 2"),
        Some([10, 20, 30])
    );
    assert_eq!(
        color(&format!("STCNOFF\n3 1 0\n{}3 0 1 2", "1 2 3 0 0 1 1 .5 0 1 0 0\n".repeat(3))),
        Some([255, 128, 0])
    );
    assert_eq!(color("# a\nOFF3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 2 0.0 1.0 0.0 0.75"), Some([0, 255, 0]));
    assert_eq!(points("a.off", b"COFF\n1 0 0\n1 2 3 9 8 7 255\n").colors, [[9, 8, 7]]);
    assert_refuses(
        "a.off",
        &[
            (b"OFF\n4000000000 1 0\n0 0 0", "ends before"),
            (b"OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1", "on line 6"),
            (b"OFF\n3 1 0\n0 0 0\n1 0 0\n0 1 0\n3 0 1 7", "vertex 7"),
            (b"OFF BINARY\n", "binary OFF"),
        ],
    );
}
