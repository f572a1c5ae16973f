//! Pictures that are baked as planes and reliefs, with their maps of regions and directions.

use image::codecs::jpeg::JpegEncoder;
use image::imageops::crop_imm;
use image::{DynamicImage, ExtendedColorType, ImageEncoder, RgbaImage};
use impasto_benches::brushwork::Intensity;

use crate::support::*;

const SIZE: [u32; 2] = [320, 240];
const GREY: [u8; 3] = [140; 3];

fn halves(left_color: [u8; 3], right_color: [u8; 3]) -> RgbaImage {
    drawn_on(&flat_picture(SIZE, left_color), right_color, |x, _| x >= SIZE[0] / 2)
}

/// A folder with the PAM, `grey.png`, and `halves.png`, which is red on the left and blue on the right.
fn dir_with_pictures() -> TestDir {
    let dir = TestDir::with_pam();
    dir.save("grey.png", &flat_picture(SIZE, GREY));
    dir.save("halves.png", &halves([255, 0, 0], [0, 0, 255]));
    dir
}

/// How far the patch `after` has moved from `before`, to the right and down, to the nearest pixel.
fn shift_between(before: &Intensity, after: &Intensity) -> [i32; 2] {
    const REACH_PX: i32 = 9;
    let error_of = |[right, down]: [i32; 2]| {
        let mut error = 0.0;
        for y in 10..50 {
            for x in 10..50 {
                error += (before[(x as u32, y as u32)][0] - after[((x + right) as u32, (y + down) as u32)][0]).abs();
            }
        }
        error
    };
    let shifts = (-REACH_PX..=REACH_PX).flat_map(|right| (-REACH_PX..=REACH_PX).map(move |down| [right, down]));
    let errors = shifts.map(|shift| (error_of(shift), shift));
    errors.min_by(|(first, _), (second, _)| f32::total_cmp(first, second)).unwrap().1
}

#[test]
fn a_photo_fills_a_frame_of_its_own_shape_and_is_turned_upright() {
    /// EXIF with orientation 6: the left of the stored pixels is the top of the photo.
    const TURNED: &[u8] = b"II*\0\x08\0\0\0\x01\0\x12\x01\x03\0\x01\0\0\0\x06\0\0\0\0\0\0\0";
    let dir = TestDir::new();
    let pixels = DynamicImage::from(halves([200, 40, 30], [30, 60, 200])).into_rgb8();
    let mut jpeg = Vec::new();
    let mut encoder = JpegEncoder::new(&mut jpeg);
    encoder.set_exif_metadata(TURNED.to_vec()).unwrap();
    encoder.write_image(&pixels, SIZE[0], SIZE[1], ExtendedColorType::Rgb8).unwrap();
    dir.write("photo.jpg", jpeg);

    dir.run("render photo.jpg -o out.png --points 30000 --background none");
    let picture = dir.picture("out.png");
    assert_eq!(picture.dimensions(), (768, 1024));
    assert!(is_opaque(&picture));
    let [top, bottom] = [0.2, 0.8].map(|y| color_near(&picture, 0.5, y));
    assert!(top[0].abs_diff(200) < 30 && top[2] < 70, "{top:?}");
    assert!(bottom[2].abs_diff(200) < 30, "{bottom:?}");
}

#[test]
fn a_depth_map_makes_a_relief_that_is_the_same_picture_from_the_front() {
    let dir = dir_with_pictures();
    // A ridge down the middle.
    dir.save("depth.png", &RgbaImage::from_fn(160, 120, |x, _| opaque([(255 - x.abs_diff(80) * 3) as u8; 3])));
    let paint = |options: &str| dir.render(&format!("halves.png --points 30000 --background none {options}"));
    let relief_from_side = paint("--yaw 90 --pitch 0 --depth depth.png --depth-scale 0.5");
    let plane_from_side = paint("--yaw 88 --pitch 0");
    assert!(
        Extent::of_paint(&relief_from_side, 0.01).width() > Extent::of_paint(&plane_from_side, 0.01).width() + 0.12
    );

    let front = paint("--depth depth.png");
    assert!(is_red(color_near(&front, 0.45, 0.5)));
    assert!(is_blue(color_near(&front, 0.55, 0.5)));
    assert!(is_opaque(&front));
}

