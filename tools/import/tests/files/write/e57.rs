//! Writes E57, through the `e57` crate, which shares no code with our decoder of points.

use e57::{E57Writer, Record, RecordDataType, RecordName, RecordValue, Transform};

use super::bytes::{Point, u32_at};

pub const PAGE_LEN: usize = 1024;
const PAYLOAD_LEN: usize = 1020;
/// Where the file's header has the offset and the length of the XML.
const XML_OFFSET: usize = 24;
const XML_LEN: usize = 32;

pub const BYTE_COLORS: [Record; 3] = [Record::COLOR_RED_U8, Record::COLOR_GREEN_U8, Record::COLOR_BLUE_U8];

pub struct E57Scan {
    pub prototype: Vec<Record>,
    pub pose: Option<Transform>,
    pub points: Vec<Vec<RecordValue>>,
}

pub fn e57(scans: Vec<E57Scan>) -> Vec<u8> {
    let mut file = std::io::Cursor::new(Vec::new());
    let mut writer = E57Writer::new(&mut file, "file").unwrap();
    for scan in scans {
        let mut scan_writer = writer.add_pointcloud("scan", scan.prototype).unwrap();
        scan_writer.set_transform(scan.pose);
        for point in scan.points {
            scan_writer.add_point(point).unwrap();
        }
        scan_writer.finalize().unwrap();
    }
    writer.finalize().unwrap();
    drop(writer);
    file.into_inner()
}

/// Each axis has as few bits as it needs, which may be none.
pub fn e57_of_integers(points: &[Point]) -> Vec<u8> {
    let mut prototype = Vec::new();
    for (axis, name) in [RecordName::CartesianX, RecordName::CartesianY, RecordName::CartesianZ].into_iter().enumerate()
    {
        let values = points.iter().map(|(position, _)| i64::from(position[axis]));
        let min = values.clone().min().unwrap();
        let max = values.max().unwrap();
        prototype.push(Record { name, data_type: RecordDataType::ScaledInteger { min, max, scale: 1.0, offset: 0.0 } });
    }
    prototype.extend(BYTE_COLORS);
    let values = |(position, color): &Point| {
        let position = position.map(|value| RecordValue::ScaledInteger(value.into()));
        let color = color.map(|value| RecordValue::Integer(value.into()));
        [position, color].concat()
    };
    e57(vec![E57Scan { prototype, pose: None, points: points.iter().map(values).collect() }])
}

/// Replaces some text in a small file's XML, and puts the checksums right.
pub fn replace_in_xml(file: &[u8], from: &str, to: &str) -> Vec<u8> {
    let mut payload: Vec<u8> = file.chunks(PAGE_LEN).flat_map(|page| &page[..PAYLOAD_LEN]).copied().collect();
    let physical_offset = u32_at(file, XML_OFFSET);
    let logical_offset = physical_offset - physical_offset / PAGE_LEN * (PAGE_LEN - PAYLOAD_LEN);
    let mut xml = payload.split_off(logical_offset);
    xml.truncate(u32_at(file, XML_LEN));
    let xml = String::from_utf8(xml).unwrap().replace(from, to);

    payload[XML_LEN..][..8].copy_from_slice(&(xml.len() as u64).to_le_bytes());
    payload.extend(xml.bytes());
    payload.resize(payload.len().next_multiple_of(PAYLOAD_LEN), 0);
    payload.chunks(PAYLOAD_LEN).flat_map(|page| [page, &crc32c::crc32c(page).to_be_bytes()].concat()).collect()
}
