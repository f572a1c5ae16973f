//! Seeded properties: whatever is written in a format is read back, and cutting a file short gives no panic.

use impasto_import::{Geometry, Source};
use proptest::prelude::*;
use proptest::sample::Index;
use proptest::test_runner::RngSeed;
use tempfile::TempDir;

use crate::support::{corner_positions, open_in, read_mesh, read_points};
use crate::write::bytes::Point;
use crate::write::e57::e57_of_integers;
use crate::write::las::las;
use crate::write::pcd::pcd_of_integers;
use crate::write::stl::binary_stl;

fn any_points() -> impl Strategy<Value = Vec<Point>> {
    let position = prop_oneof![[-9..9, -9..9, -9..9], [-8_000_000..8_000_000, -99..99, 0..1]];
    // Red is never very dark, since a file of black, or of ones alone, is taken for something else.
    let color = (16..=255u8, any::<u8>(), any::<u8>()).prop_map(Into::into);
    prop::collection::vec((position, color), 1..60)
}

/// Each triangle is its three corners in a row.
fn any_triangles() -> impl Strategy<Value = Vec<[f32; 9]>> {
    prop::collection::vec(prop::array::uniform9(-1e9f32..1e9), 1..20)
}

fn positions_of(points: &[Point]) -> Vec<[f64; 3]> {
    points.iter().map(|(position, _)| position.map(f64::from)).collect()
}

fn corners_of(triangles: &[[f32; 9]]) -> Vec<[f64; 3]> {
    triangles.as_flattened().as_chunks().0.iter().map(|corner: &[f32; 3]| corner.map(f64::from)).collect()
}

/// The names and contents of files that hold these points.
fn points_in_every_format(points: &[Point]) -> Vec<(&'static str, Vec<u8>)> {
    let count = points.len();
    let rows = |prefix: &str, separator: &str| {
        let mut text = String::new();
        for ([x, y, z], [r, g, b]) in points {
            text += prefix;
            text += &format!("{x} {y} {z} {r} {g} {b}\n").replace(' ', separator);
        }
        text
    };
    let ply_header = |format: &str| {
        format!(
            "ply\nformat {format} 1.0\nelement vertex {count}\nproperty int x\nproperty int y\nproperty int z\n\
            property uchar red\nproperty uchar green\nproperty uchar blue\nend_header\n"
        )
    };
    let binary_ply = |format: &str, bytes_from_int: fn(i32) -> [u8; 4]| {
        let mut bytes = ply_header(format).into_bytes();
        for (position, color) in points {
            bytes.extend(position.map(bytes_from_int).as_flattened());
            bytes.extend(color);
        }
        bytes
    };
    vec![
        ("a.ply", (ply_header("ascii") + &rows("", " ")).into()),
        ("a.ply", binary_ply("binary_little_endian", i32::to_le_bytes)),
        ("a.ply", binary_ply("binary_big_endian", i32::to_be_bytes)),
        ("a.obj", rows("v ", " ").into()),
        ("a.off", format!("COFF\n{count} 0 0\n{}", rows("", " ")).into()),
        ("a.xyz", rows("", "\t").into()),
        ("a.csv", format!("X;Y;Z;R;G;B\n{}", rows("", ";")).into()),
        ("a.pts", format!("{count}\n{}", rows("", " ")).into()),
        ("a.pcd", pcd_of_integers("ascii", points)),
        ("a.pcd", pcd_of_integers("binary", points)),
        ("a.pcd", pcd_of_integers("binary_compressed", points)),
        ("a.e57", e57_of_integers(points)),
        ("a.las", las(2, 2, false, points)),
        ("a.laz", las(2, 3, true, points)),
        ("a.laz", las(4, 7, true, points)),
    ]
}

/// The names and contents of files that hold these triangles.
fn triangles_in_every_format(triangles: &[[f32; 9]]) -> Vec<(&'static str, Vec<u8>)> {
    let corners = corners_of(triangles);
    let vertex_lines = |prefix: &str, corners: &[[f64; 3]]| -> String {
        corners.iter().map(|[x, y, z]| format!("{prefix}{x:e} {y} {z}\n")).collect()
    };
    let face_lines = |prefix: &str, index_base: usize| -> String {
        let first_vertices = (0..triangles.len()).map(|face| 3 * face + index_base);
        first_vertices.map(|first| format!("{prefix} {first} {} {}\n", first + 1, first + 2)).collect()
    };
    let obj = vertex_lines("v ", &corners) + &face_lines("f", 1);
    let off_header = format!("OFF\n{} {} 0\n", corners.len(), triangles.len());
    let off = off_header + &vertex_lines("", &corners) + &face_lines("3", 0);
    let text_facet = |corners| format!("facet\nouter loop\n{}endloop\nendfacet\n", vertex_lines("vertex ", corners));
    let text_facets: String = corners.chunks(3).map(text_facet).collect();
    let binary_facets: Vec<_> = triangles.iter().map(|&triangle| (triangle, 0)).collect();
    vec![
        ("a.obj", obj.into()),
        ("a.off", off.into()),
        ("a.stl", format!("solid\n{text_facets}endsolid").into()),
        ("a.stl", binary_stl(b"solid", &binary_facets)),
    ]
}

fn config() -> ProptestConfig {
    ProptestConfig { rng_seed: RngSeed::Fixed(1), failure_persistence: None, cases: 100, ..Default::default() }
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn points_come_back_from_every_format(written in any_points()) {
        let colors: Vec<_> = written.iter().map(|&(_, color)| color).collect();
        for (name, bytes) in points_in_every_format(&written) {
            let points = read_points(name, &bytes);
            prop_assert_eq!(points.positions, positions_of(&written), "{}", name);
            prop_assert_eq!(&points.colors, &colors, "{}", name);
        }
    }

    #[test]
    fn triangles_come_back_from_every_format(written in any_triangles()) {
        for (name, bytes) in triangles_in_every_format(&written) {
            let mesh = read_mesh(&[(name, &bytes)]);
            prop_assert_eq!(corner_positions(&mesh), corners_of(&written), "{}", name);
        }
    }

    #[test]
    fn a_cut_file_gives_an_error_or_only_points_that_were_written(written in any_points(), cut: Index) {
        for (name, bytes) in points_in_every_format(&written) {
            let folder = TempDir::new().unwrap();
            let opened = open_in(&folder, &[(name, &bytes[..cut.index(bytes.len())])]);
            let Ok(Source { geometry: Geometry::Scan(scan), .. }) = opened else { continue };
            let mut positions: Vec<_> = scan.read_all().flatten().flat_map(|points| points.positions).collect();
            // The last point may be wrong: text that is cut within a number looks like text with no last newline.
            positions.pop();
            prop_assert!(positions_of(&written).starts_with(&positions), "{}", name);
        }
    }
}
