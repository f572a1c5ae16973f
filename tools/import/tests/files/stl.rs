//! STL.

use crate::support::{BLUE, RED, assert_refused, corner_color, read_mesh, read_warnings};
use crate::write::stl::{COUNT_OFFSET, binary_stl};

const FACET: [f32; 9] = [0.0, 0.0, 0.0, 1.0, 0.0, 0.0, 0.0, 2.0, 3.0];
const TEXT_FACET: &str =
    "FACET NORMAL 0 0 0\n OUTER LOOP\n VERTEX 0 0 0\n VERTEX 1 0 0\n VERTEX 0 1 0\n ENDLOOP\n ENDFACET\n";

fn two_binary_facets() -> Vec<u8> {
    binary_stl(b"solid part\nfacet normal", &[(FACET, 0); 2])
}

#[test]
fn a_binary_stl_may_start_with_solid_have_padding_or_lack_its_count() {
    let whole = two_binary_facets();
    let padded = [&whole[..], &[0; 7]].concat();
    let mut uncounted = whole.clone();
    uncounted[COUNT_OFFSET] = 0;
    for (name, bytes) in [("a.obj", whole), ("a.stl", padded), ("a.STL", uncounted)] {
        let mesh = read_mesh(&[(name, &bytes)]);
        assert_eq!(mesh.triangles(), 2, "{name}");
        assert_eq!(mesh.bounds().max, [1.0, 2.0, 3.0], "{name}");
        assert!(!mesh.has_color(), "{name}");
    }
}

#[test]
fn a_binary_stl_that_claims_more_than_it_holds_is_refused() {
    let mut file = two_binary_facets();
    assert_refused("a.stl", &file[..150], "ends before");
    file[COUNT_OFFSET + 3] = 0xff;
    assert_refused("a.stl", &file, "ends before");
}

#[test]
fn both_conventions_for_colours_are_read() {
    let colors = |header: &[u8], attributes: [u16; 2]| {
        let mesh = read_mesh(&[("a.stl", &binary_stl(header, &attributes.map(|attribute| (FACET, attribute))))]);
        [0, 1].map(|triangle| corner_color(&mesh, triangle, 0).unwrap())
    };
    assert_eq!(colors(b"VisCAM", [0xfc00, 0x801f]), [RED, BLUE]);
    assert_eq!(colors(b"COLOR=\x0a\x14\x1e\xff", [0x001f, 0x8000]), [RED, [10, 20, 30]]);
}

#[test]
fn each_solid_of_a_text_stl_is_a_part() {
    let text = format!(
        "solid vertex one\n{TEXT_FACET}endsolid vertex one\n# two\nsolid lid\n{TEXT_FACET}{TEXT_FACET}endsolid\n"
    );
    let mesh = read_mesh(&[("a.stl", text.as_bytes())]);
    let parts: Vec<_> = mesh.parts.iter().map(|part| (part.names[0].as_str(), part.triangles.len())).collect();
    assert_eq!(parts, [("vertex one", 1), ("lid", 2)]);
}

#[test]
fn a_damaged_text_stl_is_refused_unless_only_its_end_is_missing() {
    let without_end = format!("solid\n{TEXT_FACET}");
    assert!(read_warnings("a.stl", without_end.as_bytes()).contains("cut short"));
    let within_facet = without_end.find(" VERTEX 0 1 0").unwrap();
    assert_refused("a.stl", &without_end.as_bytes()[..within_facet], "ends before");
    assert_refused("a.stl", b"solid\nvertex 0,5 0 0", "on line 2, `0,5`");
}
