//! Writes pictures.

use image::{DynamicImage, ImageFormat, Rgba, RgbaImage};

pub fn encode(picture: impl Into<DynamicImage>, format: ImageFormat) -> Vec<u8> {
    let mut bytes = std::io::Cursor::new(Vec::new());
    picture.into().write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

/// A PNG of two pixels: opaque red above transparent blue.
pub fn red_over_clear_blue() -> Vec<u8> {
    let picture = RgbaImage::from_fn(1, 2, |_, y| Rgba(if y == 0 { [255, 0, 0, 255] } else { [0, 0, 255, 0] }));
    encode(picture, ImageFormat::Png)
}

/// The marker of the JPEG segment that gives the picture's size.
pub const JPEG_FRAME: u8 = 0xc0;

/// A JPEG of one flat 8 × 8 block of four inks, which Adobe's programs store inverted. Each stored value must be 64 to
/// 127 away from 128.
pub fn cmyk_jpeg(stored_inks: [i16; 4]) -> Vec<u8> {
    let segment = |marker: u8, body: &[u8]| [&[0xff, marker, 0, body.len() as u8 + 2], body].concat();
    // Each Huffman table has the one code 0, which stands for `symbol`.
    let huffman_table = |class: u8, symbol: u8| segment(0xc4, &[&[class, 1][..], &[0; 15], &[symbol]].concat());
    // So each ink takes nine bits: a 0, the seven bits of its mean, and a 0 that ends the block.
    let mut bits = 0u64;
    for ink in stored_inks {
        let coded_mean = if ink > 128 { ink - 128 } else { ink - 1 };
        bits = (bits << 9) | ((coded_mean as u64) << 1);
    }
    let padded_to_five_bytes = ((bits << 4) | 15).to_be_bytes()[3..].to_vec();

    let start = vec![0xff, 0xd8];
    let adobe = segment(0xee, b"Adobe\0\x64\0\0\0\0\0");
    let quantization = segment(0xdb, &[&[0][..], &[8; 64]].concat());
    let frame = segment(JPEG_FRAME, &[8, 0, 8, 0, 8, 4, 1, 0x11, 0, 2, 0x11, 0, 3, 0x11, 0, 4, 0x11, 0]);
    let dc_table = huffman_table(0x00, 7);
    let ac_table = huffman_table(0x10, 0);
    let scan = segment(0xda, &[4, 1, 0, 2, 0, 3, 0, 4, 0, 0, 63, 0]);
    let end = vec![0xff, 0xd9];
    [start, adobe, quantization, frame, dc_table, ac_table, scan, padded_to_five_bytes, end].concat()
}
