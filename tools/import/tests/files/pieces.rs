//! Scans of several pieces, in every format, read last piece first.

use std::io::{Cursor, Write};
use std::ops::Range;

use impasto_import::Scan;
use tempfile::TempDir;

use crate::support::open_scan_in;
use crate::write::bytes::{Point, u32_at, utf16};
use crate::write::e57::e57_of_integers;
use crate::write::gltf::glb;
use crate::write::las::{FORMAT_2_RECORD_LEN, POINT_COUNT, POINT_DATA_OFFSET, las_1_2};
use crate::write::pcd::pcd_of_integers;

/// More points than one piece holds.
const COUNT: i32 = 620_000;

fn position(index: i32) -> [i32; 3] {
    [index % 1000, index / 1000, index % 7]
}

/// The first points of each piece are so dark that they alone would pass for colours from 0 to 1.
fn red(index: i32) -> u8 {
    if index < 510_000 && index % 500_000 < 400_000 { 1 } else { 200 }
}

fn points() -> Vec<Point> {
    (0..COUNT).map(|index| (position(index), [red(index), 0, 3])).collect()
}

/// The text that `write_point` makes of each point's position and red.
fn points_as_text(write_point: impl Fn([i32; 3], u8) -> String) -> String {
    (0..COUNT).map(|index| write_point(position(index), red(index))).collect()
}

fn positions_as_floats() -> Vec<u8> {
    (0..COUNT).flat_map(position).flat_map(|value| (value as f32).to_le_bytes()).collect()
}

fn points_as_las(is_compressed: bool) -> Vec<u8> {
    las_1_2(is_compressed, (0..COUNT).map(|index| (position(index), [257 * u16::from(red(index)), 0, 0], 0)))
}

fn assert_read_in_pieces(name: &str, bytes: &[u8], has_color: bool) {
    let folder = TempDir::new().unwrap();
    let scan = open_scan_in(&folder, name, bytes);
    let piece_count = scan.piece_sizes().count();
    assert!(piece_count > 1, "{name}");
    let mut end = COUNT;
    for piece in (0..piece_count).rev() {
        let points = scan.read(piece).unwrap();
        let start = end - points.positions.len() as i32;
        let expected_positions = (start..end).map(|index| position(index).map(f64::from));
        assert!(points.positions.into_iter().eq(expected_positions), "{name}, piece {piece}");
        if has_color {
            assert!(points.colors.iter().map(|color| color[0]).eq((start..end).map(red)), "{name}, piece {piece}");
        }
        end = start;
    }
    assert_eq!(end, 0, "{name}");
}

#[test]
fn ply_is_read_in_pieces() {
    let header = |format: &str, names: &str| {
        let properties: String = names.split(' ').map(|name| format!("property float {name}\n")).collect();
        format!("ply\nformat {format} 1.0\nelement vertex {COUNT}\n{properties}end_header\n")
    };
    let wrapped_rows = points_as_text(|[x, y, z], red| {
        let gap = if x == 5 { "\n\n" } else { " " };
        format!("{x} {y} {z}{gap}{red} 0 0\r\n")
    });
    let text = header("ascii", "x y z red green blue") + &wrapped_rows;
    assert_read_in_pieces("text.ply", text.as_bytes(), true);
    let binary = [header("binary_little_endian", "x y z").into_bytes(), positions_as_floats()].concat();
    assert_read_in_pieces("binary.ply", &binary, false);
}

#[test]
fn obj_is_read_in_pieces() {
    let text = points_as_text(|[x, y, z], red| format!("vn 0 1 0\nv {x} {y} {z} {red} 0 3\n"));
    assert_read_in_pieces("a.obj", text.as_bytes(), true);
    // In UTF-16, the low byte of Ċ and the high byte of ਊ are the byte that ends a line.
    assert_read_in_pieces("wide.obj", &utf16(&format!("\u{feff}# Ċ ਊ v\n{text}"), u16::to_be_bytes), true);
}

