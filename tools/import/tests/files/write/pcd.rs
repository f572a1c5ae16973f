//! Writes PCD, and LZF.

use super::bytes::{Point, float_bytes};

pub const STORAGES: [&str; 3] = ["ascii", "binary", "binary_compressed"];

/// A simple compressor that only ever copies from one distance back.
fn compress_lzf(bytes: &[u8]) -> Vec<u8> {
    const DISTANCE_MAX: usize = 4000;
    const COPY_LEN_MAX: usize = 264;
    const LITERAL_LEN_MAX: usize = 32;
    let mut compressed = Vec::new();
    let mut start = 0;
    while start < bytes.len() {
        let distance = start.min(DISTANCE_MAX);
        let repeats = |&index: &usize| distance > 0 && bytes[index] == bytes[index - distance];
        let copy_len = (start..bytes.len().min(start + COPY_LEN_MAX)).take_while(repeats).count();
        if copy_len < 3 {
            let literal = &bytes[start..bytes.len().min(start + LITERAL_LEN_MAX)];
            compressed.push(literal.len() as u8 - 1);
            compressed.extend(literal);
            start += literal.len();
            continue;
        }
        let [distance_high, distance_low] = (distance as u16 - 1).to_be_bytes();
        if copy_len < 9 {
            compressed.extend([((copy_len as u8 - 2) << 5) | distance_high, distance_low]);
        } else {
            compressed.extend([0xe0 | distance_high, (copy_len - 9) as u8, distance_low]);
        }
        start += copy_len;
    }
    compressed
}

/// The points have padding between the position and the colour, as the library's own do.
pub fn pcd(storage: &str, points: &[([f32; 3], [u8; 3])]) -> Vec<u8> {
    let count = points.len();
    let header = format!(
        "VERSION 0.7\nFIELDS x y z _ rgb\nSIZE 4 4 4 1 4\nTYPE F F F U F\nCOUNT 1 1 1 4 1\nWIDTH {count}\nHEIGHT 1\n\
        VIEWPOINT 9 9 9 1 0 0 0\nDATA {storage}\n"
    );
    let record = |&([x, y, z], [r, g, b]): &([f32; 3], [u8; 3])| [x, y, z, 0.0, f32::from_le_bytes([b, g, r, 0])];
    let records: Vec<[f32; 5]> = points.iter().map(record).collect();
    let mut bytes = header.into_bytes();
    match storage {
        "ascii" => {
            for [x, y, z, _, rgb] in records {
                bytes.extend(format!("{x} {y} {z} 0 0 0 0 {rgb:e}\n").bytes());
            }
        }
        "binary" => bytes.extend(float_bytes(records.as_flattened())),
        _ => {
            let by_field: Vec<f32> = (0..5).flat_map(|field| records.iter().map(move |record| record[field])).collect();
            let uncompressed = float_bytes(&by_field);
            let compressed = compress_lzf(&uncompressed);
            bytes.extend((compressed.len() as u32).to_le_bytes());
            bytes.extend((uncompressed.len() as u32).to_le_bytes());
            bytes.extend(compressed);
        }
    }
    bytes
}

pub fn pcd_of_integers(storage: &str, points: &[Point]) -> Vec<u8> {
    let points: Vec<_> = points.iter().map(|(position, color)| (position.map(|value| value as f32), *color)).collect();
    pcd(storage, &points)
}
