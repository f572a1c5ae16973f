//! XYZ, PTS and CSV.

use crate::support::{assert_refused, read_points, read_warnings};

#[test]
fn every_dialect_and_order_of_columns_gives_the_same_points() {
    for text in [
        "1.5 -2 300.25 255 51 0\n4  5.5\t6 0 102 204",
        "1.5,-2,300.25,255,51,0\n4, 5.5, 6, 0, 102, 204",
        "1,5;-2;300,25;255;51;0;\n;;;;;;\n4;5,5;6;0;102;204;",
        "1,5\t-2\t300,25\t255\t51\t0\n4\t5,5\t6\t0\t102\t204",
        "1,5 -2 300,25 1 0,2 0\n4 5,5 6 0 0,4 0,8",
        "\"1,5\",\"-2\",\"300,25\",255,51,0\n4,\"5,5\",6,0,102,204",
        "Site 12, surveyed 2024 05 12\n\n1.5 -2 300.25 1 .2 0\n4 5.5 6 0 .4 .8",
        "sep=;\nBlue;Green;Red;Name;Height (m);Northing;Easting\n0;51;255;a b;300.25;-2;1.5\n204;102;0;;6;5.5;4",
        "//X Y Z R G B Intensity\n2\n1.5 -2 300.25 255 51 0 7\n4 5.5 6 0 102 204 9",
        "x,y,z,r,g,b\nm,m,m,-,-,-\n1.5,-2,300.25,255,51,0\n4,5.5,6,0,102,204",
        "x,y,z,r,g,b\n1.5,-2,300.25,255,51,0\nx,y,z,r,g,b\n4,5.5,6,0,102,204",
        "1\n1.5 -2 300.25 17 255 51 0\n1\n4 5.5 6 200 0 102 204",
        "1.5 -2 300.25 -1613 255 51 0\n4 5.5 6 12 0 102 204",
        "1.5 -2 300.25 0.5 255 51 0\n4 5.5 6 0.25 0 102 204",
        "1.5 -2 300.25 255.0 51.0 0.0 255.0\n4 5.5 6 0.0 102.0 204.0 255.0",
        "1.5 -2 300.25 65535 13107 0\n4 5.5 6 0 26214 52428",
        "1.5 -2 300.25 0 .6 .8 255 51 0\n4 5.5 6 0 0 1 0 102 204",
        "1.5 -2 300.25 1 .2 0 0 -1 0\n4 5.5 6 0 .4 .8 0 0 1",
        "P1,1.5,-2,300.25,255,51,0\nP2,4,5.5,6,0,102,204",
    ] {
        let points = read_points("a.csv", text.as_bytes());
        assert_eq!(points.positions, [[1.5, -2.0, 300.25], [4.0, 5.5, 6.0]], "{text}");
        assert_eq!(points.colors, [[255, 51, 0], [0, 102, 204]], "{text}");
    }
}

#[test]
fn normals_are_not_colours() {
    assert!(read_points("a.xyz", b"0 0 0 0 .6 .8\n1 0 0 1 0 0").colors.is_empty());
}

#[test]
fn a_fourth_column_is_intensity() {
    assert_eq!(read_points("a.xyz", b"0 0 0 -20\n1 0 0 900").colors, [[90; 3], [235; 3]]);
}

#[test]
fn row_numbers_are_not_positions() {
    let survey = b"7,500.5,20,3.5,kerb\n8,501,21,3.25,tree, old\n9,502,22,3.1,wall";
    assert_eq!(read_points("a.csv", survey).positions[1], [501.0, 21.0, 3.25]);
    assert!(read_warnings("a.csv", survey).contains("count its rows"));
}

#[test]
fn a_doubtful_choice_of_colour_columns_gives_a_warning() {
    assert!(read_warnings("a.xyz", b"0 0 0 10 20 30 40\n1 0 0 50 60 70 80").contains("from column 5 on"));
}

