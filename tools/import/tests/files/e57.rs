//! E57, as another writer makes it.

use ::e57::{E57Writer, Quaternion, Record, RecordDataType, RecordName, RecordValue, Transform, Translation};

use crate::*;

type Scan = (Vec<Record>, Option<Transform>, Vec<Vec<RecordValue>>);

fn e57(scans: Vec<Scan>) -> Vec<u8> {
    let mut file = std::io::Cursor::new(Vec::new());
    let mut writer = E57Writer::new(&mut file, "file").unwrap();
    for (prototype, pose, points) in scans {
        let mut scan = writer.add_pointcloud("scan", prototype).unwrap();
        scan.set_transform(pose);
        points.into_iter().for_each(|point| scan.add_point(point).unwrap());
        scan.finalize().unwrap();
    }
    writer.finalize().unwrap();
    drop(writer);
    file.into_inner()
}

const COLORS: [Record; 3] = [Record::COLOR_RED_U8, Record::COLOR_GREEN_U8, Record::COLOR_BLUE_U8];

/// Each axis has as few bits as it needs, which may be none.
pub fn of_integers(points: &[([i32; 3], [u8; 3])]) -> Vec<u8> {
    let axis = |(axis, name): (usize, RecordName)| {
        let values = || points.iter().map(|point| i64::from(point.0[axis]));
        let (min, max) = (values().min().unwrap(), values().max().unwrap());
        Record { name, data_type: RecordDataType::ScaledInteger { min, max, scale: 1.0, offset: 0.0 } }
    };
    let axes =
        [RecordName::CartesianX, RecordName::CartesianY, RecordName::CartesianZ].into_iter().enumerate().map(axis);
    let values = |(position, color): &([i32; 3], [u8; 3])| {
        [position.map(|own| RecordValue::ScaledInteger(own.into())), color.map(|own| RecordValue::Integer(own.into()))]
            .concat()
    };
    e57(vec![(axes.chain(COLORS).collect(), None, points.iter().map(values).collect())])
}

#[test]
fn scans_take_their_poses_and_lose_their_invalid_points() {
    use RecordValue::{Double, Integer, Single};
    let cartesian =
        [Record::CARTESIAN_X_F64, Record::CARTESIAN_Y_F64, Record::CARTESIAN_Z_F64, Record::CARTESIAN_INVALID_STATE];
    let point =
        |x: f64, state| vec![Double(x), Double(0.0), Double(1.0), Integer(state), Integer(9), Integer(8), Integer(7)];
    let half = 0.5f64.sqrt();
    let rotation = Quaternion { w: half, x: 0.0, y: 0.0, z: half };
    let pose = Transform { rotation, translation: Translation { x: 500_000.0, y: 0.0, z: 0.0 } };
    let spherical = [Record::SPHERICAL_RANGE_F32, Record::SPHERICAL_AZIMUTH_F32, Record::SPHERICAL_ELEVATION_F32];
    let units = [Record::COLOR_RED_UNIT_F32, Record::COLOR_GREEN_UNIT_F32, Record::COLOR_BLUE_UNIT_F32];
    let bytes = e57(vec![
        (
            [&cartesian[..], &COLORS].concat(),
            Some(pose),
            vec![point(2.0, 0), point(3.0, 2), point(f64::NAN, 0), point(4.0, 1)],
        ),
        ([spherical, units].concat(), None, vec![[5.0, std::f32::consts::PI, 0.0, 1.0, 0.2, 0.0].map(Single).into()]),
    ]);
    let read = points("a.e57", &bytes);
    let rounded: Vec<_> = read.positions.iter().map(|own| own.map(|value| (value * 1e4).round() / 1e4)).collect();
    assert_eq!((rounded, read.colors), (vec![[500_000.0, 2.0, 1.0], [-5.0, 0.0, 0.0]], vec![[9, 8, 7], [255, 51, 0]]));
}

/// With other text in its XML, and the checksums put right.
fn edited(bytes: &[u8], from: &str, to: &str) -> Vec<u8> {
    let word = |at: usize| u64::from_le_bytes(bytes[at..][..8].try_into().unwrap()) as usize;
    let mut payload: Vec<u8> = bytes.chunks(1024).flat_map(|page| &page[..1020]).copied().collect();
    let xml = payload.split_off(word(24) - word(24) / 1024 * 4);
    let xml = String::from_utf8(xml[..word(32)].to_vec()).unwrap().replace(from, to);
    payload[32..40].copy_from_slice(&(xml.len() as u64).to_le_bytes());
    payload.extend(xml.bytes());
    payload.resize(payload.len().next_multiple_of(1020), 0);
    payload.chunks(1020).flat_map(|page| [page, &crc32c::crc32c(page).to_be_bytes()].concat()).collect()
}

#[test]
fn a_damaged_e57_is_refused() {
    let bytes = of_integers(&(0..3000).map(|i| ([i, -i, 5], [1; 3])).collect::<Vec<_>>());
    let mut flipped = bytes.clone();
    flipped[5000] ^= 1;
    let nested = "<a>".repeat(100_000) + &"</a>".repeat(100_000) + "</e57Root>";
    assert_refuses(
        "a.e57",
        &[
            (&flipped, "checksum"),
            (&bytes[..bytes.len() - 1024], "cut short"),
            (&edited(&bytes, "recordCount=\"3000\"", "recordCount=\"3100\""), "ends before"),
            (&edited(&bytes, "recordCount=\"3000\"", "recordCount=\"9000000000\""), "ends before"),
            (&edited(&bytes, "</e57Root>", &nested), "128 levels"),
        ],
    );
}