#[test]
fn each_region_has_its_own_map_direction_and_motion() {
    /// Where the red region and the blue one are looked at.
    const SIDES: [f32; 2] = [0.15, 0.85];
    let dir = dir_with_pictures();
    dir.add_moss_pam();
    // Upwards on the left, and leftwards on the right.
    dir.save("directions.png", &halves([128, 255, 0], [0, 128, 0]));
    dir.run("bake grey.png -o card.impasto --points 30000 --regions halves.png --directions directions.png");
    // The strokes are short, since long ones would look much the same wherever they had flowed to.
    let two_frames = |options: &str| {
        dir.frames(&format!(
            "card.impasto --size 240x480 --frames 2 --fps 4 --pam dusk.pam --set pam.scale=0.4 {options}"
        ))
    };
    let shifts =
        |frames: &[RgbaImage]| SIDES.map(|x| shift_between(&patch(&frames[0], x, 0.5), &patch(&frames[1], x, 0.5)));

    let red_flows = two_frames("--pam blue=moss.pam --set pam.palette=1 --set parts.red.flow=5");
    assert_eq!(SIDES.map(|x| is_green(color_near(&red_flows[0], x, 0.5))), [false, true]);
    assert_eq!(SIDES.map(|x| is_upright(&patch(&red_flows[0], x, 0.5))), [true, false]);
    // 5% of 480 pixels in a second is 6 in a frame. Swatches stay still, which holds the best match back a little.
    assert!(matches!(shifts(&red_flows), [[0, -6..=-4], [0, 0]]), "{:?}", shifts(&red_flows));
    let both_flow_back = two_frames("--set pam.flow=-5");
    assert!(matches!(shifts(&both_flow_back), [[0, 4..=6], [4..=6, 0]]), "{:?}", shifts(&both_flow_back));

    // How much the left and the right quarter change between the two frames.
    let pulses = |frames: &[RgbaImage]| {
        let quarter = |frame: usize, left: u32| crop_imm(&frames[frame], left, 0, 60, 480).to_image();
        [0, 180].map(|left| mean_difference(&quarter(0, left), &quarter(1, left)))
    };
    let [red, blue] = pulses(&two_frames("--set parts.blue.twinkle=1"));
    assert!(red < 0.01 && blue > 1.0, "{red} and {blue}");
    let [red, blue] = pulses(&two_frames("--set pam.twinkle=1"));
    assert!(red > 1.0 && blue > 1.0, "{red} and {blue}");
}

#[test]
fn strokes_follow_guide_lines() {
    let dir = dir_with_pictures();
    let is_ring = |x: u32, y: u32| ((x as f32 - 160.0).hypot(y as f32 - 120.0) - 70.0).abs() < 2.0;
    dir.save("ring.png", &drawn_on(&flat_picture(SIZE, GREY), [255, 0, 0], is_ring));
    let picture = dir.render_at("grey.png --points 30000 --guides ring.png --pam dusk.pam", [640, 480]);
    let left_top_right_bottom = [(0.25, 0.5), (0.5, 0.2), (0.75, 0.5), (0.5, 0.8)];
    assert_eq!(left_top_right_bottom.map(|(x, y)| is_upright(&patch(&picture, x, y))), [true, false, true, false]);
}

#[test]
fn maps_that_do_not_fit_are_refused() {
    let dir = dir_with_pictures();
    let is_dot = |x: u32, y: u32| x.abs_diff(99) < 2 && y.abs_diff(99) < 2;
    dir.save("square.png", &RgbaImage::new(200, 200));
    dir.save("dot.png", &drawn_on(&flat_picture(SIZE, GREY), [255, 0, 0], is_dot));
    dir.save("none.png", &flat_picture(SIZE, [128; 3]));
    dir.assert_refuses(&[
        ("bake grey.png -o x.impasto --depth square.png", "square.png: it is 200 by 200 pixels"),
        ("bake grey.png -o x.impasto --regions dusk.png", "dusk.png: it has too many colours"),
        ("bake grey.png -o x.impasto --directions none.png", "none.png: it gives no direction"),
        ("bake grey.png -o x.impasto --guides dot.png", "dot.png: its marks are dots"),
        ("bake grey.png -o halves.png --regions halves.png", "this is an input too"),
        ("bake ball.obj -o x.impasto --regions halves.png", "ball.obj: "),
        ("bake grey.png ball.obj -o x.impasto", "picture"),
        (
            "render grey.png -o x.png --points 9000 --regions halves.png --pam dusk.pam --pam yellow=dusk.pam",
            "`#0000ff`",
        ),
    ]);
}
