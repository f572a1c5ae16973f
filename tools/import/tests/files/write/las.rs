//! Writes LAS and LAZ, through the `las` crate.

use std::io::Cursor;

use las::point::Format;
use las::{Builder, Color, Transform, Vector, Writer};

use super::bytes::Point;

// Offsets of fields in the header.
pub const SOFTWARE_NAME: usize = 58;
pub const POINT_DATA_OFFSET: usize = 96;
pub const POINT_COUNT: std::ops::Range<usize> = 107..111;
pub const BOUNDS: std::ops::Range<usize> = 179..227;
/// The length of a LAS 1.2 header.
pub const HEADER_LEN: usize = 227;
/// The length of a record in point format 2.
pub const FORMAT_2_RECORD_LEN: usize = 26;

fn write(builder: Builder, points: impl Iterator<Item = las::Point>) -> Vec<u8> {
    let mut writer = Writer::new(Cursor::new(Vec::new()), builder.into_header().unwrap()).unwrap();
    for point in points {
        writer.write_point(point).unwrap();
    }
    writer.into_inner().unwrap().into_inner()
}

fn builder(minor_version: u8, point_format: u8, is_compressed: bool) -> Builder {
    let mut builder = Builder::from((1, minor_version));
    builder.point_format = Format { is_compressed, ..Format::new(point_format).unwrap() };
    builder
}

/// LAS 1.2 in point format 2. Each point is a position, a 16-bit colour and an intensity.
pub fn las_1_2(is_compressed: bool, points: impl IntoIterator<Item = ([i32; 3], [u16; 3], u16)>) -> Vec<u8> {
    let points = points.into_iter().map(|(position, [red, green, blue], intensity)| {
        let [x, y, z] = position.map(f64::from);
        las::Point { x, y, z, color: Some(Color { red, green, blue }), intensity, ..Default::default() }
    });
    write(builder(2, 2, is_compressed), points)
}

/// Any version and point format, with a scale of 1 and no intensity.
pub fn las(minor_version: u8, point_format: u8, is_compressed: bool, points: &[Point]) -> Vec<u8> {
    let mut builder = builder(minor_version, point_format, is_compressed);
    let whole_units = Transform { scale: 1.0, offset: 0.0 };
    builder.transforms = Vector { x: whole_units, y: whole_units, z: whole_units };
    let format = builder.point_format;
    let points = points.iter().map(|(position, color)| {
        let [x, y, z] = position.map(f64::from);
        let [red, green, blue] = color.map(u16::from);
        las::Point {
            x,
            y,
            z,
            color: format.has_color.then_some(Color { red, green, blue }),
            gps_time: format.has_gps_time.then_some(0.0),
            nir: format.has_nir.then_some(0),
            waveform: format.has_waveform.then(Default::default),
            ..Default::default()
        }
    });
    write(builder, points)
}
