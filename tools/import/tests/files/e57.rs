//! E57.

use e57::RecordValue::{Double, Integer, Single};
use e57::{Quaternion, Record, Transform, Translation};

use crate::support::{assert_refused, read_points};
use crate::write::e57::{BYTE_COLORS, E57Scan, PAGE_LEN, e57, e57_of_integers, replace_in_xml};

/// One valid point at (2, 0, 1) and three invalid ones, turned a quarter about z and moved far along x.
fn posed_cartesian_scan() -> E57Scan {
    let position =
        [Record::CARTESIAN_X_F64, Record::CARTESIAN_Y_F64, Record::CARTESIAN_Z_F64, Record::CARTESIAN_INVALID_STATE];
    let point = |x: f64, invalid_state: i64| {
        vec![Double(x), Double(0.0), Double(1.0), Integer(invalid_state), Integer(9), Integer(8), Integer(7)]
    };
    let rotation = Quaternion { w: 0.5f64.sqrt(), x: 0.0, y: 0.0, z: 0.5f64.sqrt() };
    E57Scan {
        prototype: [&position[..], &BYTE_COLORS].concat(),
        pose: Some(Transform { rotation, translation: Translation { x: 500_000.0, y: 0.0, z: 0.0 } }),
        points: vec![point(2.0, 0), point(3.0, 2), point(f64::NAN, 0), point(4.0, 1)],
    }
}

/// One point at (−5, 0, 0), whose colour runs from 0 to 1.
fn spherical_scan() -> E57Scan {
    let position = [Record::SPHERICAL_RANGE_F32, Record::SPHERICAL_AZIMUTH_F32, Record::SPHERICAL_ELEVATION_F32];
    let color = [Record::COLOR_RED_UNIT_F32, Record::COLOR_GREEN_UNIT_F32, Record::COLOR_BLUE_UNIT_F32];
    let point = [5.0, std::f32::consts::PI, 0.0, 1.0, 0.2, 0.0].map(Single);
    E57Scan { prototype: [position, color].concat(), pose: None, points: vec![point.into()] }
}

#[test]
fn scans_take_their_poses_and_lose_their_invalid_points() {
    let points = read_points("a.e57", &e57(vec![posed_cartesian_scan(), spherical_scan()]));
    let round = |value: f64| (value * 1e4).round() / 1e4;
    let positions: Vec<_> = points.positions.iter().map(|position| position.map(round)).collect();
    assert_eq!(positions, [[500_000.0, 2.0, 1.0], [-5.0, 0.0, 0.0]]);
    assert_eq!(points.colors, [[9, 8, 7], [255, 51, 0]]);
}

#[test]
fn a_damaged_e57_is_refused() {
    let points: Vec<_> = (0..3000).map(|i| ([i, -i, 5], [1; 3])).collect();
    let file = e57_of_integers(&points);

    let mut flipped = file.clone();
    flipped[5000] ^= 1;
    assert_refused("a.e57", &flipped, "checksum");
    assert_refused("a.e57", &file[..file.len() - PAGE_LEN], "cut short");
    for count in [3100u64, 9_000_000_000] {
        let forged = replace_in_xml(&file, "recordCount=\"3000\"", &format!("recordCount=\"{count}\""));
        assert_refused("a.e57", &forged, "ends before");
    }
    let nested = "<a>".repeat(100_000) + &"</a>".repeat(100_000) + "</e57Root>";
    assert_refused("a.e57", &replace_in_xml(&file, "</e57Root>", &nested), "128 levels");
}
