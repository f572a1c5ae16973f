//! LAS, LAZ and COPC.

use crate::*;

fn las(colors: &[[u16; 3]]) -> Vec<u8> {
    let mut builder = ::las::Builder::from((1, 2));
    builder.point_format = ::las::point::Format::new(2).unwrap();
    let mut writer = ::las::Writer::new(std::io::Cursor::new(Vec::new()), builder.into_header().unwrap()).unwrap();
    for (index, &[red, green, blue]) in (0..).zip(colors) {
        let color = Some(::las::Color { red, green, blue });
        writer
            .write_point(::las::Point { x: f64::from(index), intensity: index, color, ..Default::default() })
            .unwrap();
    }
    writer.into_inner().unwrap().into_inner()
}

#[test]
fn las_colour_depth_is_decided_for_the_whole_file() {
    assert_eq!(points("a.las", &las(&[[200, 10, 0], [255; 3]])).colors, [[200, 10, 0], [255; 3]]);
    assert_eq!(points("a.las", &las(&[[200, 10, 0], [65_280; 3]])).colors, [[0; 3], [255; 3]]);
    assert_eq!(points("a.las", &las(&[&[[200; 3]; 99][..], &[[256; 3]]].concat())).colors[98..], [[200; 3], [255; 3]]);
    let blank = las(&[[0; 3]; 400]);
    let greys = points("a.las", &blank).colors;
    assert!(greys[0][0] + 100 < greys[399][0]);
    assert!(opened(&[("a.las", &blank)]).unwrap().notes.warnings[0].contains("intensity"));
}

pub fn of_version(minor: u8, format: u8, is_compressed: bool, points: &[([i32; 3], [u8; 3])]) -> Vec<u8> {
    let mut builder = ::las::Builder::from((1, minor));
    builder.point_format = ::las::point::Format { is_compressed, ..::las::point::Format::new(format).unwrap() };
    let (format, whole) = (builder.point_format, ::las::Transform { scale: 1.0, offset: 0.0 });
    builder.transforms = ::las::Vector { x: whole, y: whole, z: whole };
    let mut writer = ::las::Writer::new(std::io::Cursor::new(Vec::new()), builder.into_header().unwrap()).unwrap();
    for (position, color) in points {
        let ([x, y, z], [red, green, blue]) = (position.map(f64::from), color.map(u16::from));
        let (color, gps_time) =
            (format.has_color.then_some(::las::Color { red, green, blue }), format.has_gps_time.then_some(0.0));
        let (nir, waveform) = (format.has_nir.then_some(0), format.has_waveform.then(Default::default));
        writer.write_point(::las::Point { x, y, z, color, gps_time, nir, waveform, ..Default::default() }).unwrap();
    }
    writer.into_inner().unwrap().into_inner()
}

const TWO: [([i32; 3], [u8; 3]); 2] = [([1, 2, 3], [10, 20, 30]), ([500_000, -5, 6], [40, 50, 60])];

#[test]
fn every_version_and_point_format_is_read_whatever_its_header_s_bounds() {
    for (minor, format) in
        [(0, 0), (0, 1), (1, 1), (2, 2), (2, 3), (3, 4), (3, 5), (4, 6), (4, 7), (4, 8), (4, 9), (4, 10)]
    {
        for (is_compressed, fill) in [(false, 0), (true, 0x7f)] {
            let mut bytes = of_version(minor, format, is_compressed, &TWO);
            bytes[179..227].fill(fill);
            // The name of the software, in Latin-1.
            bytes[58] = 0xe9;
            let read = points("a.las", &bytes);
            let colors = TWO.iter().map(|own| own.1).filter(|_| [2, 3, 5, 7, 8, 10].contains(&format)).collect();
            assert_eq!((read.positions, read.colors), (TWO.map(|own| own.0.map(f64::from)).into(), colors), "{format}");
        }
    }
}

#[test]
fn withheld_points_go_and_black_with_no_intensity_is_said() {
    let mut bytes = of_version(2, 2, false, &TWO);
    bytes[227 + 15] |= 0x80;
    assert_eq!(points("a.las", &bytes).colors, [[40, 50, 60]]);
    let black = of_version(2, 2, false, &[([0; 3], [0; 3])]);
    assert!(points("a.las", &black).colors.is_empty() && warnings("a.las", &black).contains("all zero"));
}

#[test]
fn a_las_that_claims_more_than_it_holds_is_refused() {
    let forged = |is_compressed| {
        let mut bytes = of_version(2, 2, is_compressed, &TWO);
        bytes[110] = 0xee;
        bytes
    };
    let mut layers = of_version(4, 7, true, &TWO);
    let first_chunk = u32::from_le_bytes(layers[96..100].try_into().unwrap()) as usize + 8;
    layers[first_chunk + 36 + 4 + 3] = 0xff;
    let short = &las(&[[1; 3]; 50])[..900];
    assert_refuses(
        "a.las",
        &[(short, "ends before"), (&forged(false), "ends before"), (&forged(true), "ends before"), (&layers, "layers")],
    );
}

#[test]
fn points_that_the_header_forgot_give_a_warning() {
    let mut bytes = las(&[[9; 3]; 200]);
    assert_eq!(warnings("a.las", &bytes), "");
    bytes[107] = 100;
    assert!(warnings("a.las", &bytes).contains("holds more"));
}
