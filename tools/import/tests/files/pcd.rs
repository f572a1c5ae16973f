//! PCD.

use crate::*;

/// Runs of one byte as copies, and the rest as it is.
fn lzf(bytes: &[u8]) -> Vec<u8> {
    let (mut packed, mut at) = (Vec::new(), 0);
    while at < bytes.len() {
        let back = at.min(4000);
        let len =
            (at..bytes.len().min(at + 264)).take_while(|&own| back > 0 && bytes[own] == bytes[own - back]).count();
        let literal = &bytes[at..bytes.len().min(at + 32)];
        match len {
            9.. => packed.extend([0xe0 | ((back - 1) >> 8) as u8, (len - 9) as u8, (back - 1) as u8]),
            3.. => packed.extend([(len as u8 - 2) << 5 | ((back - 1) >> 8) as u8, (back - 1) as u8]),
            _ => packed.extend([&[literal.len() as u8 - 1], literal].concat()),
        }
        at += if len < 3 { literal.len() } else { len };
    }
    packed
}

/// With padding between the position and the colour, as the library's own points have.
pub fn pcd(storage: &str, points: &[([f32; 3], [u8; 3])]) -> Vec<u8> {
    let count = points.len();
    let header = format!(
        "VERSION 0.7\nFIELDS x y z _ rgb\nSIZE 4 4 4 1 4\nTYPE F F F U F\nCOUNT 1 1 1 4 1\nWIDTH {count}\nHEIGHT 1\n\
        VIEWPOINT 9 9 9 1 0 0 0\nDATA {storage}\n"
    );
    let words = |&([x, y, z], [r, g, b]): &([f32; 3], [u8; 3])| [x, y, z, 0.0, f32::from_le_bytes([b, g, r, 0])];
    let rows: Vec<[f32; 5]> = points.iter().map(words).collect();
    let body = match storage {
        "ascii" => {
            rows.iter().flat_map(|[x, y, z, _, rgb]| format!("{x} {y} {z} 0 0 0 0 {rgb:e}\n").into_bytes()).collect()
        }
        "binary" => floats(rows.as_flattened()),
        _ => {
            let packed =
                lzf(&floats(&(0..5).flat_map(|field| rows.iter().map(move |row| row[field])).collect::<Vec<_>>()));
            [[packed.len(), 20 * count].map(|len| (len as u32).to_le_bytes()).concat(), packed].concat()
        }
    };
    [header.into_bytes(), body].concat()
}

#[test]
fn each_storage_gives_packed_colours_and_loses_what_is_not_a_number() {
    let written = [([1.5, 2.0, 3.0], [200, 100, 50]), ([f32::NAN; 3], [0; 3]), ([4.0, 5.0, -6.0], [1, 2, 3])];
    for storage in ["ascii", "binary", "binary_compressed"] {
        let bytes = pcd(storage, &written);
        let read = points("a.pcd", &bytes);
        assert_eq!(
            (read.positions, read.colors),
            (vec![[1.5, 2.0, 3.0], [4.0, 5.0, -6.0]], vec![[200, 100, 50], [1, 2, 3]])
        );
        let forged = [b"POINTS 4000000000\n", &bytes[12..]].concat();
        assert_refuses("a.pcd", &[(&bytes[..bytes.len() - 20], ""), (&[b"FIELDS x\n", &forged[..]].concat(), "")]);
    }
    assert_eq!(
        points("a.pcd", b"FIELDS x y z rgba\nTYPE F F F U\nPOINTS 1\nDATA ascii\n0 0 0 4291322930").colors,
        [[200, 100, 50]]
    );
}

#[test]
fn a_damaged_pcd_is_refused() {
    let reaches_back =
        [&b"FIELDS x y z\nPOINTS 1\nDATA binary_compressed\n"[..], &[3, 0, 0, 0, 12, 0, 0, 0, 0xe0, 3, 9]].concat();
    assert_refuses(
        "a.pcd",
        &[
            (b"FIELDS x y\nPOINTS 1\nDATA ascii\n1 2", "no x, y and z"),
            (b"FIELDS x y z\nSIZE 4 4\nPOINTS 1\nDATA ascii\n1 2 3", "other sizes"),
            (b"FIELDS x y z\nCOUNT 1 1 99999999999\nPOINTS 1\nDATA binary\n", "more than 10000"),
            (&reaches_back, "damaged"),
        ],
    );
}
