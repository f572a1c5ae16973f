//! LAS, LAZ and COPC.

use tempfile::TempDir;

use crate::support::{assert_refused, open_scan_in, read_points, read_warnings};
use crate::write::bytes::{Point, u32_at};
use crate::write::las::{BOUNDS, HEADER_LEN, POINT_COUNT, POINT_DATA_OFFSET, SOFTWARE_NAME, las, las_1_2};

const TWO_POINTS: [Point; 2] = [([1, 2, 3], [10, 20, 30]), ([500_000, -5, 6], [40, 50, 60])];

/// Points along x with these colours, and with rising intensity.
fn las_of_colors(colors: &[[u16; 3]]) -> Vec<u8> {
    las_1_2(false, (0..).zip(colors).map(|(index, &color)| ([i32::from(index), 0, 0], color, index)))
}

#[test]
fn the_range_of_colour_is_decided_for_the_whole_file() {
    let read_colors = |colors: &[[u16; 3]]| read_points("a.las", &las_of_colors(colors)).colors;
    assert_eq!(read_colors(&[[200, 10, 0], [255; 3]]), [[200, 10, 0], [255; 3]]);
    assert_eq!(read_colors(&[[200, 10, 0], [65_280; 3]]), [[0; 3], [255; 3]]);
    let mut one_overflowed = [[200; 3]; 100];
    one_overflowed[99] = [256; 3];
    assert_eq!(read_colors(&one_overflowed)[98..], [[200; 3], [255; 3]]);
}

#[test]
fn intensity_stands_in_for_black() {
    let file = las_of_colors(&[[0; 3]; 400]);
    let greys = read_points("a.las", &file).colors;
    assert!(greys[0][0] + 100 < greys[399][0]);
    assert!(read_warnings("a.las", &file).contains("intensity"));
}

#[test]
fn black_with_no_intensity_gives_a_warning() {
    let file = las(2, 2, false, &[([0; 3], [0; 3])]);
    assert!(read_points("a.las", &file).colors.is_empty());
    assert!(read_warnings("a.las", &file).contains("all zero"));
}

#[test]
fn colour_that_no_probe_meets_is_still_found() {
    let red = |index: i32| if (80_000..99_000).contains(&index) { 200 * 257 } else { 0 };
    let file = las_1_2(false, (0..200_000).map(|index| ([index, 0, 0], [red(index), 0, 0], 0)));
    assert!(open_scan_in(&TempDir::new().unwrap(), "a.las", &file).has_color);
}

#[test]
fn every_version_and_point_format_is_read_whatever_its_header_s_bounds() {
    let versions_and_formats =
        [(0, 0), (0, 1), (1, 1), (2, 2), (2, 3), (3, 4), (3, 5), (4, 6), (4, 7), (4, 8), (4, 9), (4, 10)];
    for (minor_version, format) in versions_and_formats {
        for (is_compressed, bounds_byte) in [(false, 0), (true, 0x7f)] {
            let mut file = las(minor_version, format, is_compressed, &TWO_POINTS);
            file[BOUNDS].fill(bounds_byte);
            // An é in Latin-1, which is not UTF-8.
            file[SOFTWARE_NAME] = 0xe9;
            let points = read_points("a.las", &file);
            assert_eq!(points.positions, TWO_POINTS.map(|(position, _)| position.map(f64::from)), "format {format}");
            if [2, 3, 5, 7, 8, 10].contains(&format) {
                assert_eq!(points.colors, TWO_POINTS.map(|(_, color)| color), "format {format}");
            } else {
                assert!(points.colors.is_empty(), "format {format}");
            }
        }
    }
}

#[test]
fn withheld_points_are_left_out() {
    let mut file = las(2, 2, false, &TWO_POINTS);
    let flags_of_first_point = HEADER_LEN + 15;
    file[flags_of_first_point] |= 0x80;
    assert_eq!(read_points("a.las", &file).colors, [[40, 50, 60]]);
}

#[test]
fn a_las_that_claims_more_than_it_holds_is_refused() {
    assert_refused("a.las", &las_of_colors(&[[1; 3]; 50])[..900], "ends before");
    for is_compressed in [false, true] {
        let mut file = las(2, 2, is_compressed, &TWO_POINTS);
        file[POINT_COUNT][3] = 0xee;
        assert_refused("a.las", &file, "ends before");
    }
}

#[test]
fn a_forged_length_of_a_layer_is_refused() {
    let mut file = las(4, 7, true, &TWO_POINTS);
    // The first chunk follows the 8-byte offset of the table. It starts with a record of 36 bytes and a count.
    let first_layer_len = u32_at(&file, POINT_DATA_OFFSET) + 8 + 36 + 4;
    file[first_layer_len + 3] = 0xff;
    assert_refused("a.las", &file, "layers");
}

#[test]
fn a_forged_table_of_chunks_is_refused() {
    let mut file = las(2, 2, true, &TWO_POINTS);
    let table = u32_at(&file, u32_at(&file, POINT_DATA_OFFSET));
    let top_byte_of_chunk_count = table + 7;
    file[top_byte_of_chunk_count] = 0xff;
    assert_refused("a.laz", &file, "table of chunks");
}

#[test]
fn an_empty_tile_is_accepted_and_a_forgotten_count_is_not() {
    let folder = TempDir::new().unwrap();
    for is_compressed in [false, true] {
        assert_eq!(open_scan_in(&folder, "a.las", &las_1_2(is_compressed, [])).piece_sizes().count(), 0);
        let mut file = las_1_2(is_compressed, (0..50).map(|index| ([index, 0, index % 7], [9; 3], 0)));
        file[POINT_COUNT].fill(0);
        assert_refused("a.laz", &file, "counts no points");
    }
}

#[test]
fn points_that_the_header_forgot_give_a_warning() {
    let mut file = las_of_colors(&[[9; 3]; 200]);
    assert_eq!(read_warnings("a.las", &file), "");
    file[POINT_COUNT][0] = 100;
    assert!(read_warnings("a.las", &file).contains("holds more"));
}