#[test]
fn what_could_be_misread_is_refused() {
    assert_refused("a.csv", b"1 2 3\n1 2 3\n4 5", "on line 3, a row has 2 values");
    assert_refused("a.csv", b"1 2 3\n1 2 3\n4", "on line 3");
    assert_refused("a.csv", b"1 2\n1 2 3\n1 2 3", "on line 1");
    assert_refused("a.csv", b"1 2 x3\n1 2 3\n1 2 3", "on line 1, `x3`");
    assert_refused("a.csv", b"5\n1 2 3\n4 5 6", "counts 5 points, but holds 2");
    assert_refused("a.csv", b"1,234.5;2.5;3.5;1;2;3", "`1,234.5`");
    assert_refused("a.csv", b"1 234,5;2 345,5;3,5;1;2;3", "`1 234,5`");
    assert_refused("a.csv", b"1,234\t2.5\t3.5", "`1,234`");
    assert_refused("a.csv", b"951;2.012;40\n1.001;2.013;40", "column 1 has marks between thousands");
    assert_refused("a.csv", b"ncols 3\nnrows 1\n1 2 3", "grid of heights");
    assert_refused("a.csv", b"lat,lon,alt\n48.1,11.5,520", "degrees");
}

#[test]
fn surveys_and_data_frames_keep_their_row_numbers_apart() {
    /// Makes a row from an ID and a position.
    type WriteRow = fn(u32, [f64; 3]) -> String;
    let headings_and_rows: [(&str, WriteRow); 9] = [
        ("\tx\ty\tz\tw\n", |id, [x, y, z]| format!("{id}\t{x}\t{y}\t{z}\t{}", if id == 4 { "" } else { "7" })),
        (" x y z\n", |id, [x, y, z]| format!("{id} {x} {y} {z}")),
        ("id,x,y,z\n", |id, [x, y, z]| format!("{id},{x},{y},{z},")),
        ("id x y z what\n", |id, [x, y, z]| format!("{id} {x} {y} {z} TOP BANK")),
        ("Point,Easting,Northing,RL,Code\n", |id, [x, y, z]| {
            format!("{id},{x},{y},{z}{}", if id == 4 { ",12" } else { "" })
        }),
        ("", |id, [x, y, z]| format!("{id},{x},{y},{z},kerb")),
        ("", |id, [x, y, z]| format!("{id},{x},{y},{z},0.5,2")),
        (",0,1,2\n", |id, [x, y, z]| format!("{id},{x},{y},{z}")),
        ("Points:0,Points:1,Points:2\n", |_, [x, y, z]| format!("{x},{y},{z}")),
    ];
    let position = |row: u32| [100.5 + f64::from(row % 5), 7.25 * f64::from(row / 5), f64::from(row % 3)];
    let positions: Vec<_> = (0..30).map(position).collect();
    for (heading, write_row) in headings_and_rows {
        let mut text = heading.to_owned();
        for row in 0..30 {
            text += &write_row(row * row, position(row));
            text.push('\n');
        }
        assert_eq!(read_points("a.csv", text.as_bytes()).positions, positions, "{text}");
    }
}

#[test]
fn other_fields_are_told_from_colours() {
    assert_eq!(read_points("a.txt", b"1\n0 0 0 200 40 40 2.000000").colors, [[200, 40, 40]]);
    let intensity_and_codes: String = (0..20).map(|row| format!("0.5 {row} 0 {} 2 1\n", 20 * row)).collect();
    assert!(read_warnings("a.txt", intensity_and_codes.as_bytes()).contains("intensity"));
}

#[test]
fn gdal_s_value_for_no_data_is_left_out() {
    assert_eq!(read_points("a.xyz", b"0 0 1\n1 0 -3.4028235e+38").positions, [[0.0, 0.0, 1.0]]);
}

#[test]
fn degrees_give_a_warning() {
    assert!(read_warnings("a.xyz", b"11.5001 48.1001 520\n11.5002 48.1003 523").contains("degrees"));
}
