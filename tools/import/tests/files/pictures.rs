//! Photos and paintings, as cameras, scanners and print shops save them.

use image::codecs::png::PngEncoder;
use image::{DynamicImage, ImageBuffer, ImageEncoder, ImageFormat, Luma, LumaA, Rgb, Rgba, RgbaImage};
use impasto_import::read_picture;
use moxcms::ColorProfile;
use tempfile::TempDir;

use crate::support::assert_refused;
use crate::write::picture::{JPEG_FRAME, cmyk_jpeg, encode};

/// The file is named as a JPEG, whatever it is.
fn read_bytes(bytes: &[u8]) -> RgbaImage {
    let folder = TempDir::new().unwrap();
    let path = folder.path().join("a.JPG");
    std::fs::write(&path, bytes).unwrap();
    read_picture(&path).unwrap()
}

/// Reads a PNG of an orange pixel to the left of a black one, whose metadata `add_metadata` sets.
fn read_png_with(add_metadata: impl FnOnce(&mut PngEncoder<&mut Vec<u8>>)) -> RgbaImage {
    let mut bytes = Vec::new();
    let mut encoder = PngEncoder::new(&mut bytes);
    add_metadata(&mut encoder);
    encoder.write_image(&[200, 100, 50, 0, 0, 0], 2, 1, image::ExtendedColorType::Rgb8).unwrap();
    read_bytes(&bytes)
}

#[test]
fn every_kind_of_pixel_becomes_srgb() {
    let png = |picture: DynamicImage| encode(picture, ImageFormat::Png);
    let translucent = RgbaImage::from_pixel(1, 1, Rgba([10, 20, 30, 40]));
    for (bytes, expected) in [
        (png(ImageBuffer::from_pixel(1, 1, Luma([77u8])).into()), [77, 77, 77, 255]),
        (png(ImageBuffer::from_pixel(1, 1, LumaA([77 * 257u16, 257])).into()), [77, 77, 77, 1]),
        (png(ImageBuffer::from_pixel(1, 1, Rgb([65_535u16, 128 * 257, 0])).into()), [255, 128, 0, 255]),
        (png(translucent.clone().into()), [10, 20, 30, 40]),
        (encode(translucent, ImageFormat::WebP), [10, 20, 30, 40]),
        (cmyk_jpeg([250, 50, 200, 204]), [200, 40, 160, 255]),
    ] {
        assert_eq!(read_bytes(&bytes)[(0, 0)].0, expected);
    }
}

#[test]
fn exif_turns_a_picture_upright() {
    let quarter_turn = b"MM\0\x2a\0\0\0\x08\0\x01\x01\x12\0\x03\0\0\0\x01\0\x08\0\0\0\0\0\0";
    let picture = read_png_with(|encoder| encoder.set_exif_metadata(quarter_turn.into()).unwrap());
    assert_eq!(picture.dimensions(), (1, 2));
    assert_eq!(picture[(0, 1)].0, [200, 100, 50, 255]);
}

#[test]
fn a_colour_profile_is_converted_to_srgb() {
    let first_pixel = |profile: ColorProfile| {
        let picture = read_png_with(|encoder| encoder.set_icc_profile(profile.encode().unwrap()).unwrap());
        picture[(0, 0)].0
    };
    assert_eq!(first_pixel(ColorProfile::new_srgb()), [200, 100, 50, 255]);
    let from_p3 = first_pixel(ColorProfile::new_display_p3());
    for (channel, expected) in from_p3.into_iter().zip([215, 93, 31, 255]) {
        assert!(channel.abs_diff(expected) <= 1, "{from_p3:?}");
    }
}

#[test]
fn a_picture_that_is_cut_forged_or_unsupported_is_refused() {
    let jpeg = cmyk_jpeg([250, 50, 200, 204]);
    let claiming_side = |side: u16| {
        let size_offset = jpeg.windows(2).position(|marker| marker == [0xff, JPEG_FRAME]).unwrap() + 5;
        let mut forged = jpeg.clone();
        forged[size_offset..][..4].copy_from_slice(&side.to_be_bytes().repeat(2));
        forged
    };
    assert_refused("a.jpg", &jpeg[..jpeg.len() - 3], "ends before");
    assert_refused("a.jpg", &claiming_side(16_000), "ends before");
    assert_refused("a.jpg", &claiming_side(60_000), "500000000 pixels");
    let heic = b"\0\0\0\x18ftypheic\0\0\0\0";
    let tiff = b"II*\0\x08\0\0\0";
    assert_refused("a.jpg", heic, "save it again as PNG");
    assert_refused("a.jpg", tiff, "save it again as PNG");
}
