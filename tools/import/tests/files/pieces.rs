//! Scans of several pieces, in every format, read last piece first.

use std::io::{Cursor, Write};

use impasto_import::{Geometry, Scan, open};
use tempfile::TempDir;

const COUNT: u32 = 620_000;

fn position(index: u32) -> [u32; 3] {
    [index % 1000, index / 1000, index % 7]
}

/// The first points are so dark that they alone would pass for colours from 0 to 1.
fn red(index: u32) -> u8 {
    if index < 510_000 && index % 500_000 < 400_000 { 1 } else { 200 }
}

fn opened(folder: &TempDir, name: &str, bytes: &[u8]) -> Scan {
    std::fs::write(folder.path().join(name), bytes).unwrap();
    let Geometry::Scan(scan) = open(&folder.path().join(name)).unwrap().geometry else { panic!("not a scan") };
    scan
}

fn assert_read_in_pieces(name: &str, bytes: &[u8], has_color: bool) {
    let folder = TempDir::new().unwrap();
    let (scan, mut end) = (opened(&folder, name, bytes), COUNT);
    assert!(scan.piece_sizes().count() > 1, "{name}");
    for piece in (0..scan.piece_sizes().count()).rev() {
        let points = scan.read(piece).unwrap();
        let indices = end - points.positions.len() as u32..end;
        assert!(
            points.positions.iter().copied().eq(indices.clone().map(|index| position(index).map(f64::from))),
            "{name}"
        );
        assert!(!has_color || points.colors.iter().map(|color| color[0]).eq(indices.clone().map(red)), "{name}");
        end = indices.start;
    }
    assert_eq!(end, 0, "{name}");
}

fn text(line: impl Fn([u32; 3], u8) -> String) -> String {
    (0..COUNT).map(|index| line(position(index), red(index))).collect()
}

fn floats() -> Vec<u8> {
    (0..COUNT).flat_map(position).flat_map(|value| (value as f32).to_le_bytes()).collect()
}

#[test]
fn ply() {
    let header = |format: &str, names: &str| {
        let properties: String = names.split(' ').map(|name| format!("property float {name}\n")).collect();
        format!("ply\nformat {format} 1.0\nelement vertex {COUNT}\n{properties}end_header\n")
    };
    let wrapped = text(|[x, y, z], red| format!("{x} {y} {z}{}{red} 0 0\r\n", if x == 5 { "\n\n" } else { " " }));
    assert_read_in_pieces("a.ply", (header("ascii", "x y z red green blue") + &wrapped).as_bytes(), true);
    assert_read_in_pieces("b.ply", &[header("binary_little_endian", "x y z").into_bytes(), floats()].concat(), false);
}

#[test]
fn obj() {
    let lines = text(|[x, y, z], red| format!("vn 0 1 0\nv {x} {y} {z} {red} 0 3\n"));
    assert_read_in_pieces("a.obj", lines.as_bytes(), true);
    // In UTF-16, each half of Ċ is the byte that ends a line.
    let wide = "\u{feff}# Ċ ਊ v\n".encode_utf16().chain(lines.encode_utf16());
    assert_read_in_pieces("wide.obj", &wide.flat_map(u16::to_be_bytes).collect::<Vec<_>>(), true);
}

#[test]
fn glb() {
    let (first, body) = (100_000, floats());
    let accessor = |start: u32, count: u32| {
        let offset = 12 * start;
        format!(
            r#"{{"bufferView":0,"byteOffset":{offset},"componentType":5126,"count":{count},"type":"VEC3","min":[0,0,0],"max":[999,999,9]}}"#
        )
    };
    let (len, accessors) = (body.len(), [accessor(0, first), accessor(first, COUNT - first)].join(","));
    let json = format!(
        r#"{{"asset":{{"version":"2.0"}},"nodes":[{{"mesh":0}}],"accessors":[{accessors}],
        "meshes":[{{"primitives":[{{"attributes":{{"POSITION":0}},"mode":0}},{{"attributes":{{"POSITION":1}},"mode":0}}]}}],
        "bufferViews":[{{"buffer":0,"byteLength":{len}}}],"buffers":[{{"byteLength":{len}}}]}}"#
    );
    assert_read_in_pieces("a.glb", &crate::gltf::container(json, &body), false);
}

fn las(is_compressed: bool, points: impl Iterator<Item = ([u32; 3], u8, u16)>) -> Vec<u8> {
    let mut builder = las::Builder::from((1, 2));
    builder.point_format = las::point::Format { is_compressed, ..las::point::Format::new(2).unwrap() };
    let mut writer = las::Writer::new(Cursor::new(Vec::new()), builder.into_header().unwrap()).unwrap();
    for (position, red, intensity) in points {
        let ([x, y, z], color) = (position.map(f64::from), Some(las::Color::new(257 * u16::from(red), 0, 0)));
        writer.write_point(las::Point { x, y, z, color, intensity, ..Default::default() }).unwrap();
    }
    writer.into_inner().unwrap().into_inner()
}

#[test]
fn las_and_laz() {
    for is_compressed in [false, true] {
        assert_read_in_pieces("a.las", &las(is_compressed, (0..COUNT).map(|i| (position(i), red(i), 0))), true);
    }
}