#[test]
fn a_piece_of_a_glb_may_span_two_primitives() {
    let accessor = |points: Range<i32>| {
        let offset = 12 * points.start;
        let count = points.len();
        format!(r#"{{"bufferView":0,"byteOffset":{offset},"componentType":5126,"count":{count},"type":"VEC3"}}"#)
    };
    let accessors = [accessor(0..100_000), accessor(100_000..COUNT)].join(",");
    let buffer = positions_as_floats();
    let members = format!(r#""accessors":[{accessors}],"bufferViews":[{{"buffer":0,"byteLength":{}}}]"#, buffer.len());
    let primitives = r#"{"attributes":{"POSITION":0},"mode":0},{"attributes":{"POSITION":1},"mode":0}"#;
    assert_read_in_pieces("a.glb", &glb(primitives, &members, &buffer), false);
}

#[test]
fn las_and_laz_are_read_in_pieces() {
    assert_read_in_pieces("a.las", &points_as_las(false), true);
    assert_read_in_pieces("a.laz", &points_as_las(true), true);
}

#[test]
fn laz_chunks_may_differ_in_size_as_those_of_copc_do() {
    let vlr = laz::LazVlrBuilder::default().with_point_format(2, 0).unwrap().with_variable_chunk_size().build();
    let mut vlr_bytes = Vec::new();
    vlr.write_to(&mut vlr_bytes).unwrap();

    // Take the header of an empty LAZ file, and give it the true count, and this VLR in place of its own.
    let mut header = las_1_2(true, []);
    header[POINT_COUNT].copy_from_slice(&COUNT.to_le_bytes());
    header.truncate(u32_at(&header, POINT_DATA_OFFSET) - vlr_bytes.len());
    header.extend(vlr_bytes);
    let mut file = Cursor::new(Vec::new());
    file.write_all(&header).unwrap();

    let uncompressed = points_as_las(false);
    let records = &uncompressed[u32_at(&uncompressed, POINT_DATA_OFFSET)..];
    let boundaries = [0, 7, 300_000, 490_000, 530_001, COUNT as usize].map(|point| point * FORMAT_2_RECORD_LEN);
    let mut compressor = laz::LasZipCompressor::new(&mut file, vlr).unwrap();
    compressor.compress_chunks(boundaries.windows(2).map(|pair| &records[pair[0]..pair[1]])).unwrap();
    compressor.done().unwrap();
    drop(compressor);
    assert_read_in_pieces("a.copc.laz", file.get_ref(), true);
}

#[test]
fn a_table_is_read_in_pieces() {
    let rows = points_as_text(|[x, y, z], red| {
        let blank_line = if x == 5 { "\r\n" } else { "" };
        format!("{x},0;{y};{z};{red};0;3\r\n{blank_line}")
    });
    assert_read_in_pieces("a.csv", format!("x;y;z;r;g;b\r\n{rows}").as_bytes(), true);
}

#[test]
fn e57_is_read_in_pieces() {
    assert_read_in_pieces("a.e57", &e57_of_integers(&points()), true);
}

#[test]
fn binary_pcd_is_read_in_pieces() {
    for storage in ["binary", "binary_compressed"] {
        assert_read_in_pieces(&format!("{storage}.pcd"), &pcd_of_integers(storage, &points()), true);
    }
}

#[test]
fn tiles_of_one_survey_share_their_scale_of_intensity() {
    let folder = TempDir::new().unwrap();
    let tile = |name: &str, intensities: Range<u16>| {
        open_scan_in(&folder, name, &las_1_2(false, intensities.map(|intensity| ([0; 3], [0; 3], intensity))))
    };
    let mut tiles = [tile("dark.las", 0..1000), tile("bright.las", 500..1500)];
    // Point 750 of the dark tile and point 250 of the bright one have the same intensity.
    let grey = |tile: &Scan, point: usize| tile.read(0).unwrap().colors[point];
    assert_ne!(grey(&tiles[0], 750), grey(&tiles[1], 250));
    Scan::share_intensity(&mut tiles);
    assert_eq!(grey(&tiles[0], 750), grey(&tiles[1], 250));
}

#[test]
fn a_file_that_changes_after_it_is_opened_is_refused() {
    let folder = TempDir::new().unwrap();
    let scan = open_scan_in(&folder, "a.obj", b"v 0 0 0\n");
    let path = folder.path().join("a.obj");

    std::fs::write(&path, b"v 10 0 0\n").unwrap();
    let error = scan.read(0).unwrap_err();
    assert!(error.to_string().contains("has changed"));
    assert!(!error.is_passing());

    std::fs::remove_file(&path).unwrap();
    assert!(scan.read(0).unwrap_err().is_passing());
}
