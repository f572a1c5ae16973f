//! Photos and paintings, as cameras, scanners and print shops save them.

use image::codecs::png::PngEncoder;
use image::{DynamicImage, ImageBuffer, ImageEncoder, ImageFormat, Luma, LumaA, Rgb, Rgba, RgbaImage};
use impasto_import::read_picture;

use crate::*;

pub fn encoded(picture: impl Into<DynamicImage>, format: ImageFormat) -> Vec<u8> {
    let mut bytes = std::io::Cursor::new(Vec::new());
    picture.into().write_to(&mut bytes, format).unwrap();
    bytes.into_inner()
}

fn read(bytes: &[u8]) -> RgbaImage {
    let folder = TempDir::new().unwrap();
    std::fs::write(folder.path().join("a.JPG"), bytes).unwrap();
    read_picture(&folder.path().join("a.JPG")).unwrap()
}

/// One flat block of four inks, which Adobe's programs store inverted.
fn cmyk_jpeg(stored: [i16; 4]) -> Vec<u8> {
    let segment = |marker: u8, body: &[u8]| [&[0xff, marker, 0, body.len() as u8 + 2], body].concat();
    // Each table has the one code 0. It stands for seven bits of the mean, and for the end of the block.
    let table = |class: u8, symbol: u8| segment(0xc4, &[&[class, 1][..], &[0; 15], &[symbol]].concat());
    let blocks =
        stored.iter().fold(0u64, |bits, &own| bits << 9 | ((if own > 128 { own - 128 } else { own - 1 }) as u64) << 1);
    [
        vec![0xff, 0xd8],
        segment(0xee, b"Adobe\0\x64\0\0\0\0\0"),
        segment(0xdb, &[&[0][..], &[8; 64]].concat()),
        segment(0xc0, &[8, 0, 8, 0, 8, 4, 1, 0x11, 0, 2, 0x11, 0, 3, 0x11, 0, 4, 0x11, 0]),
        table(0x00, 7),
        table(0x10, 0),
        segment(0xda, &[4, 1, 0, 2, 0, 3, 0, 4, 0, 0, 63, 0]),
        (blocks << 4 | 15).to_be_bytes()[3..].to_vec(),
        vec![0xff, 0xd9],
    ]
    .concat()
}

#[test]
fn every_kind_of_pixel_becomes_srgb() {
    let png = |picture: DynamicImage| encoded(picture, ImageFormat::Png);
    let clear = RgbaImage::from_pixel(1, 1, Rgba([10, 20, 30, 40]));
    for (bytes, expected) in [
        (png(ImageBuffer::from_pixel(1, 1, Luma([77u8])).into()), [77, 77, 77, 255]),
        (png(ImageBuffer::from_pixel(1, 1, LumaA([77 * 257u16, 257])).into()), [77, 77, 77, 1]),
        (png(ImageBuffer::from_pixel(1, 1, Rgb([65_535u16, 128 * 257, 0])).into()), [255, 128, 0, 255]),
        (png(clear.clone().into()), [10, 20, 30, 40]),
        (encoded(clear, ImageFormat::WebP), [10, 20, 30, 40]),
        (cmyk_jpeg([250, 50, 200, 204]), [200, 40, 160, 255]),
    ] {
        assert_eq!(read(&bytes)[(0, 0)].0, expected);
    }
}

#[test]
fn exif_turns_a_picture_and_a_profile_converts_it() {
    let saved = |prepare: &dyn Fn(&mut PngEncoder<&mut Vec<u8>>)| {
        let mut bytes = Vec::new();
        let mut encoder = PngEncoder::new(&mut bytes);
        prepare(&mut encoder);
        encoder.write_image(&[200, 100, 50, 0, 0, 0], 2, 1, image::ExtendedColorType::Rgb8).unwrap();
        read(&bytes)
    };
    let quarter_turn = b"MM\0\x2a\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x08\0\0\0\0\0\0";
    let turned = saved(&|encoder| encoder.set_exif_metadata(quarter_turn.into()).unwrap());
    assert_eq!((turned.dimensions(), turned[(0, 1)].0), ((1, 2), [200, 100, 50, 255]));
    let first =
        |profile: moxcms::ColorProfile| saved(&|own| own.set_icc_profile(profile.encode().unwrap()).unwrap())[(0, 0)].0;
    assert_eq!(first(moxcms::ColorProfile::new_srgb()), [200, 100, 50, 255]);
    let wide = first(moxcms::ColorProfile::new_display_p3());
    assert!(wide.iter().zip([215, 93, 31, 255]).all(|(own, expected)| own.abs_diff(expected) <= 1), "{wide:?}");
}

#[test]
fn a_picture_that_is_cut_forged_or_foreign_is_refused() {
    let jpeg = cmyk_jpeg([250, 50, 200, 204]);
    let sized = |side: u16| {
        let (mut bytes, at) = (jpeg.clone(), jpeg.windows(2).position(|own| own == [0xff, 0xc0]).unwrap() + 5);
        bytes[at..at + 4].copy_from_slice(&side.to_be_bytes().repeat(2));
        bytes
    };
    assert_refuses(
        "a.jpg",
        &[
            (&jpeg[..jpeg.len() - 3], "ends before"),
            (&sized(16_000), "ends before"),
            (&sized(60_000), "500000000 pixels"),
            (b"\0\0\0\x18ftypheic\0\0\0\0", "save it again as PNG"),
            (b"II*\0\x08\0\0\0", "save it again as PNG"),
        ],
    );
}
