//! XYZ, PTS and CSV.

use crate::*;

#[test]
fn every_dialect_and_layout_gives_the_same_points() {
    let expected = (vec![[1.5, -2.0, 300.25], [4.0, 5.5, 6.0]], vec![[255, 51, 0], [0, 102, 204]]);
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
        let read = points("a.csv", text.as_bytes());
        assert_eq!((read.positions, read.colors), expected, "{text}");
    }
}

#[test]
fn normals_intensity_and_numbers_of_rows_are_no_colours_or_places() {
    assert!(points("a.xyz", b"0 0 0 0 .6 .8\n1 0 0 1 0 0").colors.is_empty());
    assert_eq!(points("a.xyz", b"0 0 0 -20\n1 0 0 900").colors, [[90; 3], [235; 3]]);
    let survey = b"7,500.5,20,3.5,kerb\n8,501,21,3.25,tree, old\n9,502,22,3.1,wall";
    assert_eq!(points("a.csv", survey).positions[1], [501.0, 21.0, 3.25]);
    assert!(warnings("a.csv", survey).contains("count its rows"));
    assert!(warnings("a.xyz", b"0 0 0 10 20 30 40\n1 0 0 50 60 70 80").contains("from column 5 on"));
}

#[test]
fn what_could_be_misread_is_refused() {
    assert_refuses(
        "a.csv",
        &[
            (b"1 2 3\n1 2 3\n4 5", "on line 3, a row has 2 values"),
            (b"1 2 3\n1 2 3\n4", "on line 3"),
            (b"1 2\n1 2 3\n1 2 3", "on line 1"),
            (b"1 2 x3\n1 2 3\n1 2 3", "on line 1, `x3`"),
            (b"5\n1 2 3\n4 5 6", "counts 5 points, but holds 2"),
            (b"1,234.5;2.5;3.5;1;2;3", "`1,234.5`"),
            (b"1 234,5;2 345,5;3,5;1;2;3", "`1 234,5`"),
            (b"1,234\t2.5\t3.5", "`1,234`"),
            (b"951;2.012;40\n1.001;2.013;40", "column 1 has marks between thousands"),
            (b"ncols 3\nnrows 1\n1 2 3", "grid of heights"),
            (b"lat,lon,alt\n48.1,11.5,520", "degrees"),
        ],
    );
}

#[test]
fn surveys_and_data_frames_keep_their_numbering_apart() {
    type Row = fn(u32, String) -> String;
    let layouts: [(&str, Row); 9] = [
        ("\tx\ty\tz\tw\n", |id, place| {
            format!("{id}\t{}\t{}", place.replace(',', "\t"), if id == 4 { "" } else { "7" })
        }),
        (" x y z\n", |id, place| format!("{id} {}", place.replace(',', " "))),
        ("id,x,y,z\n", |id, place| format!("{id},{place},")),
        ("id x y z what\n", |id, place| format!("{id} {} TOP BANK", place.replace(',', " "))),
        ("Point,Easting,Northing,RL,Code\n", |id, place| format!("{id},{place}{}", if id == 4 { ",12" } else { "" })),
        ("", |id, place| format!("{id},{place},kerb")),
        ("", |id, place| format!("{id},{place},0.5,2")),
        (",0,1,2\n", |id, place| format!("{id},{place}")),
        ("Points:0,Points:1,Points:2\n", |_, place| place),
    ];
    let place = |row: u32| [100.5 + f64::from(row % 5), 7.25 * f64::from(row / 5), f64::from(row % 3)];
    for (heading, line) in layouts {
        let rows = (0..30).map(|row| line(row * row, place(row).map(|own| own.to_string()).join(",")) + "\n");
        let text = heading.to_owned() + &rows.collect::<String>();
        assert_eq!(points("a.csv", text.as_bytes()).positions, Vec::from_iter((0..30).map(place)), "{text}");
    }
}

#[test]
fn other_fields_are_told_from_colours() {
    assert_eq!(points("a.txt", b"1\n0 0 0 200 40 40 2.000000").colors, [[200, 40, 40]]);
    let lidar: String = (0..20).map(|row| format!("0.5 {row} 0 {} 2 1\n", 20 * row)).collect();
    assert!(warnings("a.txt", lidar.as_bytes()).contains("intensity"));
    assert_eq!(points("a.xyz", b"0 0 1\n1 0 -3.4028235e+38").positions, [[0.0, 0.0, 1.0]]);
    assert!(warnings("a.xyz", b"11.5001 48.1001 520\n11.5002 48.1003 523").contains("degrees"));
}
