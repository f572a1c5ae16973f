//! PCD.

use crate::support::{assert_refused, read_points};
use crate::write::pcd::{STORAGES, pcd};

const WRITTEN: [([f32; 3], [u8; 3]); 3] =
    [([1.5, 2.0, 3.0], [200, 100, 50]), ([f32::NAN; 3], [0; 3]), ([4.0, 5.0, -6.0], [1, 2, 3])];

#[test]
fn each_storage_gives_packed_colours_and_loses_what_is_not_a_number() {
    for storage in STORAGES {
        let points = read_points("a.pcd", &pcd(storage, &WRITTEN));
        assert_eq!(points.positions, [[1.5, 2.0, 3.0], [4.0, 5.0, -6.0]], "{storage}");
        assert_eq!(points.colors, [[200, 100, 50], [1, 2, 3]], "{storage}");
    }
}

#[test]
fn a_packed_colour_may_be_an_integer() {
    let file = b"FIELDS x y z rgba\nTYPE F F F U\nPOINTS 1\nDATA ascii\n0 0 0 4291322930";
    assert_eq!(read_points("a.pcd", file).colors, [[200, 100, 50]]);
}

#[test]
fn each_storage_is_refused_when_cut_or_forged() {
    for storage in STORAGES {
        let file = pcd(storage, &WRITTEN);
        let is_text = storage == "ascii";
        assert_refused("a.pcd", &file[..file.len() - 20], if is_text { "a row has" } else { "ends before" });
        let after_version = file.strip_prefix(b"VERSION 0.7\n").unwrap();
        let forged = [b"FIELDS x\nPOINTS 4000000000\n", after_version].concat();
        assert_refused("a.pcd", &forged, if is_text { "counts 4000000000 points" } else { "ends before" });
    }
}

#[test]
fn a_damaged_pcd_is_refused() {
    assert_refused("a.pcd", b"FIELDS x y\nPOINTS 1\nDATA ascii\n1 2", "no x, y and z");
    assert_refused("a.pcd", b"FIELDS x y z\nSIZE 4 4\nPOINTS 1\nDATA ascii\n1 2 3", "other sizes");
    assert_refused("a.pcd", b"FIELDS x y z\nCOUNT 1 1 99999999999\nPOINTS 1\nDATA binary\n", "more than 10000");

    let header = b"FIELDS x y z\nPOINTS 1\nDATA binary_compressed\n";
    let lengths = [3, 0, 0, 0, 12, 0, 0, 0];
    let copy_from_before_start = [0xe0, 3, 9];
    assert_refused("a.pcd", &[&header[..], &lengths, &copy_from_before_start].concat(), "damaged");
}
