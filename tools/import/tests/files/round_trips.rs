//! Seeded properties: whatever is written in a format is read back, and no damage to it gives a panic.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::*;

type Point = ([i32; 3], [u8; 3]);

/// Whole numbers, which every format holds exactly. A file of black, or of ones alone, is taken for something else.
fn any_points() -> impl Strategy<Value = Vec<Point>> {
    let position = prop_oneof![[-9..9, -9..9, -9..9], [-8_000_000..8_000_000, -99..99, 0..1]];
    prop::collection::vec((position, (16..=255u8, any::<u8>(), any::<u8>()).prop_map(Into::into)), 1..60)
}

fn in_every_format(points: &[Point]) -> Vec<(&'static str, Vec<u8>)> {
    let count = points.len();
    let rows = |start: &str, between: &str| -> String {
        let row = |([x, y, z], [r, g, b]): &Point| {
            format!("{start}{}\n", format!("{x} {y} {z} {r} {g} {b}").replace(' ', between))
        };
        points.iter().map(row).collect()
    };
    let ply = |format: &str| {
        let properties = ["int x", "int y", "int z", "uchar red", "uchar green", "uchar blue"]
            .map(|own| format!("property {own}\n"));
        format!("ply\nformat {format} 1.0\nelement vertex {count}\n{}end_header\n", properties.concat())
    };
    let records = |bytes_of: fn(i32) -> [u8; 4]| {
        points.iter().flat_map(move |own| [own.0.map(bytes_of).concat(), own.1.into()].concat())
    };
    let as_floats: Vec<_> = points.iter().map(|(position, color)| (position.map(|own| own as f32), *color)).collect();
    vec![
        ("a.ply", (ply("ascii") + &rows("", " ")).into()),
        ("a.ply", ply("binary_little_endian").bytes().chain(records(i32::to_le_bytes)).collect()),
        ("a.ply", ply("binary_big_endian").bytes().chain(records(i32::to_be_bytes)).collect()),
        ("a.obj", rows("v ", " ").into()),
        ("a.off", format!("COFF\n{count} 0 0\n{}", rows("", " ")).into()),
        ("a.xyz", rows("", "\t").into()),
        ("a.csv", format!("X;Y;Z;R;G;B\n{}", rows("", ";")).into()),
        ("a.pts", format!("{count}\n{}", rows("", " ")).into()),
        ("a.pcd", pcd::pcd("ascii", &as_floats)),
        ("a.pcd", pcd::pcd("binary", &as_floats)),
        ("a.pcd", pcd::pcd("binary_compressed", &as_floats)),
        ("a.e57", e57::of_integers(points)),
        ("a.las", las::of_version(2, 2, false, points)),
        ("a.laz", las::of_version(2, 3, true, points)),
        ("a.laz", las::of_version(4, 7, true, points)),
    ]
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, cases: 100, ..Default::default() })]

    #[test]
    fn points_come_back_from_every_format(written in any_points()) {
        let expected: (Vec<_>, Vec<_>) = written.iter().map(|(position, color)| (position.map(f64::from), *color)).unzip();
        for (name, bytes) in in_every_format(&written) {
            let read = points(name, &bytes);
            prop_assert_eq!(&(read.positions, read.colors), &expected, "{}", name);
        }
    }

    #[test]
    fn triangles_come_back_from_every_format(written in prop::collection::vec(prop::array::uniform9(-1e9f32..1e9), 1..20)) {
        let corners: Vec<[f64; 3]> = written.as_flattened().as_chunks().0.iter().map(|own: &[f32; 3]| own.map(f64::from)).collect();
        let vertices = |start: &str| corners.iter().map(|[x, y, z]| format!("{start}{x:e} {y} {z}\n")).collect::<Vec<_>>();
        let faces = |start: &str, first: usize| -> String {
            (0..written.len()).map(|face| 3 * face + first).map(|at| format!("{start} {at} {} {}\n", at + 1, at + 2)).collect()
        };
        let facets: String = vertices("vertex ").chunks(3).map(|own| format!("facet\nouter loop\n{}endloop\nendfacet\n", own.concat())).collect();
        for (name, bytes) in [
            ("a.obj", (vertices("v ").concat() + &faces("f", 1)).into()),
            ("a.off", format!("OFF\n{} {} 0\n{}{}", corners.len(), written.len(), vertices("").concat(), faces("3", 0)).into()),
            ("a.stl", format!("solid\n{facets}endsolid").into()),
            ("a.stl", stl_and_off::binary_stl(b"solid", &written.iter().map(|&own| (own, 0)).collect::<Vec<_>>())),
        ] {
            let part = &mesh(&[(name, &bytes)]).parts[0];
            let read: Vec<_> = part.triangles.as_flattened().iter().map(|&vertex| part.positions[vertex as usize]).collect();
            prop_assert_eq!(&read, &corners, "{}", name);
        }
    }

    #[test]
    fn a_cut_file_gives_an_error_or_only_points_that_were_written(written in any_points(), cut: prop::sample::Index) {
        for (name, bytes) in in_every_format(&written) {
            let folder = TempDir::new().unwrap();
            let Ok(Source { geometry: Geometry::Scan(scan), .. }) = opened_in(&folder, &[(name, &bytes[..cut.index(bytes.len())])]) else { continue };
            // Text that is cut within a number cannot be told from text with no last newline.
            let read = scan.read_all().flatten().flat_map(|own| own.positions).collect::<Vec<_>>();
            prop_assert!(read.iter().rev().skip(1).rev().zip(&written).all(|(own, point)| *own == point.0.map(f64::from)), "{}", name);
        }
    }
}