#[test]
fn laz_whose_chunks_differ_in_size_as_those_of_copc_do() {
    let plain = las(false, (0..COUNT).map(|i| (position(i), red(i), 0)));
    let (mut bytes, records) = (las(true, std::iter::empty()), &plain[plain.len() - 26 * COUNT as usize..]);
    let vlr = laz::LazVlrBuilder::default().with_point_format(2, 0).unwrap().with_variable_chunk_size().build();
    // The header of an empty file, with the true count, and this record in place of its last one.
    let (points_start, mut record) = (u32::from_le_bytes(bytes[96..100].try_into().unwrap()) as usize, Vec::new());
    vlr.write_to(&mut record).unwrap();
    bytes[107..111].copy_from_slice(&COUNT.to_le_bytes());
    bytes.truncate(points_start - record.len());
    let mut file = Cursor::new(Vec::new());
    file.write_all(&[bytes, record].concat()).unwrap();
    let mut compressor = laz::LasZipCompressor::new(&mut file, vlr).unwrap();
    let ends = [0, 7, 300_000, 490_000, 530_001, COUNT as usize];
    compressor.compress_chunks(ends.windows(2).map(|ends| &records[26 * ends[0]..26 * ends[1]])).unwrap();
    compressor.done().unwrap();
    drop(compressor);
    assert_read_in_pieces("a.copc.laz", file.get_ref(), true);
}

#[test]
fn tiles_of_one_survey_share_their_scale_of_intensity() {
    let folder = TempDir::new().unwrap();
    let tile = |name, intensities: std::ops::Range<u16>| {
        opened(&folder, name, &las(false, intensities.map(|i| ([0; 3], 0, i))))
    };
    let mut scans = [tile("dark.las", 0..1000), tile("bright.las", 500..1500)];
    let grey_of_750 =
        |scans: &[Scan; 2]| [scans[0].read(0).unwrap().colors[750], scans[1].read(0).unwrap().colors[250]];
    assert!(matches!(grey_of_750(&scans), [dark, bright] if dark != bright));
    Scan::share_intensity(&mut scans);
    assert!(matches!(grey_of_750(&scans), [dark, bright] if dark == bright));
}

#[test]
fn colour_that_no_probe_meets_is_still_found() {
    let points = (0..200_000).map(|i| (position(i), if (80_000..99_000).contains(&i) { 200 } else { 0 }, 0));
    assert!(opened(&TempDir::new().unwrap(), "a.las", &las(false, points)).has_color);
}

#[test]
fn an_empty_tile_is_accepted_and_a_forgotten_count_or_a_forged_table_is_not() {
    let folder = TempDir::new().unwrap();
    let refusal = |bytes: &[u8]| {
        std::fs::write(folder.path().join("bad.laz"), bytes).unwrap();
        open(&folder.path().join("bad.laz")).err().unwrap().to_string()
    };
    let some = |is_compressed| las(is_compressed, (0..50).map(|i| (position(i), 9, 0)));
    for is_compressed in [false, true] {
        assert_eq!(opened(&folder, "a.las", &las(is_compressed, std::iter::empty())).piece_sizes().count(), 0);
        let mut bytes = some(is_compressed);
        bytes[107..111].fill(0);
        assert!(refusal(&bytes).contains("counts no points"));
    }
    let mut bytes = some(true);
    let number_at = |bytes: &[u8], place: usize| u32::from_le_bytes(bytes[place..][..4].try_into().unwrap()) as usize;
    let table = number_at(&bytes, number_at(&bytes, 96));
    bytes[table + 7] = 0xff;
    assert!(refusal(&bytes).contains("table of chunks"));
}

#[test]
fn a_file_that_changes_after_it_is_opened_is_refused() {
    let folder = TempDir::new().unwrap();
    let scan = opened(&folder, "a.obj", b"v 0 0 0\n");
    std::fs::write(folder.path().join("a.obj"), b"v 10 0 0\n").unwrap();
    assert!(scan.read(0).is_err_and(|error| error.to_string().contains("has changed") && !error.is_passing()));
    std::fs::remove_file(folder.path().join("a.obj")).unwrap();
    assert!(scan.read(0).is_err_and(|error| error.is_passing()));
}

#[test]
fn tables_pcd_and_e57() {
    let rows = text(|[x, y, z], red| format!("{x},0;{y};{z};{red};0;3\r\n{}", if x == 5 { "\r\n" } else { "" }));
    assert_read_in_pieces("a.csv", format!("x;y;z;r;g;b\r\n{rows}").as_bytes(), true);
    let points: Vec<_> = (0..COUNT).map(|index| (position(index).map(|own| own as i32), [red(index), 0, 3])).collect();
    assert_read_in_pieces("a.e57", &crate::e57::of_integers(&points), true);
    let points: Vec<_> = points.into_iter().map(|(position, color)| (position.map(|own| own as f32), color)).collect();
    for storage in ["binary", "binary_compressed"] {
        assert_read_in_pieces("a.pcd", &crate::pcd::pcd(storage, &points), true);
    }
}
